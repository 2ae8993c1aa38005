"""Impedance and loss of an air line: a round rod in a round or square tube."""

import math
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.errors import InputError
from core.physics.geometry import TIGHTEST_RATIO, Shape, check_cross_section

Array = NDArray[Any]
Values = float | Array

LIGHT_MM_MHZ = 299_792.458  # a wavelength in mm times its frequency in MHz
FREE_SPACE_OHM = 376.730313
_COAX_OHM = FREE_SPACE_OHM / (2 * math.pi)

WHY_LA0BY_DIFFERS = (
    "His formula is an approximation that reads low; the exact value solves the field."
)


def quarter_wave_mm(freq_mhz: float) -> float:
    return LIGHT_MM_MHZ / freq_mhz / 4


def wavenumber_per_mm(freq_mhz: Values) -> Values:
    return 2 * math.pi * freq_mhz / LIGHT_MM_MHZ


def line_impedance_ohm(
    inside_mm: float,
    rod_mm: float,
    shape: Shape = "square",
    offset_mm: float = 0.0,
    corner_radius_mm: float = 0.0,
) -> float:
    """The exact impedance, with the rod `offset_mm` toward a wall and rounded inside corners.

    Round: Z = 59.9585 arccosh((D² + d² − 4o²) / 2Dd), the eccentric coaxial line.
    Square: Z = 59.9585 V, where V is the wall's potential for a unit line charge on the rod; see
    `_wall_potential`. Within 0.005 Ω for D/d from 1.1 to 10.
    """
    check_cross_section(inside_mm, rod_mm, offset_mm, corner_radius_mm)
    if shape not in ("square", "round"):
        raise InputError(f"There is no shape '{shape}'. Use square or round.", "shape")
    if shape == "round" or corner_radius_mm == inside_mm / 2:
        return float(_eccentric_ohm(inside_mm / rod_mm, offset_mm / rod_mm))
    if offset_mm == corner_radius_mm == 0:
        return _COAX_OHM * _centred_potential(inside_mm / rod_mm)
    scale = 2 / rod_mm
    return _COAX_OHM * _wall_potential(
        inside_mm / rod_mm, offset_mm * scale, corner_radius_mm * scale
    )


def la0by_impedance_ohm(inside_mm: float, rod_mm: float) -> float:
    """Z = 138 log10(D/d) + 6.48 − 2.34 A − 0.48 B − 0.12 C, for a centred rod in a square tube.

    A, B and C are (1 + q)/(1 − q), for q = 0.405 (d/D)⁴, 0.163 (d/D)⁸ and 0.067 (d/D)¹².
    Source: LA0BY, "Antenna couplers for 144 and 432 MHz" (2001). Shown, never designed with.
    """
    ratio = inside_mm / rod_mm
    terms = ((2.34, 0.405 / ratio**4), (0.48, 0.163 / ratio**8), (0.12, 0.067 / ratio**12))
    return 138 * math.log10(ratio) + 6.48 - sum(w * (1 + q) / (1 - q) for w, q in terms)


def _eccentric_ohm(ratio: Values, offset_rods: Values) -> Array:
    return np.asarray(_COAX_OHM * np.arccosh((ratio**2 + 1 - 4 * offset_rods**2) / (2 * ratio)))


def _fit_wall(wall: Array, columns: Array) -> float:
    """The V for which ln r + Σ aₙ columnₙ = V along the wall, by least squares."""
    matrix = np.column_stack([np.ones(len(wall)), columns / np.abs(columns).max(axis=0)])
    return float(np.linalg.lstsq(matrix, np.log(np.abs(wall)), rcond=1e-13)[0][0])


def _harmonics(wall: Array, orders: Array) -> Array:
    """(rⁿ − r⁻ⁿ) cos nθ, which vanish on a rod of radius 1."""
    radius, angle = np.abs(wall)[:, None], np.angle(wall)[:, None]
    return np.asarray((radius**orders - radius**-orders) * np.cos(orders * angle))


def _centred_potential(half_side: float) -> float:
    """By symmetry an eighth of the wall and every fourth harmonic are enough."""
    terms = 12 if half_side >= 1.1 else 28
    wall = half_side * (1 + 1j * np.sin(np.linspace(0, np.pi / 2, 4 * terms)))
    return _fit_wall(wall, _harmonics(wall, 4.0 * np.arange(1, terms + 1)))


