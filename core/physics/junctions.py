"""Connector pins, the rod's overhang and the end cap, as small lossless two-ports.

A junction is a series reactance x (the pins), a shunt susceptance b (overhang and cap) and a term
a that says which of the two comes first, as a shift of the reference plane would:

    ABCD = exp [[a, jx], [jb, −a]]        (normalised to 50 Ω)
    x = kD (x₀ + x₁u + x₂u²)    b = kD (b₀ + b₁u + b₂u²)    a = u (a₀ + a₁u)    u = (kD)²

That is passive and reciprocal whatever the elements are. Each element is a physical scale times a
polynomial in d/D, pin/D, overhang/D and gap/D. Source: tools/junctions/fit.py fitted those to
full-wave solves of single junctions; docs/model.md gives the range and the error.
"""

import itertools
import json
import math
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from core.physics.geometry import SYSTEM_OHM, Geometry, Shape
from core.physics.line import Array, Values
from core.physics.twoport import TwoPort

ELEMENTS = 8
DEGREE = 5
HIGHEST_KD = 1.65  # solved this far
COEFFICIENTS = Path(__file__).with_name("junctions.json")

# Lowest and highest solved ratios to D. Beyond them the polynomials are held at the edge.
ROD, PIN, OVERHANG = (0.1, 0.91), (0.03, 0.3), (0.05, 0.72)
GAP, END_GAP = (0.1, 1.7), (0.035, 0.42)


def kinds(geometry: Geometry) -> tuple[str, str]:
    """The junction at the common port, and the one at an arm's far end."""
    common = "tee" if geometry.type == 2 else "end" if geometry.common == "end" else "side1"
    return common, "end" if geometry.ports == "end" else f"side{geometry.per_arm}"


@cache
def exponents(kind: str) -> Array:
    """Of the polynomial's terms, in the order in which `_terms` makes them."""
    count = {"tee": 2, "end": 3}.get(kind, 4)
    factors = (
        chosen
        for degree in range(DEGREE + 1)
        for chosen in itertools.combinations_with_replacement(range(count), degree)
    )
    return np.array([[chosen.count(variable) for variable in range(count)] for chosen in factors])


def _terms(variables: list[Array]) -> Array:
    """Each degree's terms are each variable times the last degree's that hold no earlier one."""
    count = len(variables)
    terms = np.empty((math.comb(DEGREE + count, count), len(variables[0])))
    terms[0], starts, end = 1, [0] * count, 1
    for _ in range(DEGREE):
        last_end = end
        for index, variable in enumerate(variables):
            lower, starts[index] = terms[starts[index] : last_end], end
            np.multiply(lower, variable, out=terms[end : end + len(lower)])
            end += len(lower)
    return terms


def basis(kind: str, rod: Array, pin: Array, overhang: Array, gap: Array) -> tuple[Array, Array]:
    """For flat arrays of ratios: the polynomial's terms, and each element's physical scale."""
    variables = [
        _unit(rod, ROD, lambda r: np.sqrt(-np.log(r))),
        _unit(pin, PIN, np.log),
    ]
    if kind == "end":
        variables.append(_unit(gap, END_GAP, np.log))
    elif kind != "tee":
        variables.append(_unit(overhang, OVERHANG, np.sqrt))
        variables.append(_unit(gap, GAP, lambda g: 1 / (g + 0.25)))
    rod, pin = rod.clip(*ROD), pin.clip(*PIN)
    per_length = 0.83 / (0.076 - np.log(rod))  # the line's capacitance for each D of its length
    to_cap = rod**2 / np.maximum(gap, 0.02)  # as between two plates
    x = np.ones_like(rod)
    if kind == "end":
        x = 1.2 * np.log(0.6 / pin) * gap + 0.1  # the inductance of a wire across the gap
        facing_metal = np.exp(-((2.8 * pin / rod) ** 2))  # the rest faces the connector's bore
        b = 0.1 * to_cap * facing_metal + 0.3 * rod + 0.05 * per_length
    elif kind == "tee":
        b = 0.3 + 0.1 * per_length
    else:
        b = 0.05 * to_cap + per_length * (overhang + 0.2) + 0.1
    return _terms(variables), np.array([x, x, x, b, b, b, x * b, x * b])


def _unit(ratio: Array, limits: tuple[float, float], warp: Callable[[Array], Array]) -> Array:
    low, high = warp(np.array(limits)).tolist()
    return np.asarray(2 * (warp(ratio.clip(*limits)) - low) / (high - low) - 1)


@cache
def _coefficients() -> dict[str, Array]:
    return {name: np.array(rows) for name, rows in json.loads(COEFFICIENTS.read_text()).items()}


def elements(
    kind: str, shape: Shape, rod: Values, pin: Values, overhang: Values, gap: Values
) -> tuple[Array, ...]:
    """x₀, x₁, x₂, b₀, b₁, b₂, a₀ and a₁, for sizes given as ratios to D."""
    ratios = np.broadcast_arrays(rod, pin, overhang, gap)
    terms, scales = basis(kind, *(ratio.ravel() for ratio in ratios))
    values = _coefficients()[f"{kind} {shape}"] @ terms * scales
    return tuple(values.reshape(ELEMENTS, *ratios[0].shape))


def series_reactance_ohm(element: tuple[Values, ...], kd: Values) -> Array:
    u = np.minimum(kd, HIGHEST_KD) ** 2
    return np.asarray(SYSTEM_OHM * kd * (element[0] + u * (element[1] + u * element[2])))


def two_port(element: tuple[Values, ...], kd: Values) -> TwoPort:
    """From the connectors, in parallel at the inside wall, to the line at the arm's end."""
    u = np.minimum(kd, HIGHEST_KD) ** 2
    x = series_reactance_ohm(element, kd) / SYSTEM_OHM
    b = kd * (element[3] + u * (element[4] + u * element[5]))
    a = u * (element[6] + u * element[7])
    square = x * b - a * a
    angle = np.sqrt(np.abs(square)) + 1e-12
    cos, sinc = np.cos(angle), np.sin(angle) / angle
    if np.any(square < 0):
        cos = np.where(square < 0, np.cosh(np.minimum(angle, 20)), cos)
        sinc = np.where(square < 0, np.sinh(np.minimum(angle, 20)) / angle, sinc)
    return TwoPort(
        cos + sinc * a, 1j * SYSTEM_OHM * sinc * x, 1j / SYSTEM_OHM * sinc * b, cos - sinc * a
    )
