"""Figures read from a reflection coefficient, at one frequency or across many."""

from collections.abc import Callable

import numpy as np

from core.physics.line import Array, Values

_SMALLEST_GAMMA = 1e-10


def return_loss_db(s11: Values | complex) -> Array:
    """−20 log10 |S11|, and finite even for a perfect match."""
    return np.asarray(-20 * np.log10(np.maximum(np.abs(s11), _SMALLEST_GAMMA)) + 0.0)


def gamma_at(return_loss: float) -> float:
    return float(10 ** (-return_loss / 20))


def swr_at(return_loss: float) -> float:
    """(1 + |Γ|) / (1 − |Γ|)."""
    gamma = min(gamma_at(return_loss), 1 - _SMALLEST_GAMMA)
    return (1 + gamma) / (1 - gamma)


def plot_grid_mhz(freq_mhz: float, points: int = 81) -> Array:
    """The span that plots and Touchstone files cover."""
    return freq_mhz * np.linspace(0.8, 1.2, points)


def best_match_mhz(s11: Callable[[Array], Array], freq_mhz: float, quarters: float = 1) -> float:
    """The deepest dip that belongs to `freq_mhz`, for a line about `quarters` quarter waves long.

    Dips repeat every two quarter waves, and one at zero frequency means nothing.
    """
    odd = 2 * (quarters // 2) + 1
    grid = freq_mhz * np.linspace(odd - 0.75, odd + 0.75, 201) / quarters
    for _ in range(3):
        best = int(np.argmin(np.abs(s11(grid))))
        grid = np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], 41)
    return float(grid[20])


def matched_band_mhz(
    s11: Callable[[Array], Array], best_mhz: float, target_db: float
) -> tuple[float, float] | None:
    """Where the return loss stays above the target around the best match, if it gets there."""
    steps = np.concatenate([[0], np.geomspace(1e-4, 0.95, 200)])
    edges = [
        first_crossing(steps, np.abs(s11(best_mhz * (1 + sign * steps))), gamma_at(target_db))
        for sign in (-1, 1)
    ]
    return (best_mhz * (1 - edges[0]), best_mhz * (1 + edges[1])) if any(edges) else None


def first_crossing(x: Array, y: Array, limit: float) -> float:
    """The x at which y first rises past the limit; the last x if it never does."""
    over = np.flatnonzero(y > limit)
    if not len(over):
        return float(x[-1])
    pair = slice(max(over[0] - 1, 0), over[0] + 1)
    return float(np.interp(limit, y[pair], x[pair]))
