"""Touchstone 1 and 2. Source: the IBIS Open Forum's Touchstone File Format Specification."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from core.errors import InputError
from core.measure.sweep import Sweep, check_frequency, from_decibels, from_polar, number
from core.physics.line import Array
from core.text import counted, one_line, quoted, to_ascii
from core.units import FREQUENCY_UNITS

MAX_PORTS = 99
_NOISE_NUMBERS = 5


@dataclass
class _File:
    """What the lines say, with the format's defaults."""

    unit_hz: float = 1e9
    parameter: str = "s"
    form: str = "ma"
    reference_ohm: float = 50.0
    has_options: bool = False
    keywords: dict[str, tuple[int, list[str]]] = field(default_factory=dict)
    rows: list[tuple[int, list[float]]] = field(default_factory=list)

    def word(self, keyword: str, default: str) -> str:
        return "".join(self.keywords.get(keyword, (0, [default]))[1])

    def count(self, keyword: str) -> int | None:
        if keyword not in self.keywords:
            return None
        line, text = self.keywords[keyword][0], self.word(keyword, "")
        if not re.fullmatch("[1-9][0-9]{0,8}", text):
            raise InputError(f"Line {line}: the {keyword} is {quoted(text)}. Give a whole number.")
        return int(text)


def is_option_line(line: str) -> bool:
    words = line.lower().partition("!")[0].strip().lstrip("#").split()
    known = sum(word in (*FREQUENCY_UNITS, "s", "y", "z", "ri", "ma", "db", "r") for word in words)
    return line.lstrip().startswith("#") and 2 * known >= len(words) and bool(known)


def _tokens(text: str) -> list[str]:
    """Commas are decimal marks between blanks, and separators where there is a point as well."""
    tokens = text.replace(";", " ").split()
    if "," in text and ("." in text or len(tokens) == 1 or tokens[0].endswith(",")):
        return text.replace(",", " ").split()
    return tokens


def _read_options(file: _File, text: str, line: int) -> None:
    words = iter(re.sub(r"\br(?=\d)", "r ", text.lower()).split())
    for word in words:
        if word in FREQUENCY_UNITS:
            file.unit_hz = round(FREQUENCY_UNITS[word] * 1e6)
        elif word in ("s", "y", "z"):
            file.parameter = word
        elif word in ("ri", "ma", "db"):
            file.form = word
        elif word == "r":
            file.reference_ohm = _reference(next(words, ""), line)
        elif word[0].isdigit() and re.search(r"\br ?\d", text.lower()):  # one for each port
            listed = file.keywords.setdefault("reference", (line, [str(file.reference_ohm)]))
            listed[1].append(word)
        elif word not in ("ohm", "ohms"):
            raise InputError(
                f"Line {line}: {quoted(word)} is not an option that can be read. "
                "Export S-parameters, with an option line like '# MHz S RI R 50'."
            )
    file.has_options = True


def _reference(token: str, line: int) -> float:
    ohm = number(token, line)
    if not 1e-3 < ohm < 1e6:
        raise InputError(f"Line {line}: a reference of {ohm:g} Ω is impossible. It is usually 50.")
    return ohm


def _scan(lines: list[str]) -> _File:
    file, section = _File(), ""
    for line, raw in enumerate(lines, 1):
        text = raw.partition("!")[0].strip()
        if not text:
            continue
        if text[0] == "[":
            keyword, _, rest = text[1:].lower().partition("]")
            keyword = " ".join(keyword.split())
            if keyword in ("noise data", "end"):
                break
            if section != "begin information" or keyword == "end information":
                section, file.keywords[keyword] = keyword, (line, rest.split())
        elif text[0] == "#":
            if not file.has_options:  # later ones are to be ignored
                _read_options(file, text[1:], line)
        elif section == "reference" and len(file.keywords[section][1]) < (
            file.count("number of ports") or 0
        ):
            file.keywords[section][1].extend(text.split())
        elif section != "begin information" and (tokens := _tokens(text)):
            file.rows.append((line, [number(t, line, decibels=file.form == "db") for t in tokens]))
    if not file.rows:
        raise InputError(f"Line {len(lines)}: the file ends with no data. Export it again.")
    return file


