"""The impedance, delay and loss of an open or shorted cable, fitted to its sweep together.

    S11 = (Γ + E) / (1 + Γ E)        Γ = (Z₀ − 50) / (Z₀ + 50)        E = ± exp(−2α√f − j4πfτ)

That is the line equation (Pozar) seen from 50 Ω. On a narrow sweep several lines fit about as well,
such as 3λ/4 of 50 Ω left open and λ/2 of 75 Ω shorted. So each is weighed by how well it fits and
by how usual it is, and the fit says whether one stands out.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from core.measure.echo import Echo
from core.physics.geometry import SYSTEM_OHM
from core.physics.line import Array

# Impedance, how far real cable strays from it, and how often it is met. The vague ones fill in.
_KINDS = (
    (50, 0.025, 0.65),
    (75, 0.025, 0.3),
    (93, 0.025, 0.02),
    (35, 0.03, 0.02),
    *((ohm, 0.12, 0.002) for ohm in (25, 42, 61, 115)),
)
_NAMED, _SHORTED = 300.0, 0.4  # how much likelier a named impedance is; and a short than an open
_CALIBRATION, _LEAST_NOISE = 0.0007, 1e-4  # errors in S11 that no averaging removes
_MOST_POINTS, _RIVAL_SHARE = 600, 0.02


class Line(NamedTuple):
    delay_ns: float  # one way
    impedance_ohm: float
    loss_np: float  # one way, at the middle of the sweep
    end: int  # +1 is open, and −1 shorted
    misfit: float  # r.m.s. in S11
    covariance: Array  # of delay and log impedance, for noise of 1

    @property
    def gamma(self) -> float:
        return (self.impedance_ohm - SYSTEM_OHM) / (self.impedance_ohm + SYSTEM_OHM)


class Fit(NamedTuple):
    line: Line
    error_ns: float  # one standard deviation
    impedance_error: float  # as a share
    rival: Line | None  # another length that the sweep allows too


class _Prior(NamedTuple):
    ohm: float
    spread: float


def _refined(echo: Echo, start: Line, prior: _Prior, noise: float) -> Line:
    """Gauss-Newton steps in delay, log impedance and loss."""
    stride = -(-len(echo.values) // _MOST_POINTS)
    freq_ghz, values = echo.freq_ghz[::stride], echo.values[::stride]
    root = np.sqrt(freq_ghz / freq_ghz.mean())
    x = np.array([start.delay_ns, math.log(start.impedance_ohm / SYSTEM_OHM), start.loss_np])
    pull = np.diag([1e-12, (noise / prior.spread) ** 2 + 1e-14, 1e-9])
    aim = np.array([x[0], math.log(prior.ohm / SYSTEM_OHM), x[2]])
    limits = np.array([0.06 / freq_ghz.mean(), 0.2, 0.3])
    for _ in range(12):
        gamma, wave = (
            math.tanh(x[1] / 2),
            start.end * np.exp(-2 * x[2] * root - 4j * np.pi * freq_ghz * x[0]),
        )
        below = 1 + gamma * wave
        error, by_wave = values - (gamma + wave) / below, (1 - gamma**2) * wave / below**2
        by_impedance = (1 - wave**2) / below**2 * (1 - gamma**2) / 2
        slopes = np.array([-4j * np.pi * freq_ghz * by_wave, by_impedance, -2 * root * by_wave])
        normal = (slopes @ slopes.conj().T).real + pull
        step = np.linalg.solve(normal, (slopes.conj() @ error).real + pull @ (aim - x))
        size = np.abs(step / limits).max()
        if size < 1e-6:
            break
        x += step / max(size, 1)
        x[2] = min(max(x[2], -0.05), 3)
    misfit = float(np.sqrt(np.mean(np.abs(error) ** 2)))
    return Line(
        x[0], SYSTEM_OHM * math.exp(x[1]), x[2], start.end, misfit, np.linalg.inv(normal)[:2, :2]
    )


def _starts(echo: Echo, ohm: float, folded_ns: float) -> list[Line]:
    """The three lines nearest the echo's own delay whose phase is that of an open or a short."""
    inside = echo.inside((ohm - SYSTEM_OHM) / (ohm + SYSTEM_OHM))
    middle_ghz = float(echo.freq_ghz.mean())
    phasor = inside.phasor(middle_ghz)
    lag = -float(np.angle(phasor)) / (2 * math.pi)
    nearest = round(2 * ((inside.travel_ns + folded_ns) * middle_ghz - lag))
    loss_np = -math.log(min(max(abs(phasor), 1e-3), 1)) / 2
    return [
        Line(
            (lag + halves / 2) / middle_ghz / 2,
            ohm,
            loss_np,
            -1 if halves % 2 else 1,
            0,
            np.zeros(0),
        )
        for halves in (nearest - 1, nearest, nearest + 1)
        if lag + halves / 2 > 0
    ]


