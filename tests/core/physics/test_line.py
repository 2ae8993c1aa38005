import csv
import math

import numpy as np
import pytest
from conftest import DATA

from core import InputError, la0by_impedance_ohm, line_impedance_ohm
from core.physics.line import attenuation_np_per_mm, impedances_ohm


def table(name):
    return [tuple(map(float, row)) for row in csv.reader((DATA / name).read_text().split()[1:])]


@pytest.mark.parametrize("name", ["square_line.csv", "square_line_fem.csv"])
def test_against_independent_solves(name):
    for inside, rod, offset, corner, z0 in table(name):
        found = line_impedance_ohm(inside, rod, "square", offset, corner)
        assert found == pytest.approx(z0, abs=0.002), (inside, rod, offset, corner)


def test_the_quick_form_against_the_same_solves():
    rows = [row for row in table("square_line_fem.csv") if row[3] == 0]
    centred = {rod: z0 for _, rod, offset, _, z0 in rows if offset == 0}
    for inside, rod, offset, _, z0 in rows:
        share = 2 * offset / (inside - rod)
        if share < 0.6 and (inside / rod > 1.29 or not offset):
            allowed = 0.001 + 0.1 * (centred[rod] - z0)
            assert impedances_ohm(inside / rod, "square", share) == pytest.approx(z0, abs=allowed)


@pytest.mark.parametrize(
    ("inside", "rod", "z0"), [(26, 15, 36.3), (17, 6, 65.9), (17, 5.5, 71.2), (21, 10, 47.9)]
)
def test_la0by_table(inside, rod, z0):
    assert round(la0by_impedance_ohm(inside, rod), 1) == z0


def test_known_round_lines():
    assert line_impedance_ohm(7.0, 3.04, "round") == pytest.approx(50, abs=0.02)  # APC-7
    nearly_round = line_impedance_ohm(26, 15, "square", 2, 12.999)
    assert line_impedance_ohm(26, 15, "round", 2) == pytest.approx(nearly_round, abs=0.005)


def test_a_thin_rod_sees_the_conformal_radius_of_a_square():
    radius = 8 * math.sqrt(math.pi) / math.gamma(0.25) ** 2  # 1.0787 half sides
    assert line_impedance_ohm(100, 1) == pytest.approx(59.9585 * math.log(100 * radius), abs=0.001)


def test_scaling_and_bounds():
    rng = np.random.default_rng(3)
    for _ in range(40):
        inside, scale = rng.uniform(10, 50), rng.uniform(0.3, 3)
        rod = inside / rng.uniform(1.1, 10)
        offset, corner = rng.uniform(0, 0.9) * (inside - rod) / 2, rng.uniform(0, inside / 2)
        z0 = line_impedance_ohm(inside, rod, "square", offset, corner)
        scaled = line_impedance_ohm(
            inside * scale, rod * scale, "square", offset * scale, corner * scale
        )
        assert scaled == pytest.approx(z0, abs=1e-3)
        assert line_impedance_ohm(inside, rod, "round", offset) < z0 + 1e-3
        assert z0 < line_impedance_ohm(inside, rod) + 1e-3


def test_loss_of_a_copper_air_line():
    # By hand: Rs = 8.24 mΩ at 1 GHz, R = Rs/π (1/10 + 1/23 mm) = 0.376 Ω/m, α = R / (2 · 49.94 Ω).
    np_per_m = attenuation_np_per_mm(23, 10, "round", 1.72e-8, 1.72e-8) * 1000 * math.sqrt(1000)
    assert np_per_m == pytest.approx(0.003768, rel=0.003)


@pytest.mark.parametrize(
    "sizes", [(10, 12), (10, 10), (math.nan, 1), (10, 0), (20, 10, "square", 5), (20, 10, "oval")]
)
def test_impossible_lines(sizes):
    with pytest.raises(InputError):
        line_impedance_ohm(*sizes)
