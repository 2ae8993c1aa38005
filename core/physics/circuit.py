"""A coupler as a cascade of two-ports: junction, arm with its washers, junction."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.physics import bypass, junctions
from core.physics.geometry import SYSTEM_OHM, Geometry, washers_by_arm
from core.physics.line import (
    Array,
    Values,
    attenuation_np_per_mm,
    impedances_ohm,
    wavenumber_per_mm,
)
from core.physics.twoport import TwoPort, line, reflection

Model = Literal["full", "ideal"]

PTFE_INDEX = math.sqrt(2.05)


@dataclass(frozen=True)
class Circuit:
    """A coupler's equivalent circuit, from which its response at any frequency follows.

    A saved build holds one, so no later model changes its predictions. While designing, the
    values are arrays with one entry for each coupler tried.
    """

    type: int
    antennas: int
    washers: int
    washer_mm: float
    inside_mm: Values
    length_mm: Values
    z0_ohm: Values
    loss_np_per_mm: Values  # at 1 MHz
    common: tuple[Values, ...]  # junction elements; see junctions.py
    ports: tuple[Values, ...]
    bypass: tuple[Values, ...] = ()  # see bypass.py

    def ends(self, freq_mhz: Values) -> tuple[TwoPort, TwoPort]:
        """The common's junction and an arm's far one, both in the direction the power flows."""
        kd = wavenumber_per_mm(freq_mhz) * self.inside_mm
        return junctions.two_port(self.common, kd), junctions.two_port(self.ports, kd).reversed()

    def arm(self, freq_mhz: Values, washers: int) -> TwoPort:
        """A washer that fills the tube is exactly a line of Z₀/√εr, slower by √εr."""
        k = wavenumber_per_mm(freq_mhz)
        loss = self.loss_np_per_mm * np.sqrt(freq_mhz)
        pitch_mm = self.length_mm / (washers + 1)

        def air(mm: Values) -> TwoPort:
            return line(self.z0_ohm, k * mm, loss * mm)

        if not washers:
            return air(self.length_mm)
        thick_mm = self.washer_mm
        washer = line(
            self.z0_ohm / PTFE_INDEX, k * thick_mm * PTFE_INDEX, loss * thick_mm * PTFE_INDEX
        )
        outer, between = air(pitch_mm - thick_mm / 2), air(pitch_mm - thick_mm) @ washer
        chain = outer @ washer
        for _ in range(washers - 1):
            chain = chain @ between
        return chain @ outer

    @property
    def load_ohm(self) -> float:
        """One arm's antennas in parallel."""
        return SYSTEM_OHM * self.type / self.antennas

    def s11(self, freq_mhz: Values, ends: tuple[TwoPort, TwoPort] | None = None) -> Array:
        """At the inside wall of the common connector, with every antenna port matched."""
        near, far = ends or self.ends(freq_mhz)
        load_ohm, counts = far.input_ohm(self.load_ohm), washers_by_arm(self.type, self.washers)
        arms = {n: self.arm(freq_mhz, n) for n in set(counts)}
        siemens = {n: 1 / arm.input_ohm(load_ohm) for n, arm in arms.items()}
        input_ohm = near.input_ohm(1 / sum(siemens[n] for n in counts))
        if self.bypass:
            # The two like arms side by side are one two-port, and the mutual term adds to its Z21.
            a, b, c, d = arms[counts[0]] @ far
            _, _, c, d = near @ TwoPort(a, b / 2, 2 * c, d)
            mutual = self.mutual_ohm(freq_mhz)
            input_ohm = input_ohm - mutual * (2 + mutual * c) / (d + c * self.load_ohm / 2)
        return reflection(input_ohm, SYSTEM_OHM)

    def mutual_ohm(self, freq_mhz: Values) -> Array:
        return bypass.mutual_ohm(self.bypass, wavenumber_per_mm(freq_mhz), self.length_mm)


def equivalent_circuit(
    geometry: Geometry,
    model: Model = "full",
    resistivities_ohm_m: tuple[float, float] | None = None,
    offset_share: Values = 0.0,
    **varied_mm: Values,
) -> Circuit:
    """The circuit of `geometry`, or of many couplers that differ from it as `varied_mm` says.

    It is lossless unless the outer's and the inner's resistivities are given. `ideal` has neither
    loss nor junctions.
    """
    inside, rod, length, pin, overhang, gap, end_gap = (
        varied_mm.get(name, getattr(geometry, name))
        for name in (
            "inside_mm",
            "rod_mm",
            "length_mm",
            "pin_mm",
            "overhang_mm",
            "gap_mm",
            "end_gap_mm",
        )
    )

    def elements(kind: str) -> tuple[Values, ...]:
        if model == "ideal":
            return (0.0,) * junctions.ELEMENTS
        behind = end_gap if kind == "end" else gap
        ratios = rod / inside, pin / inside, overhang / inside, behind / inside
        return junctions.elements(kind, geometry.shape, *ratios)

    loss: Values = 0.0
    if resistivities_ohm_m and model == "full":
        loss = attenuation_np_per_mm(inside, rod, geometry.shape, *resistivities_ohm_m)
    common, ports = junctions.kinds(geometry)
    # With an odd count of washers the arms differ, and this small term is left out.
    lone_pins = model == "full" and ports == "side1" and geometry.washers % 2 == 0
    return Circuit(
        type=geometry.type,
        antennas=geometry.antennas,
        washers=geometry.washers,
        washer_mm=geometry.washer_mm,
        inside_mm=inside,
        length_mm=length,
        z0_ohm=impedances_ohm(inside / rod, geometry.shape, offset_share),
        loss_np_per_mm=loss,
        common=elements(common),
        ports=elements(ports),
        bypass=bypass.elements(geometry.shape, inside, rod, overhang + gap) if lone_pins else (),
    )
