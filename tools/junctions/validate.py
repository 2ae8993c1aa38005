"""Solve whole couplers with fullwave.py, to test the model against. Nothing is fitted to these.

    python tools/junctions/validate.py core corners 2-way any-rod high 7/16 washers first textbook

Each named set is solved again and replaces its rows in tests/data/whole_couplers.csv. With no
names it only prints the model's error against that file, which needs no ngsolve.
"""

import csv
import math
import random
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, fields, replace
from pathlib import Path

import numpy as np

from core.coupler.requirements import Requirements, stock_for
from core.coupler.search import search
from core.physics import junctions
from core.physics.circuit import equivalent_circuit
from core.physics.geometry import ANTENNA_COUNTS, Geometry, ideal_impedance_ohm
from core.physics.line import quarter_wave_mm
from core.stock.catalog import load_catalog

Case = tuple[Geometry, float]  # with its frequency

RESULTS = Path(__file__).parents[2] / "tests/data/whole_couplers.csv"
# How many couplers, and the ranges of frequency, inside size and pin.
SETS = {
    "core": (150, (50, 1430), (15, 35), (1.3, 5)),
    "corners": (40, (1430, 1430), (15, 35), (1.3, 5)),
    "2-way": (20, (1200, 1430), (28, 35), (1.3, 5)),  # Type 2 with side pins: see bypass.py
    "any-rod": (50, (700, 1430), (15, 35), (1.3, 5)),
    "high": (60, (1430, 2450), (15, 35), (1.3, 5)),
    "7/16": (24, (144, 1430), (26, 48), (5, 7)),
    "washers": (16, (144, 1430), (15, 35), (1.3, 5)),
}


def random_couplers(name: str) -> list[Case]:
    """Anything that fits, matched or not. High frequencies, which are harder, get more of them."""
    count, (low, high), insides, pins = SETS[name]
    rng, found = random.Random(name), []

    def size(low: float, high: float) -> float:
        return round(rng.choice((low, high)) if name == "corners" else rng.uniform(low, high), 1)

    while len(found) < count:
        type = rng.choice((1, 2))
        antennas, shape = rng.choice(ANTENNA_COUNTS[type]), rng.choice(("square", "round"))
        mhz = round(low + (high - low) * rng.random() ** 0.7, 1)
        inside, pin = size(*insides), size(*pins)
        z0_ohm = ideal_impedance_ohm(type, antennas) * rng.uniform(0.7, 1.5)
        rod = round(inside * (1.08 if shape == "square" else 1) / math.exp(z0_ohm / 60), 1)
        if name == "any-rod":
            rod = round(inside * rng.uniform(0.11, 0.9), 1)
        geometry = Geometry(
            *(type, antennas, inside, rod, round(quarter_wave_mm(mhz) * rng.uniform(0.85, 1.2), 1)),
            shape=shape,
            common=rng.choice(("side", "end")) if type == 1 else "side",
            ports=rng.choice(("side", "end")) if type == antennas else "side",
            pin_mm=pin,
            overhang_mm=size(3, 10),
            gap_mm=size(5, 25),
            end_gap_mm=size(2, 6),
        )
        if name == "2-way" and (type, antennas, geometry.ports) != (2, 2, "side"):
            continue
        if name == "washers":
            thick = round(rng.uniform(2, 6), 1)
            geometry = replace(geometry, washers=type * rng.choice((1, 2)), washer_mm=thick)
        bore = pin * junctions.PTFE_BORE_PINS
        room = inside * (0.69 if shape == "round" and geometry.per_arm > 2 else 0.98)
        behind = geometry.overhang_mm + geometry.gap_mm
        if pin < rod and bore < room and bore / 2 < behind and pin / 2 + 0.2 < geometry.overhang_mm:
            found.append((geometry, mhz))
    return found


def first_choices() -> list[Case]:
    catalog, found = load_catalog(), []
    for mhz in (144.0, 432.0, 902.0, 1296.0):
        for antennas in (2, 3, 4, 6, 8):
            for type in [t for t, counts in ANTENNA_COUNTS.items() if antennas in counts]:
                needs = Requirements(antennas, mhz, catalog.connector(), type=type)
                found.append((search(needs, *stock_for(catalog.parts, None))[0].geometry, mhz))
    return found


def textbook_sweep() -> list[Case]:
    """A known fault, for testing the trimming advice on points that the model did not make."""
    return [(Geometry(2, 4, 21.0, 10.0, 57.8), float(mhz)) for mhz in range(1050, 1651, 50)]


def full_wave(geometry: Geometry, mhz: float) -> complex:
    import fullwave

    g = geometry
    coupler = fullwave.Coupler(
        *(g.type, g.antennas, g.inside_mm, g.rod_mm, g.length_mm, g.shape, g.common, g.ports),
        *(g.pin_mm, g.overhang_mm, g.gap_mm, g.end_gap_mm, g.washers // g.type, g.washer_mm),
    )
    return complex(fullwave.s11(coupler, [mhz])[0][0])


def read_results(path: Path = RESULTS) -> Iterator[tuple[str | None, Geometry, float, complex]]:
    """Each row's set, geometry, frequency and S11."""
    with path.open() as file:
        for row in csv.DictReader(file):
            given = {f.name: row[f.name] for f in fields(Geometry) if f.name in row}
            sizes = {
                k: float(v) if "_mm" in k else int(v) if v.isdigit() else v
                for k, v in given.items()
            }
            s11 = complex(float(row["s11_re"]), float(row["s11_im"]))
            yield row.get("set"), Geometry(**sizes), float(row["mhz"]), s11


def solve_set(name: str) -> None:
    from survey import isolated

    fixed = {"first": first_choices, "textbook": textbook_sweep}
    cases = fixed[name]() if name in fixed else random_couplers(name)
    with ThreadPoolExecutor(2) as pool:
        solved = list(pool.map(lambda case: isolated(full_wave, *case, timeout_s=600), cases))
    rows = [row for row in read_results() if row[0] != name] if RESULTS.exists() else []
    rows += [(name, *case, s11) for case, s11 in zip(cases, solved, strict=True) if s11 is not None]
    with RESULTS.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["set", *(f.name for f in fields(Geometry)), "mhz", "s11_re", "s11_im"])
        for own, geometry, mhz, s11 in rows:
            writer.writerow(
                [own, *asdict(geometry).values(), mhz, f"{s11.real:.4f}", f"{s11.imag:.4f}"]
            )


def report() -> None:
    groups = {}
    for name, geometry, mhz, s11 in read_results():
        flagged = any(failed for _, failed in junctions.range_checks(geometry, mhz))
        error = abs(equivalent_circuit(geometry).s11(mhz) - s11)
        groups.setdefault(name + (", flagged" if flagged else ""), []).append((error, abs(s11)))
    for name, rows in sorted(groups.items()):
        errors, gammas = np.array(rows).T
        worst = (
            f"; worst return loss {-20 * np.log10(gammas.max()):.1f} dB" if name == "first" else ""
        )
        figures = f"median {np.median(errors):.4f}  most {errors.max():.4f}"
        print(f"{name:18}{len(rows):4}  {figures}{worst}")


if __name__ == "__main__":
    for wanted in sys.argv[1:]:
        solve_set(wanted)
    report()
