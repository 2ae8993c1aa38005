"""How much more, or less, leaks to the far pins than the plain formula of bypass.py says.

    gain = exp(g₀ + g₁ kD)

Each complex g is linear in a few ratios to the inside size D, which are held within the range that
was solved. Source: tools/junctions/fit_leaks.py fitted them to full-wave solves of short couplers.
"""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np

from core.physics.geometry import BORE_PINS, Geometry
from core.physics.line import Array, Values

COEFFICIENTS = Path(__file__).with_name("leak_gain.json")
SLOPED = 2  # g₁ has only this many of the terms


def terms(geometry: Geometry, mm: Mapping[str, Values], pin_x: Values) -> Array:
    """Along the last axis. `pin_x` is the x₀ of one antenna's pin and hole."""
    inside = mm["inside_mm"]
    rod, pin, cutout = mm["rod_mm"] / inside, mm["pin_mm"] / inside, mm["cutout_mm"] / inside
    depth_mm = mm["wall_mm"] + mm["shim_mm"]
    proud = np.maximum(mm["boss_length_mm"] - depth_mm, 0) / inside / (1.001 - rod)
    boss = mm["boss_mm"] / inside * np.minimum(mm["boss_length_mm"] / (depth_mm + 1e-9), 1)
    if not geometry.has_backs:
        cutout, proud, boss = BORE_PINS * pin, 0.0, 0.0
    cap = inside / (mm["overhang_mm"] + mm["gap_mm"])
    middle, crowd = geometry.type - 1, geometry.per_arm / 2 - 1
    is_round = 1.0 if geometry.shape == "round" else 0.0
    plain = 1.0, rod, np.log(pin), mm["overhang_mm"] / inside, cap, proud, cutout, boss, pin_x
    mixed = rod**2, rod * cutout, rod * is_round, middle * cap, crowd * cutout, crowd * pin_x
    return np.stack(np.broadcast_arrays(*plain, middle, crowd, is_round, *mixed), axis=-1)


@cache
def _fitted() -> dict[str, Array]:
    return {name: np.array(rows) for name, rows in json.loads(COEFFICIENTS.read_text()).items()}


def elements(geometry: Geometry, mm: Mapping[str, Values], pin_x: Values) -> tuple[Values, ...]:
    """The real and the imaginary part of g₀, and then of g₁."""
    fitted = _fitted()
    held = terms(geometry, mm, pin_x).clip(fitted["low"], fitted["high"])
    level, slope = held @ fitted["level"], held[..., :SLOPED] @ fitted["slope"]
    return level[..., 0], level[..., 1], slope[..., 0], slope[..., 1]


def gain(element: tuple[Values, ...], kd: Values) -> Array:
    return np.asarray(
        np.exp(element[0] + 1j * element[1] + (element[2] + 1j * element[3]) * np.minimum(kd, 1.4))
    )
