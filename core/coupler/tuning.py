"""The arm length, and the rod, that match best once the junctions are counted."""

from dataclasses import replace

import numpy as np

from core.physics.circuit import Circuit, equivalent_circuit
from core.physics.geometry import SYSTEM_OHM, Geometry
from core.physics.line import Array, Values, quarter_wave_mm, wavenumber_per_mm
from core.physics.twoport import TwoPort, reflection

CUT_STEP_MM = 0.5  # what a hacksaw and a file can hold


def tuned_length_mm(
    circuit: Circuit,
    freq_mhz: float,
    near_mm: Values | None = None,
    ends: tuple[TwoPort, TwoPort] | None = None,
) -> Array:
    """The best arm length, unrounded. It recurs every half wave: this is the one by `near_mm`.

    The match is best when the load's reflection comes back along the arm in phase with the
    conjugate of the source's: 2kL = arg Γ_load + arg Γ_source. Washers, and leakage between pins
    on a short arm, upset that a little, so Gauss-Newton steps on S11 follow.
    """
    quarter_mm = quarter_wave_mm(freq_mhz)
    near_mm = np.maximum(0 if near_mm is None else near_mm, quarter_mm)
    near, far = ends = ends or circuit.ends(freq_mhz)
    source = reflection(circuit.type * near.reversed().input_ohm(SYSTEM_OHM), circuit.z0_ohm)
    load = reflection(far.input_ohm(circuit.load_ohm), circuit.z0_ohm)
    length_mm = np.angle(source * load) / (2 * wavenumber_per_mm(freq_mhz))
    length_mm = length_mm + 2 * quarter_mm * np.round((near_mm - length_mm) / (2 * quarter_mm))
    for _ in range(5 if circuit.washers else 2 if circuit.bypass and freq_mhz > 700 else 0):
        s11 = replace(circuit, length_mm=length_mm).s11(freq_mhz, ends)
        slope = (replace(circuit, length_mm=length_mm + 0.01).s11(freq_mhz, ends) - s11) / 0.01
        step_mm = (s11 * slope.conj()).real / (np.abs(slope) ** 2 + 1e-30)
        length_mm = length_mm - np.clip(step_mm, -quarter_mm / 4, quarter_mm / 4)
    return np.asarray(length_mm)


def cut_length_mm(length_mm: Values) -> Array:
    return np.asarray(np.round(length_mm / CUT_STEP_MM) * CUT_STEP_MM)


def with_rods(geometry: Geometry, freq_mhz: float, rods_mm: Array) -> tuple[Array, Array]:
    """For each rod in this tube: the arm length to cut, and the |S11| that gives."""
    circuit = equivalent_circuit(geometry, rod_mm=rods_mm)
    lengths_mm = cut_length_mm(tuned_length_mm(circuit, freq_mhz, geometry.length_mm))
    return lengths_mm, np.abs(replace(circuit, length_mm=lengths_mm).s11(freq_mhz))


def ideal_rod_and_length_mm(geometry: Geometry, freq_mhz: float) -> tuple[float, float]:
    """The rod that would match best in this tube, to 0.1 mm and sold or not, and its arm."""
    rods_mm = np.round(geometry.inside_mm * np.linspace(0.1, 0.9, 400), 1)
    if geometry.has_backs:  # a thicker one would come too near the socket's back
        rods_mm = np.minimum(
            rods_mm, round(geometry.rod_mm + 2 * max(geometry.air_at_mm("side") - 1, 0), 1)
        )
    lengths_mm, gamma = with_rods(geometry, freq_mhz, rods_mm)
    best = np.argmin(gamma)
    return float(rods_mm[best]), float(lengths_mm[best])
