"""The array on its frame: spacings, how far the cables must reach, and what phase errors cost."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core import defaults
from core.errors import InputError
from core.physics.line import LIGHT_MM_MHZ
from core.text import either, quoted

# Ways of the feed's coupler and of each branch's. The first is the usual one.
TREES = {
    4: ((2, 2),),
    8: ((2, 4), (4, 2)),
    12: ((3, 4), (2, 6), (4, 3), (6, 2)),
    16: ((4, 4), (2, 8), (8, 2)),
    24: ((4, 6), (6, 4), (3, 8), (8, 3)),
    32: ((4, 8), (8, 4)),
}
SAME_WAY_ROUND = (
    "Mount every antenna with its feed the same way round: "
    "a driven element that is reversed puts a null on the boresight."
)


class Place(NamedTuple):
    """Counted from the top left, as seen from behind."""

    row: int
    column: int
    reach_mm: float  # from its own coupler


@dataclass(frozen=True)
class Layout:
    rows: int
    columns: int
    vertical_mm: float
    horizontal_mm: float
    boom_run_mm: float = 0.0  # from the frame to the feed point
    slack_mm: float = defaults.SLACK_MM

    def __post_init__(self) -> None:
        if not (self.rows >= 1 and self.columns >= 1 and self.rows * self.columns <= max(TREES)):
            raise InputError(f"{self.rows} x {self.columns} is not a possible layout.", "layout")
        for field, count, spacing_mm in (
            ("vertical", self.rows, self.vertical_mm),
            ("horizontal", self.columns, self.horizontal_mm),
        ):
            if count > 1 and not 50 <= spacing_mm <= 50_000:
                raise InputError(
                    f"The {field} spacing is {spacing_mm:g} mm. Give 50 mm to 50 m, like 2.8 m.",
                    field,
                )

    def _run_mm(self, rows: int, columns: int) -> float:
        """From the middle of a block to its corner, along the frame and not across the air."""
        return (rows - 1) * self.vertical_mm / 2 + (columns - 1) * self.horizontal_mm / 2

    def block(self, antennas: int) -> tuple[int, int]:
        """Rows and columns of the most compact block that one coupler can feed."""
        blocks = [
            (rows, antennas // rows)
            for rows in range(1, antennas + 1)
            if antennas % rows == self.rows % rows == self.columns % (antennas // rows) == 0
        ]
        return min(blocks, key=lambda block: self._run_mm(*block))

    def reach_mm(self, antennas: int) -> float:
        """From a coupler of this many ways, in the middle of its block, to the farthest feed."""
        return self._run_mm(*self.block(antennas)) + self.boom_run_mm + self.slack_mm

    def places(self, antennas: int) -> list[Place]:
        """Of every antenna, block by block, for couplers of this many ways."""
        rows, columns = self.block(antennas)
        beyond_mm = self.boom_run_mm + self.slack_mm
        return [
            Place(
                top + row + 1,
                left + column + 1,
                abs(row - (rows - 1) / 2) * self.vertical_mm
                + abs(column - (columns - 1) / 2) * self.horizontal_mm
                + beyond_mm,
            )
            for top in range(0, self.rows, rows)
            for left in range(0, self.columns, columns)
            for row in range(rows)
            for column in range(columns)
        ]

    def trunk_reach_mm(self, branch_antennas: int) -> float:
        """From the middle of the array to the farthest branch coupler."""
        block = self._run_mm(*self.block(branch_antennas))
        return self._run_mm(self.rows, self.columns) - block + self.slack_mm


def parse_pair(text: str, what: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*(\d{1,2})\s*[xX×*]\s*(\d{1,2})\s*", text)
    if not match:
        raise InputError(f"{quoted(text)} is not a {what}. Write it like 2x4.", what)
    return int(match[1]), int(match[2])


def grids(antennas: int) -> list[tuple[int, int]]:
    """Rows and columns that hold the antennas, the squarest and then the tallest first."""
    pairs = [(antennas // n, n) for n in range(1, antennas + 1) if antennas % n == 0]
    return sorted(pairs, key=lambda pair: abs(pair[0] - pair[1]))


def check_grid(antennas: int, grid: tuple[int, int]) -> None:
    if grid not in grids(antennas):
        choices = either(f"{rows}x{columns}" for rows, columns in grids(antennas))
        raise InputError(
            f"{grid[0]}x{grid[1]} does not hold {antennas} antennas. Use {choices}.", "layout"
        )


def dl6wu_spacing_mm(freq_mhz: float, beamwidth_deg: float) -> float:
    """DL6WU's stacking distance, λ / (2 sin(θ/2)), for the −3 dB beamwidth θ in that plane."""
    return LIGHT_MM_MHZ / freq_mhz / (2 * math.sin(math.radians(beamwidth_deg) / 2))


def gain_lost_db(antennas: int, spread_deg: float) -> float:
    """The worst for cables within a spread: half the antennas lag the rest by all of it.

    −20 log10 |Σ e^(jφ)| / N, the array factor on the boresight.
    """
    lagging = antennas // 2
    total = antennas - lagging + lagging * np.exp(1j * math.radians(spread_deg))
    return -20 * math.log10(max(abs(total) / antennas, 1e-6))


def beam_tilt_deg(layout: Layout, freq_mhz: float, spread_deg: float) -> float:
    """The worst tilt: one side of the array lags. sin θ = (phase slope) λ / 360°, with the slope
    fitted by least squares, which holds for spreads small against 90°."""
    slopes = [0.0]
    for count, spacing_mm in (
        (layout.rows, layout.vertical_mm),
        (layout.columns, layout.horizontal_mm),
    ):
        if count > 1:
            x_mm = (np.arange(count) - (count - 1) / 2) * spacing_mm
            slopes.append(spread_deg / 2 * np.abs(x_mm).sum() / (x_mm**2).sum())
    return math.degrees(math.asin(min(1, max(slopes) * LIGHT_MM_MHZ / freq_mhz / 360)))
