"""Which real couplers could have given a measured trace.

The model is tried over a grid of arm lengths and inside sizes. Magnitude alone gives the length
and the size of the impedance error, whatever cable is in front. The way the phase turns past the
dip then tells high from low. Where the sockets' backs matter, other backs are tried as well, with
the parts about as planned.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.physics.circuit import equivalent_circuit
from core.physics.geometry import Geometry
from core.physics.line import Array, Values, quarter_wave_mm

_MOST_POINTS = 121
_LENGTHS_KEPT = 7
_SIZES, _LENGTHS, _COARSE = 145, 101, 5  # the grid, and the stride of the first look along it
# A wrong back with the parts about right is taken to be as likely as any error of the parts.
_NEAR_SHARE, _NEAR_MM, _NEAR_STEPS = 0.03, 1.0, 9
_LEAST_ECHO = 0.5  # a cable in front may lose 3 dB each way
_LONGEST_ROUND_TRIP_NS = 500.0
_CONNECTOR_ROUND_TRIP_NS = 0.35  # from a calibration plane at the socket to the inside wall


@dataclass(frozen=True)
class Suspects:
    """Couplers that all fit the trace, with weights that sum to one."""

    geometry: Geometry  # as planned, but with the sockets that fit the trace best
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


class _Trial(NamedTuple):
    """Couplers with one kind of socket, each with its trace and its likelihood before the sweep."""

    geometry: Geometry
    inside_mm: Array
    length_mm: Array
    prior: Array
    s11: Array


class _Magnitudes(NamedTuple):
    measured: Array
    noise: float

    def fit(self, s11: Array) -> tuple[Array, Array]:
        """For each trace: what a cable in front would leave of it, and the mean square error."""
        size = np.abs(s11)
        clean = np.sqrt(np.maximum(self.measured**2 - self.noise**2, 0))  # noise fills a dip in
        echo = np.clip(size @ clean / (size**2).sum(axis=-1), _LEAST_ECHO, 1)
        seen = np.sqrt((echo[..., None] * size) ** 2 + self.noise**2)
        return echo, np.mean((seen - self.measured) ** 2, axis=-1)


def _wrong_parts(
    geometry: Geometry, freq_mhz: float, sweep_mhz: Array, magnitudes: _Magnitudes, kept: int
) -> _Trial:
    """Every inside size, each with the lengths that suit the magnitude best."""
    ratios = (geometry.inside_mm / geometry.rod_mm) ** np.exp(np.linspace(-0.36, 0.36, _SIZES))
    reach_mm = min(0.25 * quarter_wave_mm(freq_mhz), geometry.length_mm / 2)
    lengths_mm = geometry.length_mm + np.linspace(-reach_mm, reach_mm, _LENGTHS)
    insides_mm = geometry.rod_mm * ratios
    circuit = equivalent_circuit(geometry, inside_mm=insides_mm[:, None])
    ends = circuit.ends(sweep_mhz)

    def traces(lengths: Iterable[Values]) -> Array:
        return np.array([replace(circuit, length_mm=mm).s11(sweep_mhz, ends) for mm in lengths])

    rough = _COARSE * np.argmin(magnitudes.fit(traces(lengths_mm[::_COARSE]))[1], axis=0)
    span = max(kept // 2, _COARSE)
    near = np.clip(rough, span, _LENGTHS - 1 - span) + np.arange(-span, span + 1)[:, None]
    s11 = traces(lengths_mm[near, None])
    best = np.argsort(magnitudes.fit(s11)[1], axis=0)[:kept], np.arange(_SIZES)
    return _Trial(
        geometry,
        np.tile(insides_mm, kept),
        lengths_mm[near[best]].ravel(),
        np.full(kept * _SIZES, 1 / (_SIZES * _LENGTHS)),
        s11[best].reshape(kept * _SIZES, -1),
    )


def _wrong_back(geometry: Geometry, sweep_mhz: Array, prior: float) -> _Trial:
    steps = np.linspace(-1, 1, _NEAR_STEPS)
    across, along = (grid.ravel() for grid in np.meshgrid(steps, steps))
    inside_mm = geometry.inside_mm * (1 + _NEAR_SHARE * across)
    length_mm = geometry.length_mm + _NEAR_MM * along
    circuit = equivalent_circuit(
        geometry, inside_mm=inside_mm[:, None], length_mm=length_mm[:, None]
    )
    bell = np.exp(-2 * (across**2 + along**2))
    return _Trial(geometry, inside_mm, length_mm, prior * bell / bell.sum(), circuit.s11(sweep_mhz))


def diagnose(
    geometry: Geometry,
    freq_mhz: float,
    sweep_mhz: Array,
    values: Array,
    *,
    has_phase: bool,
    doubt: float,
    other_sockets: Sequence[Geometry] = (),
) -> Suspects:
    """`doubt` is the error in |S11| that no averaging removes: the model's and the instrument's."""
    noise = noise_level(values)
    stride = -(-len(values) // _MOST_POINTS)
    sweep_mhz, values = sweep_mhz[::stride], values[::stride]
    magnitudes, by_phase = _Magnitudes(np.abs(values), noise), has_phase and len(values) >= 8
    # With phase, the magnitude only narrows the lengths. Every size stays in, for that to judge.
    kept = _LENGTHS_KEPT if by_phase else 4 * _COARSE
    trials = [_wrong_parts(geometry, freq_mhz, sweep_mhz, magnitudes, kept)]
    trials += [_wrong_back(other, sweep_mhz, 1 / len(other_sockets)) for other in other_sockets]
    inside_mm, length_mm, prior, model = (
        np.concatenate([t[i] for t in trials]) for i in (1, 2, 3, 4)
    )
    echo, error = magnitudes.fit(model)
    if by_phase:
        weight = _phase_weight(model * echo[:, None], sweep_mhz, values, doubt)
    else:
        # A high and a low impedance differ little in magnitude, so small misfits prove nothing.
        weight = _likelihood(error, len(values), max(doubt, 0.004))
    weight = weight * prior * echo**4  # short cables are the commoner

    trial_of = np.repeat(np.arange(len(trials)), [len(trial.prior) for trial in trials])
    likeliest = int(np.argmax(np.bincount(trial_of, weight)))
    weight = np.where(trial_of == likeliest, weight, 0)
    best, likely = np.argmax(weight), weight > 1e-3 * weight.max()
    size = np.abs(model[best])
    margin_mhz = 0.02 * (sweep_mhz[-1] - sweep_mhz[0])
    return Suspects(
        geometry=trials[likeliest].geometry,
        inside_mm=inside_mm[likely],
        length_mm=length_mm[likely],
        weight=weight[likely] / weight[likely].sum(),
        misfit=float(np.sqrt(max(error.min() - noise**2, 0))),
        echo=float(echo[best]),
        depth=float(np.ptp(echo[best] * size)),
        dip_at_edge=not sweep_mhz[0] + margin_mhz
        < sweep_mhz[np.argmin(size)]
        < sweep_mhz[-1] - margin_mhz,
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
