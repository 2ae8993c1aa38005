import random

import pytest

from core.errors import InputError
from core.text import printable, to_ascii
from core.units import format_length, parse_frequency_mhz, parse_length_mm


@pytest.mark.parametrize(
    ("text", "mm"),
    [
        ("26", 26),
        ("52,1 cm", 521),
        ("1.5m", 1500),
        ("7/16in", 11.1125),
        ('1 1/4"', 31.75),
        ("1-1/4 in", 31.75),
        ("1¼″", 31.75),
        ("¾”", 19.05),
        ("6ft", 1828.8),
        ("6' 2\"", 1879.6),
        (" 22,225 MM ", 22.225),
        ("1 500 mm", 1500),
        ("1,234.5", 1234.5),
        (".5in", 12.7),
    ],
)
def test_lengths(text, mm):
    assert parse_length_mm(text) == pytest.approx(mm)


@pytest.mark.parametrize(
    ("text", "mm"), [("1,500", 1500), ("1.500", 1500), ("1,500 m", 1500), ("57,812", 57.812)]
)
def test_a_long_thing_is_never_a_millimetre_or_two(text, mm):
    assert parse_length_mm(text, long=True) == pytest.approx(mm)


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "-3", "1/0", "3 kg", "1.2.3", "mm"])
def test_not_lengths(text):
    with pytest.raises(InputError):
        parse_length_mm(text)


@pytest.mark.parametrize(
    ("text", "mhz"),
    [("432.2MHz", 432.2), ("1.296 GHz", 1296), ("144,3", 144.3), ("1,296", 1296), ("50e6 Hz", 50)],
)
def test_frequencies(text, mhz):
    assert parse_frequency_mhz(text) == mhz


@pytest.mark.parametrize("text", ["49.9", "2451", "NaN", "2m", "1.296"])
def test_not_frequencies(text):
    with pytest.raises(InputError):
        parse_frequency_mhz(text)


def test_what_is_printed_reads_back():
    rng = random.Random(1)
    for _ in range(500):
        mm, unit = rng.uniform(0.5, 9000), rng.choice(("mm", "in"))
        text = format_length(mm, unit).replace(".", rng.choice(".,"))
        assert parse_length_mm(rng.choice((str.upper, str.lower))(text)) == pytest.approx(
            mm, abs=0.051
        )


def test_any_text_gives_a_finite_length_or_an_input_error():
    rng, read = random.Random(2), 0
    for _ in range(5000):
        text = "".join(rng.choices("0123456789 .,/-e\"'mcinft½٣\0", k=rng.randrange(8)))
        try:
            assert 0 <= parse_length_mm(text) < float("inf")
            read += 1
        except InputError:
            pass
    assert read > 300


def test_control_codes_go_and_text_stays():
    assert printable("a\x1b[2J\x9b\u202eb\r\nµ[/b]") == "a[2Jb\nµ[/b]"
    assert to_ascii("50 Ω ±1° Zürich 日") == "50 ohm +/-1 deg Zurich ?"
