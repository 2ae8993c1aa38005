"""Return loss against frequency. A better match is lower down."""

import math
from dataclasses import dataclass

import numpy as np

from core.physics.line import Array
from core.report.blocks import Grid, Line, Picture, Tone, shown

BOTTOM_DB = 50.0
_BRAILLE_DOTS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))
_AXIS = 3  # columns for the labels of the dB axis


@dataclass(frozen=True)
class Trace:
    name: str
    freq_mhz: Array
    db: Array

    def at(self, freq_mhz: Array) -> Array:
        """NaN beyond its ends."""
        return np.asarray(np.interp(freq_mhz, self.freq_mhz, self.db, np.nan, np.nan))


@dataclass(frozen=True)
class Plot:
    main: Trace
    target_db: float
    band_mhz: tuple[float, float] | None = None
    other: Trace | None = None
    spread_db: tuple[Array, Array] | None = None  # at the main trace's frequencies

    @property
    def span_mhz(self) -> tuple[float, float]:
        return float(self.main.freq_mhz[0]), float(self.main.freq_mhz[-1])

    def across(self, freq_mhz: float) -> float:
        low, high = self.span_mhz
        return (freq_mhz - low) / (high - low)

    @property
    def top_db(self) -> float:
        best = min(trace.db.max(initial=0) for trace in (self.main, self.other) if trace)
        return 10.0 if min(best, self.target_db) > 14 else 0.0

    def down(self, db: Array | float) -> Array:
        return np.asarray(np.clip((db - self.top_db) / (BOTTOM_DB - self.top_db), 0, 1))

    def ticks_mhz(self, most: int) -> list[float]:
        low, high = self.span_mhz
        steps = (1, 2, 5, 10, 20, 25, 50, 100, 200, 250, 500, 1000)
        step = next((step for step in steps if (high - low) / step <= most), steps[-1])
        return [step * n for n in range(math.ceil(low / step), math.floor(high / step) + 1)]

    def picture(self, height: int = 13) -> Picture:
        return Picture(lambda width, plain: self.characters(min(width, 100), height, plain))

    def characters(self, width: int, height: int, ascii_only: bool) -> list[Line]:
        """The first row is the key, and the last two are the frequency axis."""
        grid = Grid(width, height, ascii_only)
        columns, rows = width - _AXIS, height - 3
        if columns < 12 or rows < 2:
            return []

        def row_at(db: Array | float) -> Array:
            return np.asarray(1 + np.minimum(self.down(db) * rows, rows - 1).astype(int))

        def column_at(freq_mhz: float) -> int:
            return _AXIS + min(int(self.across(freq_mhz) * columns), columns - 1)

        centres_mhz = np.interp(np.arange(columns) + 0.5, (0, columns), self.span_mhz)
        if self.spread_db:
            # Only its two edges, and under the curve: shading between them would bury that.
            for edge_db in self.spread_db:
                for x, y in enumerate(row_at(np.interp(centres_mhz, self.main.freq_mhz, edge_db))):
                    grid.put(_AXIS + x, y, "." if ascii_only else "·", "dim")
        grid.put(_AXIS, int(row_at(self.target_db)), "╌" * columns, "dim")
        for y in range(1, rows + 1):
            grid.put(_AXIS - 1, y, "│", "dim")
            for edge_mhz in self.band_mhz or ():
                if 0 <= self.across(edge_mhz) <= 1:
                    grid.put(column_at(edge_mhz), y, "┊", "dim")
        marks = np.arange(self.top_db, BOTTOM_DB + 1, 10 if rows >= 5 else 20)
        for db in (*marks, self.target_db):
            grid.put(0, int(row_at(db)), f"{db:2.0f}┤", "dim")
        self._curve(grid, self.main)
        if self.other:
            # Letters, with the first curve showing between them, tell it apart without colour.
            # A few readings are not joined up.
            at_mhz = self.other.freq_mhz if len(self.other.db) < 12 else centres_mhz[::2]
            for mhz, db in zip(at_mhz, self.other.at(at_mhz), strict=True):
                if np.isfinite(db) and 0 <= self.across(mhz) <= 1:
                    grid.put(column_at(mhz), int(row_at(db)), "o", "warn")
        grid.put(_AXIS - 1, rows + 1, "└" + "─" * columns, "dim")
        for tick in self.ticks_mhz(columns // 7):
            if column_at(tick) < width - 6:
                grid.put(column_at(tick), rows + 1, "┬", "dim")
                grid.centre(column_at(tick), rows + 2, f"{tick:g}", "dim")
        grid.put(width - 3, rows + 2, "MHz", "dim")
        return [self._key(width, ascii_only), *grid.lines()[1:]]

    def _curve(self, grid: Grid, trace: Trace) -> None:
        across, down = (1, 1) if grid.ascii_only else (2, 4)
        columns, rows = (grid.width - _AXIS) * across, (len(grid.cells) - 3) * down
        db = trace.at(np.linspace(*self.span_mhz, columns + 1))
        dots = np.minimum(self.down(np.nan_to_num(db)) * rows, rows - 1).astype(int)
        cells: dict[tuple[int, int], int] = {}
        for x in np.flatnonzero(np.isfinite(db[:-1] + db[1:])).tolist():
            first, last = sorted(dots[x : x + 2])
            for y in range(first, max(last, first + 1)):
                cell = x // across, y // down
                cells[cell] = cells.get(cell, 0) | _BRAILLE_DOTS[y % down][x % across]
        for (x, y), bits in cells.items():
            grid.put(_AXIS + x, 1 + y, "*" if grid.ascii_only else chr(0x2800 + bits), "accent")

    def _key(self, width: int, ascii_only: bool) -> Line:
        entries: list[tuple[str, Tone]] = [("Return loss, dB", "dim")]
        if self.other:
            entries += [(f"{'*' if ascii_only else '⠒'} {self.main.name}", "accent")]
            entries += [(f"o {self.other.name}", "warn")]
        entries += [("╌ target", "dim")]
        entries += [("┊ band", "dim")] if self.band_mhz else []
        entries += (
            [(f"{'.' if ascii_only else '·'} 9 builds in 10", "dim")] if self.spread_db else []
        )
        if sum(len(text) + 2 for text, _ in entries) - 2 > width:
            entries = [
                (t.replace("Return loss,", "RL").replace("9 builds in 10", "spread"), tone)
                for t, tone in entries
            ]
        while sum(len(text) + 2 for text, _ in entries) - 2 > width:
            entries.pop()
        return [(shown(text, ascii_only) + "  ", tone) for text, tone in entries]
