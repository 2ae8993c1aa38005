"""Solve junctions with real sockets and add the results to back_solves.csv. Needs ngsolve.

    python tools/junctions/survey_backs.py [INDEX ...]

Each index stands for one junction, drawn at random. With none given it solves the first COUNT.
Each takes about two seconds of processor time. It can be stopped and started again.
"""

import csv
import math
import random
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from isolation import sound_junction

RESULTS = Path(__file__).with_name("back_solves.csv")
KDS = (0.3, 0.65, 0.95, 1.25, 1.5, 1.75)
COUNT = 1910
BORE_PINS = 3.3
# How often each kind is drawn, and the textbook impedances of the lines that it is used on.
KINDS = {
    "tee": (5, (35, 41, 50, 71)),
    "end": (5, (25, 29, 35, 71)),
    "side1": (5, (25, 29, 35, 71)),
    "side2": (5, (35, 50)),
    "side3": (3, (29, 41)),
    "side4": (5, (25, 35)),
}
# How often each size of socket is drawn; ranges of inside size, pin and boss; the widest cut-out.
SOCKETS = (
    (8, (15, 36), (2.0, 3.3), (11.5, 16.2), 17.2),  # N
    (6, (15, 36), (1.25, 5.1), (11.5, 16.2), 17.2),
    (2, (10, 30), (1.2, 2.2), (4.5, 11), 12),  # SMA, BNC and TNC
    (2, (26, 48), (5, 7.1), (17, 28), 30),  # 7/16
)


def _draw(rng: random.Random, kind: str) -> SimpleNamespace:
    def size(low: float, high: float) -> float:
        """Denser at the edges, where a fit has neighbours on one side only."""
        return round(
            min(max(rng.uniform(1.06 * low - 0.06 * high, 1.06 * high - 0.06 * low), low), high), 2
        )

    def often_none(high: float) -> float:
        return rng.choice((0.0, size(0.25, high)))

    _, insides, pins, bosses, widest = rng.choices(SOCKETS, [row[0] for row in SOCKETS])[0]
    shape = rng.choice(("square", "square", "square", "round", "round"))
    inside, pin, boss = size(*insides), size(*pins), size(*bosses)
    z0_ohm = rng.choice(KINDS[kind][1]) * rng.uniform(0.7, 1.55)
    rod = inside * (1.08 if shape == "square" else 1) / math.exp(z0_ohm / 60)
    if rng.random() < 0.12:
        rod = inside * size(0.11, 0.88)
    boss_length, insulator = rng.choice((0.0, size(0.3, 4.6), size(1.5, 4.6))), often_none(4.1)
    narrowest = boss if boss_length else BORE_PINS * pin if insulator else 2.15 * pin
    if rng.random() < 0.03:  # a hole that the socket cannot enter, which is still predicted
        narrowest = 2.15 * pin
    cutout = size(narrowest, max(widest, narrowest))
    if boss_length and rng.random() < 0.35:
        cutout = round(boss + rng.choice((0, 0.3, 0.5)), 2)
    return SimpleNamespace(
        shape=shape,
        inside_mm=inside,
        rod_mm=round(rod, 2),
        pin_mm=pin,
        overhang_mm=size(2.8, 10.2),
        gap_mm=round(5 * 5.2 ** size(0, 1), 2),
        end_gap_mm=size(2, 8.5),
        wall_mm=round(size(0.9, 4.1) + often_none(3.1), 2),
        cutout_mm=cutout,
        boss_mm=boss if boss_length else 0.0,
        boss_length_mm=boss_length,
        insulator_mm=insulator,
        solder_mm=rng.choice((0.0, size(0.25, 1.05), size(0.4, 1.05))),
    )


def _fits(kind: str, s: SimpleNamespace) -> bool:
    reach = s.end_gap_mm if kind == "end" else (s.inside_mm - s.rod_mm) / 2
    proud = s.boss_length_mm + s.insulator_mm - s.wall_mm
    widest = max(s.cutout_mm, s.boss_mm, BORE_PINS * s.pin_mm)
    behind = s.overhang_mm + s.gap_mm if kind.startswith("side") else math.inf
    return (
        reach - max(proud, 0) - s.solder_mm > 0.75
        and s.pin_mm + 2 * s.solder_mm < min(s.rod_mm - 0.3, 2 * s.overhang_mm - 0.3)
        and widest < min(s.inside_mm - 0.3, 2 * behind - 0.3)
        and (not s.boss_mm or s.boss_mm > BORE_PINS * s.pin_mm + 0.3)
        # Faces that nearly coincide defeat the mesher.
        and not any(0 < abs(s.wall_mm - z) < 0.12 for z in (s.boss_length_mm, proud + s.wall_mm))
    )


def sample(index: int) -> tuple[str, SimpleNamespace]:
    """A kind of junction, and sizes at which its parts fit. `wall_mm` includes any shim."""
    rng = random.Random(index)
    kind = rng.choices(list(KINDS), [weight for weight, _ in KINDS.values()])[0]
    while not _fits(kind, sizes := _draw(rng, kind)):
        pass
    return kind, sizes


def survey_one(index: int) -> None:
    kind, sizes = sample(index)
    whole = SimpleNamespace(**vars(sizes), shim_mm=0.0, cap_mm=sizes.wall_mm)
    solved = sound_junction(kind, whole, KDS)
    if solved is not None:
        waves = solved if kind == "side3" else solved[:, :3]
        numbers = " ".join(str(round(1e4 * x)) for x in np.ravel(waves).view(float))
        with RESULTS.open("a", newline="") as file:
            row = [index, kind, *vars(sizes).values(), numbers]
            csv.writer(file, lineterminator="\n").writerow(row)


def main(indices: Sequence[int]) -> None:
    if not RESULTS.exists():
        RESULTS.write_text(",".join(["index", "kind", *vars(sample(0)[1]), "waves_e4"]) + "\n")
    with RESULTS.open() as file:
        done = {int(row["index"]) for row in csv.DictReader(file)}
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(survey_one, [index for index in indices if index not in done]))


if __name__ == "__main__":
    main(list(map(int, sys.argv[1:])) or range(COUNT))
