"""Solve short couplers for the wave that leaks from the common pin to faces A and B. Needs ngsolve.

    python tools/junctions/survey_leaks.py

It adds to leak_solves.csv what that lacks. These couplers are fitted to, so no test uses them.
"""

import csv
import itertools
import math
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import fullwave
from isolation import isolated
from survey_backs import sample

from core import Geometry

RESULTS = Path(__file__).with_name("leak_solves.csv")
KDS = (0.6, 0.85, 1.1)
COUNT = 130


def couplers() -> Iterator[Geometry]:
    """With the sizes of the junction survey, and arms that are a quarter wave at about kD = 1."""
    for index in itertools.count(100_000):
        kind, sizes = sample(index)
        if kind in ("side2", "side4") and 20 < sizes.inside_mm < 40:
            type, length_mm = 1 + index % 2, round(sizes.inside_mm * (1.4 + index % 5 / 10), 1)
            yield Geometry(type, type * int(kind[-1]), length_mm=length_mm, **vars(sizes))


def main() -> None:
    done = len(RESULTS.read_text().splitlines()) - 1 if RESULTS.exists() else 0
    with RESULTS.open("a", newline="", buffering=1) as file:
        writer = csv.writer(file, lineterminator="\n")
        if not file.tell():
            writer.writerow([*asdict(next(couplers())), "b_over_a"])
        for geometry in itertools.islice(couplers(), done, COUNT):
            mhz = [kd / geometry.inside_mm / (2 * math.pi) * fullwave.LIGHT_MM_MHZ for kd in KDS]
            # A ratio of two like waves needs no more than the second order.
            waves = isolated(fullwave.coupler, geometry, mhz, 2, timeout_s=60)
            ratios = "" if waves is None else " ".join(f"{wave:.5f}" for wave in waves[:, 2])
            writer.writerow([*asdict(geometry).values(), ratios])


if __name__ == "__main__":
    main()
