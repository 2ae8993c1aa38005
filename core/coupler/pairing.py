"""Which rods are worth trying in which tubes."""

from collections.abc import Sequence

import numpy as np

from core.coupler.requirements import Requirements, sold_with
from core.physics.geometry import Geometry, ideal_impedance_ohm
from core.physics.line import Array, impedances_ohm, quarter_wave_mm, wavenumber_per_mm
from core.stock.parts import Part

FEW_TUBES = 8  # with no more than this, every rod that fits is tried
_MOST_RODS = 60  # for one tube, spread over the diameters that come near
_RATIOS = np.geomspace(1.02, 60, 400)


def pair_up(
    needs: Requirements,
    like: Geometry,
    outers: Sequence[Part],
    inners: Sequence[Part],
    inner_costs: Sequence[float],
) -> tuple[Array, Array]:
    """Indices of tubes and of rods: each tube with the best-made inner of each likely diameter."""
    about_mm = like.type * quarter_wave_mm(needs.freq_mhz)

    def merit(i: int) -> tuple[bool, float]:
        """A piece that may be too short comes after the others, and the longer of two first."""
        on_hand_mm = inners[i].length_mm or np.inf
        if on_hand_mm < 1.3 * about_mm + 20:
            return True, -on_hand_mm
        return False, inner_costs[i] + 4 * (inners[i].minus_mm + inners[i].plus_mm)

    worst_first = sorted(range(len(inners)), key=merit)[::-1]
    tubes, rods = [np.zeros(0, int)], [np.zeros(0, int)]
    for market in sorted({outer.market for outer in outers}):
        best = {
            inners[i].outside_mm: i
            for i in worst_first
            if sold_with(market, inners[i], strictly=needs.one_market)
        }
        tube = np.array([i for i, outer in enumerate(outers) if outer.market == market])
        inside_mm = np.array([outers[i].inside_mm for i in tube])
        rod_mm = np.array(sorted(best))
        first, last = _windows(needs, like, inside_mm, rod_mm, every=len(outers) <= FEW_TUBES)
        most = _MOST_RODS if len(outers) * _MOST_RODS < 20_000 else 3
        counts = np.clip(last - first, 0, most)
        rows = np.repeat(np.arange(len(tube)), counts)
        place = np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)
        columns = first[rows] + ((place + 0.5) * (last - first)[rows] // counts[rows]).astype(int)
        tubes.append(tube[rows])
        rods.append(np.array([best[mm] for mm in sorted(best)], int)[columns])
    return np.concatenate(tubes), np.concatenate(rods)


def _windows(
    needs: Requirements, like: Geometry, inside_mm: Array, rod_mm: Array, *, every: bool
) -> tuple[Array, Array]:
    """For each tube, the first and the one past the last of the sorted rods to try."""
    thickest_mm = np.where(inside_mm > like.pin_mm, np.minimum(inside_mm - 1, inside_mm / 1.02), 0)
    fitting = np.searchsorted(rod_mm, thickest_mm, side="right")
    if every and len(rod_mm) <= _MOST_RODS:
        return np.zeros_like(fitting), fitting
    # Junctions raise the best impedance, the more so the wider the tube is in wavelengths.
    kd = wavenumber_per_mm(needs.freq_mhz) * inside_mm
    ideal_ohm, ohms = (
        ideal_impedance_ohm(like.type, like.antennas),
        impedances_ohm(_RATIOS, like.shape),
    )
    thin_mm, thick_mm = (
        inside_mm / np.interp(ideal_ohm * np.exp(miss), ohms, _RATIOS)
        for miss in (0.12 + 0.6 * kd, -0.12 - 0.15 * kd)
    )
    first, last = np.searchsorted(rod_mm, thin_mm), np.searchsorted(rod_mm, thick_mm, side="right")
    # Where none comes near, the nearest on either side is tried.
    none = first >= last
    first, last = np.where(none, first - 1, first), np.where(none, last + 1, last)
    return np.clip(first, 0, np.maximum(fitting - 1, 0)), np.minimum(last, fitting)
