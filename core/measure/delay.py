"""A cable's delay from its sweep, and how to trim a set of cables alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.errors import InputError, located
from core.measure.sweep import Sweep
from core.physics.line import LIGHT_MM_MHZ, Array
from core.text import one_line, quoted

LIGHT_MM_NS = LIGHT_MM_MHZ / 1000
_USUAL_LONGEST_NS = 50.0  # about 10 m of cable


@dataclass(frozen=True)
class MeasuredCable:
    name: str
    delay_ns: float  # one way
    longest_delay_ns: float  # that the sweep's frequency step can tell from a shorter one
    velocity_factor: float | None
    length_mm: float | None
    phase_error_deg: float | None  # how far it lags the shortest of the set
    trim_mm: float | None
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class _Echo:
    freq_ghz: Array
    values: Array
    trips: int  # 2 for a reflection, 1 for a transmission
    travel_ns: float
    period_ns: float  # travel times this far apart give the same sweep
    error_ns: float

    def phasor(self, freq_ghz: float) -> complex:
        """The echo at one frequency, averaged over the whole sweep."""
        turn = np.exp(2j * np.pi * (self.freq_ghz - freq_ghz) * self.travel_ns)
        return complex(np.mean(self.values * turn))


def strongest_echo_ns(freq_ghz: Array, values: Array, step_ghz: float) -> float:
    """The peak of |Σ S(f) e^(j2πft)|, the time-domain response. Unlike the slope of the phase, it
    is not pulled by the plugs' reflections when a lossy cable's echo is weak."""
    slots = np.round((freq_ghz - freq_ghz[0]) / step_ghz).astype(int)
    size = 8 * (int(slots[-1]) + 1)
    spectrum = np.zeros(size, complex)
    np.add.at(spectrum, slots, values)
    width_ns = 1 / (size * step_ghz)
    peak = int(np.argmax(np.abs(np.fft.ifft(spectrum))))
    time_ns = (peak - size if peak > size - 3 else peak) * width_ns
    for _ in range(6):
        times_ns = time_ns + np.linspace(-width_ns, width_ns, 9)
        heights = [abs(np.exp(2j * np.pi * t * freq_ghz) @ values) for t in times_ns]
        time_ns, width_ns = float(times_ns[np.argmax(heights)]), width_ns / 4
    return time_ns


def _echo(sweep: Sweep) -> _Echo:
    s11, s21 = sweep.from_port_1(1), sweep.from_port_1(2)
    through = s21 is not None and (s11 is None or np.abs(s21).mean() > np.abs(s11).mean())
    values = s21 if through else s11
    if values is None or not sweep.has_phase:
        raise InputError("A delay needs the phase of S11 or S21. Export the sweep as Touchstone.")
    freq_ghz = sweep.freq_hz / 1e9
    steps = np.diff(np.unique(freq_ghz))
    if len(steps) < 4:
        raise InputError("A delay needs five frequencies or more. Sweep 101 points.")
    span_ghz = float(steps.sum())
    step_ghz = span_ghz / round(span_ghz / max(np.quantile(steps, 0.2), span_ghz / 2e5))
    travel_ns = strongest_echo_ns(freq_ghz, values, step_ghz)
    level = values * np.exp(2j * np.pi * freq_ghz * travel_ns)
    scatter = np.std(np.angle(level * level.mean().conj()))
    error_ns = float(scatter / (2 * np.pi * np.std(freq_ghz) * math.sqrt(len(values))))
    return _Echo(freq_ghz, values, 1 if through else 2, travel_ns, 1 / step_ghz, error_ns)


def _longer_by_ns(echo: _Echo, other: _Echo) -> float:
    """One way. The echo times give it roughly, and their phases then give it finely."""
    rough_ns = echo.travel_ns - other.travel_ns
    if echo.trips != other.trips:
        return echo.travel_ns / echo.trips - other.travel_ns / other.trips
    middle_ghz = float(echo.freq_ghz.mean() + other.freq_ghz.mean()) / 2
    turns = -np.angle(echo.phasor(middle_ghz) / (other.phasor(middle_ghz) or 1)) / (2 * np.pi)
    # One may be open and the other shorted, half a turn apart, if the sweeps can tell that.
    sure = math.hypot(echo.error_ns, other.error_ns) * middle_ghz < 0.05
    step = 0.5 if sure and echo.trips == 2 else 1.0
    turns += step * round((rough_ns * middle_ghz - turns) / step)
    return float(turns / middle_ghz / echo.trips)


def _unfolded(echo: _Echo, expected_ns: float | None) -> tuple[_Echo, list[str]]:
    """A cable too long for the frequency step looks shorter than it is."""
    longest_ns = echo.period_ns / echo.trips
    mend = "Sweep more points, or a narrower span."
    if expected_ns is not None:
        folds = max(0, round((expected_ns - echo.travel_ns / echo.trips) / longest_ns))
        if not folds and expected_ns < 0.8 * longest_ns:
            return echo, []
        warning = f"The frequency step makes the length ambiguous, so the one given decides. {mend}"
        return replace(echo, travel_ns=echo.travel_ns + folds * echo.period_ns), [warning]
    # Carried back to zero frequency, a true echo from an open or a short has no phase.
    at_zero = echo.phasor(0.0)
    doubt_rad = 0.35 + 8 * np.pi * echo.error_ns * float(echo.freq_ghz.mean())
    folded = abs(np.angle(at_zero**2)) / 2 > doubt_rad and abs(at_zero) > 0.5
    # An echo that is weaker than even RG-174 would leave it has come from further away.
    thin_coax_db = 0.2 * echo.travel_ns * math.sqrt(echo.freq_ghz.mean() / 0.432)
    lost_db = -20 * math.log10(max(float(np.abs(echo.values).mean()), 1e-9))
    folded = folded or thin_coax_db + 0.6 < lost_db < 10
    if folded or longest_ns < _USUAL_LONGEST_NS or echo.travel_ns > 0.8 * echo.period_ns:
        return echo, [
            f"The frequency step makes the length ambiguous: a cable longer by {longest_ns:.1f} ns "
            f"would look the same. {mend}"
        ]
    return echo, []


def measure_cables(
    sweeps: Sequence[tuple[str, Sweep]],
    freq_mhz: float | None = None,
    length_mm: float | None = None,
    velocity_factor: float | None = None,
    about_mm: float | None = None,
) -> tuple[MeasuredCable, ...]:
    """Each named sweep is one cable, open or shorted at its far end, or measured through.

    With `length_mm`, the velocity factor is length / (c · delay). Otherwise the one given turns
    delays into millimetres. `freq_mhz` is where phase errors are wanted. A rough length,
    `about_mm`, only settles an ambiguous delay.
    """
    about_mm = length_mm or about_mm
    expected_ns = about_mm / LIGHT_MM_NS / (velocity_factor or 0.75) if about_mm else None
    found = []
    for name, sweep in sweeps:
        with located(quoted(name)):
            found.append(_unfolded(_echo(sweep), expected_ns))
    lags_ns = [_longer_by_ns(echo, found[0][0]) for echo, _ in found]
    cables = []
    for (name, _), (echo, warnings), lag_ns in zip(sweeps, found, lags_ns, strict=True):
        delay_ns, lag_ns = max(echo.travel_ns / echo.trips, 0.0), lag_ns - min(lags_ns)
        factor = length_mm / LIGHT_MM_NS / delay_ns if length_mm and delay_ns else velocity_factor
        if factor and not 0.55 <= factor <= 0.95:
            warnings.append(
                f"No usual coax has a velocity factor of {factor:.2f}. Check the length."
            )
        if np.abs(echo.values).max() < 0.3:
            warnings.append("The echo is weak. Leave the far end open, or short it.")
        if echo.error_ns > 0.02 * abs(echo.travel_ns):
            warnings.append("The delay is uncertain by over 2 %. Sweep a wider span.")
        if expected_ns and not length_mm and abs(delay_ns / expected_ns - 1) > 0.1:
            warnings.append("It is over 10 % from the planned length. Is it the right file?")
        in_set = len(sweeps) > 1
        cables.append(
            MeasuredCable(
                name=one_line(name),
                delay_ns=delay_ns,
                longest_delay_ns=echo.period_ns / echo.trips,
                velocity_factor=factor,
                length_mm=delay_ns * LIGHT_MM_NS * factor if factor else None,
                phase_error_deg=0.36 * freq_mhz * lag_ns if freq_mhz and in_set else None,
                trim_mm=lag_ns * LIGHT_MM_NS * factor if factor and in_set else None,
                warnings=tuple(warnings),
            )
        )
    return tuple(cables)
