"""Solve junctions with flush sockets and add the results to solves.csv. Needs ngsolve.

    python tools/junctions/survey.py [--workers 2]

Takes about 90 minutes of processor time. It can be stopped and started again.
"""

import argparse
import csv
import itertools
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from isolation import sound_junction
from solids import BORE_PINS

Job = tuple[str, str, float, float, float, float]  # kind, shape and ratios

RESULTS = Path(__file__).with_name("solves.csv")
INSIDE_MM = 20.0  # everything scales, so any size will do
KDS = (0.15, 0.4, 0.65, 0.85, 1.05, 1.25, 1.45, 1.65)
SAMPLES = {"side1": 190, "side2": 140, "side3": 140, "side4": 140, "tee": 70, "end": 220}
# D/d - 1, pin/D, overhang/D, gap/D
LOW, HIGH = np.array([0.1, 0.03, 0.05, 0.1]), np.array([9.0, 0.3, 0.72, 1.7])
END_GAP = (0.035, 0.42)


def halton(index: int, base: int) -> float:
    return 0.0 if index == 0 else (index % base + halton(index // base, base)) / base


def junctions(kind: str, shape: str) -> Iterator[tuple[float, ...]]:
    """Evenly spread ratios (rod, pin, overhang, gap over D) at which the parts fit."""
    low, high = LOW.copy(), HIGH.copy()
    if kind == "end":
        low[3], high[3] = END_GAP
    for index in itertools.count(1):
        unit = np.array([halton(index, base) for base in (2, 3, 5, 7)])
        unit[1:] = (unit[1:] + np.sin(unit[1:] * np.pi / 2) ** 2) / 2  # denser at the edges
        unit[1] **= 0.7  # and at the usual, thicker pins
        excess, pin, overhang, gap = low * (high / low) ** unit
        rod, bore = 1 / (1 + excess), pin * BORE_PINS
        crowded = shape == "round" and kind in ("side3", "side4")
        if pin > 0.97 * rod or bore > (0.69 if crowded else 0.98):
            continue
        if kind.startswith("side") and (overhang < 0.53 * pin or overhang + gap < 0.51 * bore):
            continue
        ratios = rod, pin, overhang if kind.startswith("side") else 0, 0 if kind == "tee" else gap
        yield tuple(round(float(ratio), 4) for ratio in ratios)


def survey_one(job: Job) -> None:
    kind, shape, *ratios = job
    rod, pin, overhang, gap = (INSIDE_MM * ratio for ratio in ratios)
    sizes = SimpleNamespace(
        shape=shape,
        inside_mm=INSIDE_MM,
        rod_mm=rod,
        pin_mm=pin,
        overhang_mm=overhang,
        gap_mm=gap,
        end_gap_mm=gap,
        boss_length_mm=None,
        cutout_mm=None,
    )
    s = sound_junction(kind, sizes, KDS)
    if s is not None:
        with RESULTS.open("a", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(
                [*job, kd, *(f"{x:.5f}" for x in m[:3].copy().view(float))]
                for kd, m in zip(KDS, s, strict=True)
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=2)
    workers = parser.parse_args().workers
    if not RESULTS.exists():
        RESULTS.write_text(
            "kind,shape,rod,pin,overhang,gap,kd,s11_re,s11_im,s21_re,s21_im,s22_re,s22_im\n"
        )
    rows = list(csv.reader(RESULTS.read_text().splitlines()))[1:]
    done = {(*row[:2], *map(float, row[2:6])) for row in rows}
    queue = sorted(
        (i / count, (kind, shape, *ratios))
        for kind, count in SAMPLES.items()
        for shape in ("square", "round")
        for i, ratios in enumerate(itertools.islice(junctions(kind, shape), count))
    )
    with ThreadPoolExecutor(workers) as pool:
        list(pool.map(survey_one, [job for _, job in queue if job not in done]))


if __name__ == "__main__":
    main()
