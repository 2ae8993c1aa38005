"""From a file's bytes, or from readings typed in, to a sweep."""

import re
from dataclasses import replace

import numpy as np

from core.errors import InputError, located
from core.files.decoding import decode
from core.measure.formats.analyser_csv import read_analyser_csv
from core.measure.formats.touchstone import is_option_line, read_touchstone
from core.measure.sweep import Sweep
from core.physics.geometry import SYSTEM_OHM
from core.text import quoted
from core.units import parse_frequency_mhz, parse_number

LIMIT_MB = 20
_FILLER = 1.001e-5
_NOISY_GAMMA = 1.25  # an uncalibrated open may read this far over 1


def read_sweep(content: bytes, name: str = "") -> Sweep:
    """Touchstone or CSV, told apart by what it holds. The points come back in order."""
    with located(quoted(name) if name else "The sweep"):
        lines = decode(content).text.split("\n")
        if not any(line.strip() for line in lines):
            raise InputError("The file is empty. Export the sweep again.")
        head = [line for line in lines[:5000] if line.lstrip()[:1] not in ("", "!")][:20]
        marked = any(is_option_line(line) or "[version]" in line.lower() for line in head)
        if marked or re.search(r"\.([syz]\d+p|ts)$", name.lower()):
            sweep = read_touchstone(lines, name)
        else:
            sweep = read_analyser_csv(lines)
    # No instrument reads −100 dB throughout: that, or zero, stands for "not measured".
    fillers = np.abs(sweep.s).max(axis=0) <= _FILLER
    sweep, notes = replace(sweep, s=np.where(fillers, np.nan, sweep.s)), list(sweep.notes)
    if (np.diff(sweep.freq_hz) < 0).any():
        notes.append("Its points were out of order, and have been sorted.")
    s11 = sweep.from_port_1(1)
    if s11 is None:
        notes.append("It has no S11, so it says nothing about the match.")
    elif np.abs(s11).max() > _NOISY_GAMMA:
        notes.append("It shows more coming back than went in. Check the calibration.")
    return _sorted(replace(sweep, notes=tuple(notes)))


def _sorted(sweep: Sweep) -> Sweep:
    order = np.argsort(sweep.freq_hz, kind="stable")
    return replace(sweep, freq_hz=np.round(sweep.freq_hz[order], 4), s=sweep.s[order])


def parse_swr_readings(text: str) -> Sweep:
    """Readings from an SWR meter, as `430=1.2 432=1.15 435=1.3`."""
    readings = []
    for word in re.split(r"[;\s]+|,(?=\s|[\d.]+[=:])", re.sub(r"\s*[=:]\s*", "=", text).strip()):
        freq, _, swr = word.partition("=")
        if word and not swr:
            raise InputError(f"{quoted(word)} is not a reading. Write MHz=SWR, like 432=1.15.")
        if word:
            ratio = parse_number(swr.removesuffix("=1"), "SWR", 1, 100)
            readings.append((parse_frequency_mhz(freq) * 1e6, (ratio - 1) / (ratio + 1)))
    if not readings:
        raise InputError("There are no readings. Write them like 430=1.2 432=1.15 435=1.3.")
    freq_hz, gamma = np.array(readings).T
    return _sorted(Sweep(freq_hz, gamma.reshape(-1, 1, 1) + 0j, (SYSTEM_OHM,), has_phase=False))
