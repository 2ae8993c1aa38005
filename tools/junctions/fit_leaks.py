"""Fit core/physics/leak_gain.json to leak_solves.csv. Needs numpy only; run it after fit_backs.py.

python tools/junctions/fit_leaks.py
"""

import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
from validate import geometry_of

from core.physics import leak_gain
from core.physics.circuit import equivalent_circuit, pin_x
from core.physics.line import wavenumber_per_mm
from core.physics.shares import leaked

SOLVES = Path(__file__).with_name("leak_solves.csv")
KDS = (0.6, 0.85, 1.1)  # as in survey_leaks.py
RIDGE = 2e-4


def main() -> None:
    rows, logs, weights = [], [], []
    for row in csv.DictReader(SOLVES.read_text().splitlines()):
        geometry = geometry_of(row)
        circuit = equivalent_circuit(geometry)
        terms = leak_gain.terms(geometry, geometry.sizes_mm, pin_x(circuit))
        plain = replace(circuit, leak=(*circuit.leak[:3], 0, 0, 0, 0))
        for kd, ratio in zip(KDS, map(complex, row["b_over_a"].split()), strict=False):
            solved = (1 - ratio) / (1 + ratio)
            rows.append([*terms, *(kd * terms[: leak_gain.SLOPED])])
            logs.append(
                np.log(solved / leaked(plain, kd / geometry.inside_mm / wavenumber_per_mm(1)))
            )
            # Errors count as they show at the ports, and most where the arm is near a quarter wave.
            is_tuned = 1.15 < kd * geometry.length_mm / geometry.inside_mm < 1.95
            weights.append((abs(solved) + 0.002) * (1 if is_tuned else 0.3))
    design, weight = np.array(rows), np.array(weights)
    weighted = design * weight[:, None]
    normal = weighted.T @ weighted + RIDGE * np.diag(design.var(axis=0))
    found = (
        np.linalg.solve(normal, weighted.T @ (np.array(logs) * weight)).view(float).reshape(-1, 2)
    )
    count = len(found) - leak_gain.SLOPED
    fitted = {
        "low": design[:, :count].min(axis=0),
        "high": design[:, :count].max(axis=0),
        "level": found[:count],
        "slope": found[count:],
    }
    lines = (f'"{name}": {json.dumps(values.round(4).tolist())}' for name, values in fitted.items())
    leak_gain.COEFFICIENTS.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
