"""The delays of cables, from their sweeps or from the frequencies of their dips."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from core.errors import InputError, located
from core.measure.echo import Echo, echo_of, longer_by_ns, unfolded
from core.measure.line_fit import Fit, fit_line, noise_of, with_impedance
from core.measure.sweep import Sweep
from core.physics.line import LIGHT_MM_MHZ
from core.text import one_line, quoted
from core.units import parse_any_frequency_mhz

End = Literal["open", "short"]

LIGHT_MM_NS = LIGHT_MM_MHZ / 1000
SURE = 2.5  # standard deviations
_ENOUGH_TURNS = 3.0  # over a sweep this wide, the plugs' ripple averages out of the echo's time
_LENGTH_SHARE = 0.005


@dataclass(frozen=True)
class Delay:
    name: str
    delay_ns: float  # one way
    lag_ns: float  # against the others of its set, more finely than the delays tell
    error_ns: float = 0.0
    lag_error_ns: float = 0.0
    longest_delay_ns: float | None = None  # that the frequency step can tell from a shorter one
    impedance_ohm: float | None = None
    warnings: tuple[str, ...] = ()
    is_in_doubt: bool = False  # quite another length fits too


class Expected(NamedTuple):
    """What is known of the cables beforehand."""

    impedances_ohm: Sequence[float] = ()
    delays_ns: Sequence[float] = ()  # roughly; the last one settles a frequency step's ambiguity

    def likely(self, delay_ns: float) -> float:
        near = (math.exp(-(((delay_ns / ns - 1) / 0.2) ** 2) / 2) for ns in self.delays_ns)
        return 0.01 + max(near, default=1.0)


class _Read(NamedTuple):
    delay: Delay
    echo: Echo
    fit: Fit | None  # where the delay is that of a fitted line


def _read(name: str, sweep: Sweep, expected: Expected) -> _Read:
    echo = echo_of(sweep.at_50_ohm() if sweep.has_phase else sweep)
    expected_ns = expected.delays_ns[-1] if expected.delays_ns else None
    folded_ns = unfolded(echo, expected_ns)[0].travel_ns - echo.travel_ns
    is_whole = echo.trips == 2 and np.abs(echo.values).max() > 0.3
    fit = fit_line(echo, expected.impedances_ohm, expected.likely, folded_ns) if is_whole else None
    impedance_ohm = fit.line.impedance_ohm if fit and fit.line.misfit < 0.15 else None
    inside = (
        echo.inside(fit.line.gamma)
        if fit and impedance_ohm and abs(fit.line.gamma) > 0.08
        else echo
    )
    fits_well = fit and fit.line.misfit < 2 * noise_of(inside) + 0.004
    if fit and (fits_well or (impedance_ohm and inside.turns < _ENOUGH_TURNS)):
        _, warnings = unfolded(
            replace(inside, travel_ns=2 * fit.line.delay_ns - folded_ns), expected_ns
        )
        delay_ns, error_ns = fit.line.delay_ns, fit.error_ns
        warnings += _doubts(fit)
    else:
        fit, (inside, warnings) = None, unfolded(inside, expected_ns)
        delay_ns, error_ns = (
            max(inside.travel_ns / inside.trips, 0.0),
            inside.error_ns / inside.trips,
        )
        if echo.trips == 2 and is_whole and inside.turns < 1:
            warnings.append(
                "It does not sweep as an open or a shorted cable does, "
                "so this cannot tell its length. Check the calibration and the far end."
            )
    if np.abs(echo.values).max() < 0.3:
        warnings.append("The echo is weak. Leave the far end open, or short it.")
    if SURE * error_ns > _LENGTH_SHARE * delay_ns:
        warnings.append("This sweep cannot tell the length within 0.5 %. Sweep a wider span.")
    longest_ns, in_doubt = echo.period_ns / echo.trips, bool(fit and fit.rival)
    delay = Delay(
        one_line(name),
        delay_ns,
        delay_ns,
        error_ns,
        error_ns,
        longest_ns,
        impedance_ohm,
        tuple(warnings),
        in_doubt,
    )
    return _Read(delay, echo if fit else inside, fit)


def _doubts(fit: Fit) -> list[str]:
    if fit.rival is None:
        return []
    end = "open" if fit.rival.end > 0 else "shorted"
    return [
        f"This sweep cannot tell it from {fit.rival.delay_ns:.2f} ns of {end} "
        f"{fit.rival.impedance_ohm:.0f} Ω cable. Name the cable, or sweep a wider span."
    ]


def delays_of(sweeps: Sequence[tuple[str, Sweep]], expected: Expected) -> list[Delay]:
    """Each named sweep is one cable, open or shorted at its far end, or measured through."""
    found = []
    for name, sweep in sweeps:
        with located(quoted(name)):
            found.append(_read(name, sweep, expected))
    fits = [read.fit for read in found if read.fit]
    if len(fits) < len(found):
        echoes = [
            read.echo.inside(read.fit.line.gamma) if read.fit else read.echo for read in found
        ]
        return [
            replace(read.delay, lag_ns=longer_by_ns(echo, echoes[0]), lag_error_ns=0.0)
            for read, echo in zip(found, echoes, strict=True)
        ]
    ohms = np.array([fit.line.impedance_ohm for fit in fits])
    weights = np.array([fit.impedance_error + 1e-6 for fit in fits]) ** -2
    shared_ohm = float(np.average(ohms, weights=weights))
    if any(
        abs(fit.line.impedance_ohm / shared_ohm - 1) > 3 * fit.impedance_error + 0.002
        for fit in fits
    ):
        return [read.delay for read in found]
    lags = [
        with_impedance(read.echo, fit.line, shared_ohm)
        for read, fit in zip(found, fits, strict=True)
    ]
    return [
        replace(read.delay, lag_ns=lag_ns, lag_error_ns=error_ns)
        for read, (lag_ns, error_ns) in zip(found, lags, strict=True)
    ]


def parse_dips_mhz(text: str) -> list[float]:
    """Such as `8.364 25.1 41.9`. A comma without a space after it is a decimal comma."""
    words = re.split(r"[;\s]+|,(?=\s)", re.sub(r"\s+(?=[kmg]hz)", "", text.strip(), flags=re.I))
    words = [word for word in words if word]
    either_way = [word for word in words if re.fullmatch(r"[12],\d{3}", word)]
    if words and either_way == words:
        point, whole = words[0].replace(",", "."), words[0].replace(",", "")
        raise InputError(f"{words[0]} may be {point} or {whole} MHz. Write it as one of those.")
    if any("," in word for word in words if word not in either_way):
        words = [word.replace(",", ".") for word in words]
    dips_mhz = sorted(map(parse_any_frequency_mhz, words))
    if not dips_mhz or len(set(dips_mhz)) < len(dips_mhz) or dips_mhz[0] < 0.01:
        raise InputError("Give each dip once, in MHz, as 8.364 25.1 41.9.")
    return dips_mhz


def _likeliest_quarters(dip_mhz: float, first: int, delays_ns: Sequence[float]) -> float:
    """How many quarter waves long the expected cable that best fits one dip is there."""
    fits = []
    for delay_ns in delays_ns:
        quarters = 4e-3 * dip_mhz * delay_ns
        count = first + 2 * max(round((quarters - first) / 2), 0)
        fits.append((abs(count / quarters - 1), count, quarters))
    misfit, count, quarters = min(fits)
    if any(other != count and off < max(0.1, 2 * misfit) for off, other, _ in fits):
        raise InputError(
            "That dip fits cables of two lengths in this build. Give the next dip too."
        )
    return quarters


def delay_of_dips(dips_mhz: Sequence[float], end: End, expected: Expected) -> Delay:
    """An open cable's impedance dips at odd quarter waves, and a shorted one's at half waves:
    f = n / 4τ, whatever its impedance. The spacing tells which n the first one has."""
    mhz, first, warnings = np.array(dips_mhz), 1 if end == "open" else 2, []
    steps = 2 * np.arange(len(mhz))
    if len(mhz) > 1:
        quarters = mhz[0] / np.polyfit(steps, mhz, 1)[0]
    elif expected.delays_ns:
        quarters = _likeliest_quarters(mhz[0], first, expected.delays_ns)
    else:
        quarters = first
        warnings.append(
            "A single dip is taken as the lowest there is. Give the next one to be sure."
        )
    counts = first + 2 * max(round((quarters - first) / 2), 0) + steps
    quarter_mhz = float(counts @ mhz / (counts @ counts))
    misfit = float(np.abs(mhz / counts / quarter_mhz - 1).max())
    is_in_doubt = len(mhz) > 1 and (misfit > 0.02 or abs(quarters - counts[0]) > 0.5)
    if is_in_doubt:
        other = "shorted" if end == "open" else "open"
        warnings.append(
            "These are not successive dips of a cable left "
            f"{'open' if end == 'open' else 'shorted'}, "
            f"so they cannot tell its length. Is one missing, or is the far end {other}?"
        )
    delay_ns = 250 / quarter_mhz
    return Delay("dips", delay_ns, delay_ns, warnings=tuple(warnings), is_in_doubt=is_in_doubt)