def _wall_potential(half_side: float, offset: float, corner: float) -> float:
    """The general case, in rod radii and with the rod's axis at the origin.

    Harmonics alone converge slowly when the rod is near a wall. So line charges outside the wall
    join them, each with its opposite image in the rod, crowded where the rod's own image lies.
    """
    flat, gap = half_side - corner, half_side - offset
    along = np.linspace(0, 1, 80)
    arc = corner * np.exp(0.5j * np.pi * along[::2])
    # Upper half of the wall. The points crowd toward the rod's nearest approach.
    crowded = np.arcsin(along**3 * np.sin(min(flat / half_side, 1.0))) * half_side
    wall = np.concatenate(
        [
            half_side + 1j * crowded,
            half_side + 1j * flat * along,
            flat * (1 + 1j) + arc,
            flat * (1 - 2 * np.linspace(0, 1, 120)) + 1j * half_side,
            flat * (-1 + 1j) + 1j * arc,
            -half_side + 1j * flat * along[::2],
        ]
    )
    ring = np.exp(1j * np.linspace(0, np.pi, 25))
    ring = 1.6 * half_side * ring / np.maximum(np.abs(ring.real), np.abs(ring.imag))
    images = gap + math.sqrt(gap**2 - 1) * np.array([0.6, 0.8, 1, 1.2, 1.5, 2, 3, 5])
    sources, wall = np.concatenate([images, ring - offset]), wall - offset
    z = wall[:, None]
    charges = sum(np.log(np.abs((z - s) / (z * s.conj() - 1))) for s in (sources, sources.conj()))
    # Each pair leaves a net charge on the rod; taking it off keeps the total at one.
    charges = charges + 2 * np.log(np.abs(z))
    return _fit_wall(wall, np.column_stack([_harmonics(wall, np.arange(1.0, 25)), charges]))


@cache
def _square_excess() -> Array:
    """V − ln(D/d) of the centred square line, as a polynomial in √(1 − d/D)."""
    low = math.sqrt(1 - 1 / TIGHTEST_RATIO)
    nodes = low + (0.995 - low) * np.sin(np.linspace(0, np.pi / 2, 16)) ** 2
    excess = [_centred_potential(ratio) - math.log(ratio) for ratio in 1 / (1 - nodes**2)]
    return np.asarray(np.polyfit(nodes, excess, 11))


def impedances_ohm(ratio: Values, shape: Shape, offset_share: Values = 0.0) -> Array:
    """Impedance for many D/d at once; within 0.001 Ω of `line_impedance_ohm` when centred.

    `offset_share` is the rod's offset over its clearance. For a square tube its effect is that on
    the round line of the same impedance: within a tenth of the change for D/d from 1.3 to 10
    and a share up to 0.6.
    """
    ratio = np.maximum(ratio, TIGHTEST_RATIO)
    bore = ratio
    if shape == "square":
        bore = ratio * np.exp(np.polyval(_square_excess(), np.sqrt(1 - 1 / ratio)))
    if not np.any(offset_share):
        return np.asarray(_COAX_OHM * np.log(bore))
    return _eccentric_ohm(bore, offset_share * (ratio - 1) ** 0.78 * (bore - 1) ** 0.22 / 2)


def attenuation_np_per_mm(
    inside_mm: Values, rod_mm: Values, shape: Shape, outer_ohm_m: float, inner_ohm_m: float
) -> Array:
    """Conductor loss at 1 MHz; it grows as √f. For smooth, clean metal thicker than its skin.

    Wheeler's incremental inductance rule ("Formulas for the skin effect", 1942):
    α = Σ Rs (∂Z/∂n) / (2 η₀ Z), as each surface recedes by n, with Rs = √(π f µ₀ ρ).
    """
    ratio = np.asarray(inside_mm / rod_mm)
    z0_ohm = impedances_ohm(ratio, shape)
    slope = (impedances_ohm(ratio * 1.001, shape) - z0_ohm) / math.log(1.001)
    outer, inner = (math.sqrt(0.4 * math.pi**2 * rho) for rho in (outer_ohm_m, inner_ohm_m))
    return np.asarray(slope * (outer / inside_mm + inner / rod_mm) / (FREE_SPACE_OHM * z0_ohm))
