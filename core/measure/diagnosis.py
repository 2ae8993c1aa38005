"""Which real couplers could have given a measured trace.

The model is tried over a grid of arm lengths and inside sizes. Magnitude alone gives the length
and the size of the impedance error, whatever cable is in front. The way the phase turns past the
dip then tells high from low.
"""

from dataclasses import dataclass, replace

import numpy as np

from core.physics.circuit import equivalent_circuit
from core.physics.geometry import Geometry
from core.physics.line import Array, quarter_wave_mm

_MOST_POINTS = 121
_LENGTHS_KEPT = 7
_LEAST_ECHO = 0.5  # a cable in front may lose 3 dB each way
_LONGEST_ROUND_TRIP_NS = 500.0
_CONNECTOR_ROUND_TRIP_NS = 0.35  # from a calibration plane at the socket to the inside wall


@dataclass(frozen=True)
class Suspects:
    """Couplers that all fit the trace, with weights that sum to one."""

    inside_mm: Array
    length_mm: Array
    weight: Array
    misfit: float  # r.m.s. in |S11|, of the best
    echo: float  # what a cable in front leaves of the reflection
    dip_at_edge: bool
    depth: float  # of the dip in the measured |S11|

    @property
    def shows_cable_loss(self) -> bool:
        """Only the sides of a clear dip, well fitted, tell how much of the echo was lost."""
        return self.echo < 0.85 and self.misfit < 0.004 and self.depth > 0.04

    def only(self, chosen: Array) -> "Suspects":
        weight = self.weight[chosen] / self.weight[chosen].sum()
        sizes = self.inside_mm[chosen], self.length_mm[chosen]
        return replace(self, inside_mm=sizes[0], length_mm=sizes[1], weight=weight)


def noise_level(values: Array) -> float:
    """From the scatter of magnitudes between neighbouring points."""
    return float(np.median(np.abs(np.diff(np.abs(values), 2))) / 1.65) if len(values) > 15 else 0.0


def diagnose(
    geometry: Geometry,
    freq_mhz: float,
    sweep_mhz: Array,
    values: Array,
    *,
    has_phase: bool,
    doubt: float,
) -> Suspects:
    """`doubt` is the error in |S11| that no averaging removes: the model's and the instrument's."""
    noise = noise_level(values)
    stride = -(-len(values) // _MOST_POINTS)
    sweep_mhz, values = sweep_mhz[::stride], values[::stride]
    ratios = (geometry.inside_mm / geometry.rod_mm) ** np.exp(np.linspace(-0.36, 0.36, 145))
    reach_mm = min(0.25 * quarter_wave_mm(freq_mhz), geometry.length_mm / 2)
    lengths_mm = geometry.length_mm + np.linspace(-reach_mm, reach_mm, 101)
    insides_mm = geometry.rod_mm * ratios
    circuit = equivalent_circuit(geometry, inside_mm=insides_mm[:, None])
    ends = circuit.ends(sweep_mhz)
    model = np.concatenate(
        [replace(circuit, length_mm=mm).s11(sweep_mhz, ends) for mm in lengths_mm]
    )

    size, measured = np.abs(model), np.abs(values)
    clean = np.sqrt(np.maximum(measured**2 - noise**2, 0))  # noise fills a dip in
    echo = np.clip(size @ clean / (size**2).sum(axis=1), _LEAST_ECHO, 1)
    error = np.mean((np.hypot(echo[:, None] * size, noise) - measured) ** 2, axis=1)
    misfit = float(np.sqrt(max(error.min() - noise**2, 0)))
    if has_phase and len(values) >= 8:
        # The magnitude only narrows the lengths. Every size stays in, for the phase to judge.
        by_size = error.reshape(len(lengths_mm), len(insides_mm))
        nearest = np.argsort(by_size, axis=0)[:_LENGTHS_KEPT]
        kept = (nearest * len(insides_mm) + np.arange(len(insides_mm))).ravel()
        weight = _phase_weight(model[kept] * echo[kept, None], sweep_mhz, values, doubt)
    else:
        # A high and a low impedance differ little in magnitude, so small misfits prove nothing.
        kept, weight = np.arange(len(error)), _likelihood(error, len(values), max(doubt, 0.004))
    weight = weight * echo[kept] ** 4  # short cables are the commoner
    kept, weight = kept[weight > 1e-3 * weight.max()], weight[weight > 1e-3 * weight.max()]
    best = kept[np.argmax(weight)]
    dip_mhz = sweep_mhz[np.argmin(size[best])]
    margin_mhz = 0.02 * (sweep_mhz[-1] - sweep_mhz[0])
    return Suspects(
        inside_mm=insides_mm[kept % len(insides_mm)],
        length_mm=lengths_mm[kept // len(insides_mm)],
        weight=weight / weight.sum(),
        misfit=misfit,
        echo=float(echo[best]),
        depth=float(np.ptp(echo[best] * size[best])),
        dip_at_edge=not sweep_mhz[0] + margin_mhz < dip_mhz < sweep_mhz[-1] - margin_mhz,
    )


def _likelihood(error: Array, points: int, doubt: float) -> Array:
    spread = 4 * error.min() / points + doubt**2
    return np.asarray(np.exp(-np.minimum((error - error.min()) / spread, 200)))


def _phase_weight(model: Array, sweep_mhz: Array, values: Array, doubt: float) -> Array:
    """How well each model fits in phase too, behind the cable that suits it best."""
    product, freq_ghz = values * model.conj(), sweep_mhz / 1000
    energy = np.mean(np.abs(values) ** 2 + np.abs(model) ** 2, axis=1)

    def turned(times_ns: Array) -> Array:
        return np.asarray(np.exp(2j * np.pi * np.outer(freq_ghz, times_ns)) / len(values))

    span_ghz = freq_ghz[-1] - freq_ghz[0]
    step_ns = 1 / (4 * span_ghz)
    longest_ns = min(_LONGEST_ROUND_TRIP_NS, len(values) / span_ghz)
    times_ns = np.arange(0, longest_ns + step_ns, step_ns)
    time_ns = times_ns[np.argmax(np.abs(product @ turned(times_ns)), axis=1)]
    level = product * np.exp(2j * np.pi * time_ns[:, None] * freq_ghz)
    nudges_ns = np.linspace(-step_ns, step_ns, 201)
    possible = time_ns[:, None] + nudges_ns > -0.1
    any_cable = energy - 2 * (np.abs(level @ turned(nudges_ns)) * possible).max(axis=1)

    # With no cable the phase itself must agree, and not just its curve. That is no accident.
    direct_ns = np.linspace(-0.03, _CONNECTOR_ROUND_TRIP_NS, 150)
    no_cable = energy - 2 * (product @ turned(direct_ns)).real.max(axis=1)
    direct = no_cable.min() < any_cable.min() * (1 + 10 / len(values)) + 2 * doubt**2
    return _likelihood(np.maximum(no_cable if direct else any_cable, 0), len(values), doubt)
