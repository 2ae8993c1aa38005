"""Screws, drills and plate in the sizes that shops sell, metric and American."""

from fractions import Fraction
from typing import NamedTuple

from core.units import MM_PER_INCH, Unit, format_size


class Thread(NamedTuple):
    name: str
    major_mm: float
    tap_mm: float  # the drill for tapping it
    clear_mm: float  # the drill that lets it pass

    @property
    def head_mm(self) -> float:
        return 1.9 * self.major_mm


# By the smallest flange hole that passes them. The drills are the usual ones for these threads.
_THREADS: dict[Unit, tuple[tuple[float, Thread], ...]] = {
    "mm": (
        (4.1, Thread("M4", 4.0, 3.3, 4.2)),
        (3.05, Thread("M3", 3.0, 2.5, 3.2)),
        (2.55, Thread("M2.5", 2.5, 2.05, 2.7)),
        (0.0, Thread("M2", 2.0, 1.6, 2.2)),
    ),
    "in": (
        (4.1, Thread("#6-32", 3.51, 2.71, 3.66)),
        (3.05, Thread("#4-40", 2.84, 2.26, 2.95)),
        (2.55, Thread("#3-48", 2.51, 1.99, 2.64)),
        (0.0, Thread("#2-56", 2.18, 1.78, 2.26)),
    ),
}
_SMALL_US_THREADS = (Thread("#0-80", 1.52, 1.191, 1.61), Thread("#1-64", 1.85, 1.51, 1.93))
_NUMBER_DRILLS = {
    **{0.51: 76, 0.81: 67, 1.02: 60, 1.51: 53, 1.78: 50, 1.99: 47, 2.06: 46, 2.26: 43},
    **{2.64: 37, 2.71: 36, 2.95: 32, 3.05: 31, 3.66: 27, 4.04: 21},
}


def _inches(parts: int, *counts: int) -> tuple[float, ...]:
    return tuple(round(count * MM_PER_INCH / parts, 3) for count in counts)


SCREW_LENGTHS_MM: dict[Unit, tuple[float, ...]] = {
    "mm": (3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 30, 40, 50),
    "in": _inches(16, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32),
}
DRILLS_MM: dict[Unit, tuple[float, ...]] = {
    "mm": (*(half / 2 for half in range(4, 27)), *map(float, range(14, 41))),
    "in": (*_inches(32, *range(3, 25)), *_inches(16, *range(13, 25))),
}
SHIMS_MM: dict[Unit, tuple[float, ...]] = {
    "mm": (0.0, 0.5, 1.0, 1.5, 2.0, 3.0),
    "in": _inches(32, 0, 1, 2, 3),
}
CAP_MM: dict[Unit, float] = {"mm": 6.0, "in": 6.35}  # thick enough to tap its edge
STOCK_LENGTHS_MM: dict[Unit, tuple[float, ...]] = {
    "mm": (500, 1000, 2000, 3000, 6000),
    "in": _inches(1, 12, 36, 72, 96, 144, 240),
}


def thread_for(hole_mm: float, unit: Unit) -> Thread:
    return next(thread for least_mm, thread in _THREADS[unit] if hole_mm >= least_mm)


def stud_thread_for(peg_mm: float, unit: Unit) -> Thread:
    """The thickest that goes where the peg would. Metric tapping drills are 0.8 of the size."""
    if unit == "mm":
        return Thread(f"M{peg_mm:g}", peg_mm, round(0.8 * peg_mm, 2), peg_mm)
    threads = [*_SMALL_US_THREADS, *(thread for _, thread in reversed(_THREADS["in"]))]
    return [threads[0], *(thread for thread in threads if thread.major_mm <= peg_mm)][-1]


def drill_for_wire_mm(wire_mm: float, unit: Unit) -> float:
    """Its own size, or the next number drill."""
    return wire_mm if unit == "mm" else min(mm for mm in _NUMBER_DRILLS if mm >= wire_mm)


def at_least(size_mm: float, sold_mm: tuple[float, ...]) -> float:
    """The smallest that is sold; the size itself if none is so large."""
    return next((sold for sold in sold_mm if sold >= size_mm - 0.01), size_mm)


def fraction_name(size_mm: float, unit: Unit) -> str:
    """Such as '4 mm' or '3/16 in'."""
    sixty_fourths = 64 * size_mm / MM_PER_INCH
    if unit == "mm" or abs(sixty_fourths - round(sixty_fourths)) > 0.02:
        return format_size(size_mm, unit)
    whole, part = divmod(Fraction(round(sixty_fourths), 64), 1)
    return " ".join(str(number) for number in (whole, part) if number) + " in"


def drill_name(size_mm: float, unit: Unit) -> str:
    """In inches, the number drill or the nearest 64th. That moves a cut-out by under 0.2 mm."""
    nearest_mm = round(64 * size_mm / MM_PER_INCH) * MM_PER_INCH / 64
    if unit == "in" and size_mm in _NUMBER_DRILLS:
        return f"#{_NUMBER_DRILLS[size_mm]}"
    is_fraction = abs(nearest_mm - size_mm) < 0.005
    return fraction_name(nearest_mm, "in") if unit == "in" or is_fraction else format_size(size_mm)
