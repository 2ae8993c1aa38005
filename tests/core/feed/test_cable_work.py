"""Transformers, delay lines and cables that differ, checked by equations written here."""

import numpy as np
import pytest

from core.errors import InputError
from core.stock.catalog import load_catalog

LIGHT_MM_US = 299_792.458


def feed_ohm(harness, mhz, load_ohm, antennas):
    """From the antennas inward, by the lossless line equation."""
    ohm, paths = load_ohm, antennas
    for stage, level in reversed(list(zip(harness["stages"], harness["levels"], strict=True))):
        ohm, paths = ohm * 2**level / paths, 2**level
        z0 = stage["impedance_ohm"] * paths / stage["count"]
        tan = np.tan(2 * np.pi * mhz * stage["length_mm"] / LIGHT_MM_US / stage["velocity_factor"])
        ohm = z0 * (ohm + 1j * z0 * tan) / (z0 + 1j * ohm * tan)
    return ohm / paths


@pytest.mark.parametrize(
    ("antennas", "topology", "cable", "load_ohm", "least_db"),
    [
        (4, "parallel", "LMR400", 50, 40),
        (4, "arms", "RG213", 50, 38),
        (2, "parallel", "RG83", 50, 38),
        (2, "arms", "RG213", 25, 38),
        (2, "arms", "RG213", 28, 23),
        (2, "arms", "RG62", 75, 22),
        (4, "arms", "RG11", 50, 40),
    ],
)
def test_transformers_of_any_cable_match(qw, antennas, topology, cable, load_ohm, least_db):
    build = qw.json(
        f"array --antennas {antennas} --freq 144.3 --topology {topology} --reach 1.5m "
        f"--harness-cable {cable} --antenna-impedance {load_ohm}"
    )
    ohm = feed_ohm(build["harness"], 144.3, load_ohm, antennas)
    s11 = abs((ohm - 50) / (ohm + 50))
    assert 10 ** (-build["overall"]["return_loss_db"] / 20) == pytest.approx(s11, abs=0.012)
    assert build["overall"]["return_loss_db"] > least_db


def test_the_well_known_transformers_come_out(qw):
    def stages(line, *more):
        found = qw.json(f"array {line}", *more)["harness"]["stages"]
        return [(stage["count"], round(stage["length_mm"])) for stage in found]

    all_50 = "--antennas 4 --freq 50.2 --topology parallel --harness-cable LMR400 --reach 3m"
    assert stages(all_50) == [(2, 1269)]
    assert stages(
        "--antennas 2 --freq 146 --reach 1m --topology parallel --harness-cable RG83"
    ) == [(1, 339)]
    arms = "--freq 144.3 --topology arms --antennas"
    assert stages(f"{arms} 4 --reach 1.7m --trunk 1.6m") == [(2, 1714), (4, 1714)]
    assert stages(f"{arms} 2 --reach 1m --harness-cable RG-6A/U") == [(2, 1028)]


def test_a_name_that_hides_two_cables_says_which_is_meant(qw):
    assert "This is solid RG-11" in qw.text(
        "array --antennas 2 --freq 144.3 --topology arms --reach 1m"
    )
    assert "choose RG-8 foam" in qw.text("cables --freq 144.2 --reach 2m --cable RG8")


@pytest.mark.parametrize(
    ("names", "factor"),
    [
        ("RG8|RG-8/U|UR67|URM 67|RG174|rg-223/u|RG-6A/U", 0.66),
        ("RG302|UT141|UT-141", 0.695),
        ("foam RG-59|RG59 foam", 0.78),
        ("9913|Belden 9913|9913F7|H100|LMR400-75|Ecoflex 10 Plus|Aircom Premium", 0.845),
        ("H-500|10DFB|LMR195", 0.8),
        ("LDF4-50|LCF12-50", 0.88),
    ],
)
def test_usual_spellings_are_known(names, factor):
    for name in names.split("|"):
        assert load_catalog().cable(name).velocity_factor == pytest.approx(factor, abs=0.021), name


def test_sockets_by_their_other_names():
    found = [load_catalog().connector(name).name for name in ("UHF", "PL-259", "DIN", "4.3-10")]
    assert found == ["SO-239", "SO-239", "7/16", "4.3-10"]


