"""Fit core/physics/junctions.json to the single-junction solves in solves.csv. Needs numpy only.

    python tools/junctions/fit.py

Each solve becomes the x, b and a of core/physics/junctions.py. Each of those is then a linear
least-squares problem, with a ridge on the higher terms whose strength is cross-validated.
"""

import csv
import json
from collections import defaultdict
from pathlib import Path

import numpy as np

from core.physics import junctions
from core.physics.geometry import Shape
from core.physics.line import Array, impedances_ohm

FOLDS = 8
RIDGES = (1e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2)


def read_solves() -> dict[tuple[str, str], Array]:
    families = defaultdict(list)
    with Path(__file__).with_name("solves.csv").open() as file:
        for kind, shape, *numbers in list(csv.reader(file))[1:]:
            families[kind, shape].append([float(number) for number in numbers])
    return {family: np.array(sorted(rows)) for family, rows in sorted(families.items())}


def lumped(kind: str, shape: Shape, rows: Array) -> tuple[Array, ...]:
    """x, b and a: the logarithm of the ABCD matrix. Also the impedance level they work at."""
    s11, s21, s22 = np.ascontiguousarray(rows[:, 5:]).view(complex).T
    z1 = 1 / int(kind[-1]) if kind.startswith("side") else 1.0
    z2 = impedances_ohm(1 / rows[:, 0], shape) / 50 / (2 if kind == "tee" else 1)
    a = (((1 + s11) * (1 - s22) + s21**2) / (2 * s21)).real * np.sqrt(z1 / z2)
    b = (((1 + s11) * (1 + s22) - s21**2) / (2 * s21)).imag * np.sqrt(z1 * z2)
    c = (((1 - s11) * (1 - s22) - s21**2) / (2 * s21)).imag / np.sqrt(z1 * z2)
    d = (((1 - s11) * (1 + s22) + s21**2) / (2 * s21)).real * np.sqrt(z2 / z1)
    factor = 1 / np.sinc(np.arccos((a + d) / 2 + 0j) / np.pi).real
    return b * factor, c * factor, (a - d) / 2 * factor, np.sqrt(z1 * z2)


def ridge_fit(
    design: Array, target: Array, weight: Array, penalty: Array, fold: Array
) -> tuple[Array, Array]:
    """The coefficients, and the weighted error at each row while its junction was left out."""
    design, target = design * weight[:, None], target * weight

    def solve(rows: Array | slice, ridge: float) -> Array:
        normal = design[rows].T @ design[rows] + np.diag((ridge * penalty) ** 2)
        return np.linalg.solve(normal, design[rows].T @ target[rows])

    def held_out(ridge: float) -> Array:
        error = np.zeros(len(target))
        for i in range(FOLDS):
            error[fold == i] = design[fold == i] @ solve(fold != i, ridge) - target[fold == i]
        return error

    errors = {ridge: held_out(ridge) for ridge in RIDGES}
    best = min(RIDGES, key=lambda ridge: np.mean(errors[ridge] ** 2))
    return solve(slice(None), best), errors[best]


def fit_family(kind: str, shape: Shape, rows: Array) -> list[list[float]]:
    rows = rows[rows[:, 4] * rows[:, 2] < 0.6]  # no usable overhang is a longer stub than this
    kd = rows[:, 4]
    x, b, a, level = lumped(kind, shape, rows)
    terms, scales = junctions.basis(kind, *rows[:, :4].T)
    degree = junctions.exponents(kind).sum(axis=1)
    fold = np.unique(rows[:, :4], axis=0, return_inverse=True)[1].ravel() % FOLDS
    # Weights turn errors into errors of S11, and favour the frequencies that matter most.
    care = 1 / (1 + (kd / 1.15) ** 6) / (1 + np.abs(x * b)) / np.maximum(kd, 0.3) ** 0.5
    coefficients, errors = [], []
    for target, scale, powers, sensitivity in (
        (x, scales[0], (1, 3, 5), 0.5 / level),
        (b, scales[3], (1, 3, 5), 0.5 * level),
        (a, scales[6], (2, 4), 1.0),
    ):
        design = np.hstack([terms.T * (scale * kd**power)[:, None] for power in powers])
        penalty = np.concatenate([2.0 ** (degree + 1.5 * i) for i in range(len(powers))])
        solution, error = ridge_fit(design, target, care * sensitivity, penalty, fold)
        coefficients += list(solution.reshape(len(powers), -1))
        errors.append(error / care)
    error = np.linalg.norm(errors, axis=0)[kd <= 1.05]
    print(
        f"{kind:6}{shape:7}{len(np.unique(rows[:, :4], axis=0)):4} junctions; held-out error to "
        f"kD 1.05: median {np.median(error):.4f}, 99 % {np.quantile(error, 0.99):.4f}"
    )
    return np.round(coefficients, 5).tolist()


if __name__ == "__main__":
    entries = [
        f'"{kind} {shape}": [\n'
        + ",\n".join(
            json.dumps(row, separators=(",", ":")) for row in fit_family(kind, shape, rows)
        )
        + "]"
        for (kind, shape), rows in read_solves().items()
    ]
    junctions.COEFFICIENTS.write_text("{\n" + ",\n".join(entries) + "\n}\n")