def _count_ports(file: _File, name: str) -> int:
    """Version 1 says it only in the file's name, which may be lost or wrong. But each point
    starts on a line with an odd count of numbers, and that gives its size."""
    sizes: list[int] = []
    for _, numbers in file.rows[:2000]:
        if len(numbers) % 2 or not sizes:
            sizes.append(0)
        sizes[-1] += len(numbers)
    seen = Counter(math.isqrt(n // 2) for n in sizes if n == 2 * math.isqrt(n // 2) ** 2 + 1 > 1)
    match = re.search(r"\.[syz]([1-9]\d?)p$", name.lower())
    named = int(match[1]) if match else 0
    if named and (named in seen or len(seen) != 1 or len(set(sizes)) > 1):
        return named
    if not seen:
        line, numbers = file.rows[0]
        raise InputError(
            f"Line {line} has {counted(len(numbers), 'number')}, which fits no count of ports. "
            "Export the sweep again as Touchstone."
        )
    return seen.most_common(1)[0][0]


def _is_noise(file: _File, index: int) -> bool:
    """Noise data steps back into the sweep's range, and runs to the end of the file. A last line
    that only carries on a falling sweep is a point cut short."""
    before = [numbers[0] for _, numbers in file.rows[:index] if len(numbers) % 2]
    rest = [numbers for _, numbers in file.rows[index:]]
    carries_on = len(rest) == 1 and len(before) > 1 and rest[0][0] < before[-1] < before[-2]
    in_range = rest[0][0] <= max(before, default=0)
    return in_range and not carries_on and all(len(row) == _NOISE_NUMBERS for row in rest)


def _points(file: _File, ports: int, size: int) -> Array:
    points: list[list[float]] = []
    pending: list[float] = []
    start = 0
    for index, (line, numbers) in enumerate(file.rows):
        if not pending:
            start = line
            check_frequency(numbers[0], line)
            if ports == 2 and points and len(numbers) == _NOISE_NUMBERS and _is_noise(file, index):
                break
            if len(numbers) % 2 == 0 and "version" not in file.keywords:
                pending = numbers  # version 1 never splits a pair over two lines
                break
        elif len(pending) + len(numbers) > size:
            break
        pending = pending + numbers
        if len(pending) == size:
            points.append(pending)
            pending = []
        elif len(pending) > size:
            break
    if pending:
        raise InputError(
            f"Line {start}: the point has {counted(len(pending), 'number')}, and a {ports}-port "
            f"point has {size}. The file is cut short or damaged: export it again."
        )
    promised = file.count("number of frequencies")
    if promised not in (None, len(points)):
        raise InputError(
            f"Line {file.keywords['number of frequencies'][0]} promises {promised} points and "
            f"there are {len(points)}. The file is cut short or damaged: export it again."
        )
    return np.array(points)


def _references(file: _File, ports: int) -> Array:
    if "reference" not in file.keywords:
        return np.full(ports, file.reference_ohm)
    line, tokens = file.keywords["reference"]
    if len(tokens) != ports:
        raise InputError(f"Line {line}: give a reference impedance for each of {ports} ports.")
    return np.array([_reference(token, line) for token in tokens])


def read_touchstone(lines: list[str], name: str) -> Sweep:
    file = _scan(lines)
    if "mixed-mode order" in file.keywords:
        line = file.keywords["mixed-mode order"][0]
        raise InputError(f"Line {line}: this is mixed-mode data. Export plain S-parameters.")
    ports = file.count("number of ports") or _count_ports(file, name)
    if ports > MAX_PORTS:
        raise InputError(f"It has {ports} ports, and the limit is {MAX_PORTS}.")
    layout = file.word("matrix format", "full")
    rows, columns = np.indices((ports, ports)).reshape(2, -1)
    if layout in ("lower", "upper"):
        rows, columns = (np.tril_indices if layout == "lower" else np.triu_indices)(ports)
    elif ports == 2 and not re.match("s?12", file.word("two-port data order", "21_12")):
        rows, columns = columns, rows
    points = _points(file, ports, 1 + 2 * len(rows))

    first, second = points[:, 1::2], points[:, 2::2]
    if file.form == "ri":
        values = first + 1j * second
    else:
        values = from_polar(from_decibels(first) if file.form == "db" else first, second)
    if file.parameter == "s" and file.form == "db" and ports > 1:
        values[:, ~(first.any(axis=0) | second.any(axis=0))] = 0  # "0 0" is a filler even in dB
    matrix = np.zeros((len(points), ports, ports), complex)
    matrix[:, columns, rows] = values
    matrix[:, rows, columns] = values
    ohms = _references(file, ports)
    if file.parameter != "s":
        matrix = _scattering(matrix, file, ohms)
    notes = () if file.has_options else ("It has no option line, so GHz, S, MA, 50 Ω is assumed.",)
    return Sweep(points[:, 0] * file.unit_hz, matrix, tuple(ohms.tolist()), notes=notes)


def _scattering(matrix: Array, file: _File, ohms: Array) -> Array:
    """S = (z − 1)(z + 1)⁻¹ = (1 − y)(1 + y)⁻¹. Version 1 holds z and y, version 2 Z and Y."""
    sign = 1 if file.parameter == "z" else -1
    if not file.word("version", "1").startswith("1"):
        matrix = matrix / np.sqrt(np.outer(ohms, ohms)) ** sign
    unit = np.eye(len(ohms))
    return np.asarray(sign * (matrix - unit) @ np.linalg.pinv(matrix + unit))


def write_touchstone(sweep: Sweep, comments: Sequence[str]) -> bytes:
    """Of one port or two. What was not measured is written as zero."""
    lines = [f"! {to_ascii(one_line(text))}" for text in comments] + ["# Hz S RI R 50"]
    for hz, matrix in zip(sweep.freq_hz, np.nan_to_num(sweep.at_50_ohm().s), strict=True):
        lines.append(
            " ".join([f"{hz:.0f}", *(f"{s.real:.9f} {s.imag:.9f}" for s in matrix.T.flat)])
        )
    return ("\n".join(lines) + "\n").encode()