def test_a_suggested_cable_comes_with_its_factor():
    with pytest.raises(InputError, match=r"RG-213 \(velocity factor 0.66\).*another factor"):
        load_catalog().cable("RG-2133")


def test_a_cable_of_stated_degrees(qw):
    line = "cables --freq 436.66 --cable RG8X"
    assert qw.json(f"{line} --degrees 90")["length_mm"] == 140.7
    assert qw.json(f"{line} --wavelengths 0.25 --reach 1m")["length_mm"] == 1266.7  # 2¼ waves
    text = qw.text(f"{line} --degrees 90 --plug-allowance 12")
    assert "140.7 mm" in text
    assert "116.7 mm" in text


def crossed(qw, hand, stagger_mm, more="--cable RG213"):
    line = (
        f"array --antennas 2 --freq 435 --reach 1m --polarisation {hand} --stagger "
        f"{stagger_mm} {more}"
    )
    return {cable["antenna"]: cable["length_mm"] for cable in qw.json(line)["antenna_cables"]}


@pytest.mark.parametrize("hand", ["rhcp", "lhcp"])
@pytest.mark.parametrize("stagger_mm", [0, 20, -90, 172, 400])
def test_the_field_turns_the_way_that_was_asked(qw, hand, stagger_mm):
    lengths_mm, k = crossed(qw, hand, stagger_mm), 2 * np.pi * 435 / LIGHT_MM_US
    right, up, ahead = np.array([[1, 0, 0], [0, 0, 1], [0, 1, 0]])  # as seen from behind

    def field(turn):
        horizontal = np.cos(turn - k * lengths_mm["horizontal"] / 0.66 - k * 1e4)
        vertical = np.cos(turn - k * lengths_mm["vertical"] / 0.66 - k * (1e4 - stagger_mm))
        return horizontal * right + vertical * up

    # A right-hand wave turns about its direction of travel as a right-hand screw does.
    turning = np.cross(field(0), field(np.pi / 2)) @ ahead
    assert turning == pytest.approx(1 if hand == "rhcp" else -1, abs=0.001)


def test_g6lvbs_crossed_yagi(qw):
    qw.text("stock add --kind cable --name his --impedance 50 --vf 0.67")
    for divider in "", "--topology parallel":
        lengths_mm = crossed(qw, "rhcp", 20, f"--cable his {divider}")
        assert lengths_mm["horizontal"] - lengths_mm["vertical"] == pytest.approx(102, abs=0.5)


def test_cables_differ_by_whole_waves_and_for_a_forward_feed_point(qw):
    row = "array --antennas 4 --freq 432 --cable RG213 --layout 1x4 --horizontal 1.5m"
    lengths_mm = [c["length_mm"] for c in qw.json(f"{row} --whole-waves")["antenna_cables"]]
    waves = (max(lengths_mm) - np.array(lengths_mm)) / (0.66 * LIGHT_MM_US / 432)
    assert sorted(waves) == pytest.approx([0, 0, 3, 3], abs=0.02)
    assert "hold within 5° from 430.0 to 434.0 MHz" in qw.text(f"{row} --whole-waves")
    pair = qw.json("array --antennas 2 --freq 432 --cable RG213 --reach 1m --forward 2=100")
    behind, ahead = (cable["length_mm"] for cable in pair["antenna_cables"])
    assert ahead - behind == pytest.approx(66, abs=0.2)


def test_forward_may_be_given_for_each_antenna(qw):
    line = "array --antennas 4 --freq 144.3 --cable RG213 --reach 2m --forward 3=100"
    cables = qw.json(f"{line} --forward 4=200")["antenna_cables"]
    assert [cable["length_mm"] for cable in cables] == [2000, 2000, 2066, 2132]
    assert "twice" in qw.error(f"{line} --forward 3=200")


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("RG-8X/U", "RG-8X"),
        ("Times LMR-400", "LMR-400"),
        ("LMR400-DB", "LMR-400"),
        ("Belden 8267", "RG-213"),
        ("9258", "RG-8X"),
    ],
)
def test_makers_names_for_cables(typed, name):
    assert load_catalog().cable(typed).name == name


def test_an_unknown_kind_of_a_known_cable_suggests_that_cable_and_its_factor():
    with pytest.raises(InputError, match=r"mean RG-58 \(velocity factor 0\.66\)"):
        load_catalog().cable("RG-58 foam")
