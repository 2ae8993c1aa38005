"""What to sweep for a build, whether the calibration holds there, and whether a trace has moved."""

import math
from typing import Literal, NamedTuple

import numpy as np

from core.feed.build import Build
from core.instrument.nanovna import Span
from core.measure.sweep import Sweep
from core.physics.line import Array
from core.physics.response import return_loss_db

Standard = Literal["open", "load"]

_SHARE = 0.25  # either side of the frequency
_LEAST_DIRECTIVITY_DB, _MOST_DIRECTIVITY_DB = 25.0, 45.0  # no ordinary load shows more
_OPEN_ERROR = 0.05
_ADAPTER_NS = 0.4  # there and back
_DRIFT = 0.002  # of S


class Check(NamedTuple):
    passed: bool
    text: str
    directivity_db: float | None = None


def span_around(freq_mhz: float, longest_ns: float = 0.0) -> Span:
    """Its steps are fine enough to tell a cable twice as long as the longest."""
    low, high = math.floor(freq_mhz * (1 - _SHARE)), math.ceil(freq_mhz * (1 + _SHARE))
    high = min(high, 1500 if freq_mhz < 1450 else 2700)  # where the instruments end
    hundreds = math.ceil(4 * longest_ns * (high - low) / 1e5)
    return Span(low, high, 100 * max(hundreds, 1) + 1)


def span_for(build: Build) -> Span:
    delays_ns = [
        (cables.length_mm * cables.deg_per_mm + 360) / 0.36 / cables.freq_mhz
        for cables in build.feed.cable_sets
    ]
    return span_around(build.freq_mhz, max(delays_ns, default=0))


def check(standard: Standard, sweep: Sweep) -> Check:
    """Outside its calibrated span a NanoVNA goes wrong without a word, and this shows it."""
    s11, ghz = sweep.s[:, 0, 0], sweep.freq_hz / 1e9
    mend = f"Calibrate it from {1000 * ghz[0]:g} to {1000 * ghz[-1]:g} MHz."
    if standard == "load":
        db = min(math.floor(return_loss_db(np.quantile(np.abs(s11), 0.98))), _MOST_DIRECTIVITY_DB)
        if db < _LEAST_DIRECTIVITY_DB:
            return Check(
                False, f"It does not read as a load. If one is on: {mend}", db if db >= 10 else None
            )
        return Check(True, f"It reads as a load, so the directivity is {db:g} dB (measured).", db)
    delays_ns = np.linspace(-_ADAPTER_NS / 4, _ADAPTER_NS, 201)[:, None]
    error = np.quantile(np.abs(s11 - np.exp(-2j * np.pi * ghz * delays_ns)), 0.98, axis=1).min()
    if error > _OPEN_ERROR:
        return Check(False, f"It does not read as an open. If nothing is on: {mend}")
    return Check(True, "It reads as an open, all through the span.")


def has_moved(shown: Array | None, values: Array) -> bool:
    """By more than noise, which is what differs from one point to the next."""
    if shown is None or shown.shape != values.shape:
        return True
    change = values - shown
    noise = np.sqrt(np.mean(np.abs(np.diff(change, 4)) ** 2) / 70)
    return bool(np.sqrt(np.mean(np.abs(change) ** 2)) > math.hypot(1.5 * noise, _DRIFT))