def noise_of(echo: Echo) -> float:
    """In each of the real and the imaginary part, from the scatter between neighbouring points."""
    level = echo.values * np.exp(2j * np.pi * echo.freq_ghz * echo.travel_ns)
    return max(float(np.median(np.abs(np.diff(level, 4)))) / 9.85, _LEAST_NOISE)


def fit_line(
    echo: Echo,
    named_ohms: Sequence[float],
    likely: Callable[[float], float],
    folded_ns: float = 0.0,
) -> Fit | None:
    """`likely` weighs a delay by what else is known. `folded_ns` of the trip is hidden by
    the step."""
    kinds = [*_KINDS, *((ohm, 0.025, _NAMED) for ohm in set(named_ohms))]
    starts = {ohm: _starts(echo, ohm, folded_ns) for ohm in {ohm for ohm, _, _ in kinds}}
    noise = noise_of(echo)
    tried = [
        (_refined(echo, start, _Prior(ohm, spread), noise), _Prior(ohm, spread), often)
        for ohm, spread, often in kinds
        for start in starts[ohm]
    ]
    tried = [trial for trial in tried if trial[0].delay_ns > 0]
    if not tried:
        return None
    least, points = min(line.misfit for line, _, _ in tried), min(len(echo.values), _MOST_POINTS)
    # What the best line leaves unexplained beyond the noise does not average away.
    doubt = least**2 / points + _CALIBRATION**2 + max(least**2 - 2.6 * noise**2, 0) / 4

    def log_weight(line: Line, prior: _Prior, often: float) -> float:
        strayed = math.log(line.impedance_ohm / prior.ohm) / prior.spread
        narrowed = min(noise * math.sqrt(abs(line.covariance[1, 1])) / prior.spread, 1)
        usual = (
            often * max(narrowed, 1e-6) * likely(line.delay_ns) * (1 if line.end > 0 else _SHORTED)
        )
        return math.log(usual) - strayed**2 / 2 - (line.misfit**2 - least**2) / doubt

    weights = np.array([log_weight(*trial) for trial in tried])
    shares = np.exp(weights - weights.max())
    best, prior, _ = tried[int(np.argmax(shares))]
    # The scatter about the best line is a better measure of the noise than the first guess.
    noise = max(best.misfit / math.sqrt(2), _LEAST_NOISE)
    best = _refined(echo, best, prior, noise)
    error_ns, impedance_error = noise * np.sqrt(np.abs(best.covariance.diagonal()))
    apart = np.array([abs(line.delay_ns - best.delay_ns) for line, _, _ in tried]) > max(
        4 * error_ns, 0.005 * best.delay_ns
    )
    is_rivalled = shares[apart].sum() > _RIVAL_SHARE * shares.sum()
    rival = tried[int(np.argmax(np.where(apart, shares, 0)))][0] if is_rivalled else None
    return Fit(best, float(error_ns), float(impedance_error), rival)


def with_impedance(echo: Echo, line: Line, ohm: float) -> tuple[float, float]:
    """The delay and its error once the impedance is known, as it is among cables of one reel."""
    noise = max(line.misfit / math.sqrt(2), _LEAST_NOISE)
    fixed = _refined(echo, line._replace(impedance_ohm=ohm), _Prior(ohm, 1e-6), noise)
    return fixed.delay_ns, noise * math.sqrt(abs(fixed.covariance[0, 0]))
