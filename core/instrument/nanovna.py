"""Sweeping with the original NanoVNA, the -H, the -H4, and the -F models that have `scan`.

It sends nothing that sets, saves or clears a calibration, and gives the unit its own sweep back.
"""

import contextlib
import math
import re
from typing import NamedTuple

import numpy as np

from core.errors import InputError, InstrumentError
from core.instrument.shell import USE_FILES, GarbledError, Shell
from core.measure.sweep import Sweep
from core.physics.geometry import SYSTEM_OHM
from core.physics.line import Array
from core.text import one_line, quoted
from core.units import format_frequency

UNTRIED = "This has been tried on a stand-in only, and never on a real NanoVNA."
TINYSA = "That is a tinySA, a spectrum analyser, which cannot measure a match. Plug in a NanoVNA."
MOST_POINTS = 10_001

_BOTH_CHANNELS, _WITHOUT_OFFSETS = 0x07, 0x30  # bits of the mask of `scan`
_USUAL_POINTS, _FEWEST_POINTS = 101, 11  # in one scan, on every model
_LOWEST_MHZ, _USUAL_TOP_MHZ, _SETTABLE_MHZ = 0.01, 1500.0, 2700.0
_SLOWEST_HZ = 10  # bandwidth
_FIGURE = r"-?\d+(?:[.,]\d+)?(?:e[+-]?\d+)?"


class Span(NamedTuple):
    from_mhz: float
    to_mhz: float
    points: int = _USUAL_POINTS

    def __str__(self) -> str:
        return f"{self.from_mhz:g} to {self.to_mhz:g} MHz"


class Model(NamedTuple):
    name: str
    points: int  # in one scan
    top_mhz: float
    skips_offsets: bool  # its `scan` can leave out the electrical delay and the S21 offset
    reloads_calibration: bool


def _model(shell: Shell) -> Model:
    lines = shell.ask("info")
    info = "\n".join(lines)
    if "tinysa" in info.lower():
        raise InstrumentError(TINYSA)
    if info == "info?":  # early firmware
        commands = set(re.findall(r"\w+", " ".join(shell.ask("help"))))
        if commands >= {"cal", "sweep"} and "scan" not in commands:
            raise InstrumentError(
                f"This NanoVNA's firmware has no `scan`. Update it. Or: {USE_FILES}"
            )
        lines = ["NanoVNA"] if commands >= {"cal", "scan", "frequencies"} else lines
    if not re.search(r"nanovna|\bsv\d{4}", " ".join(lines), re.I):
        raise InstrumentError(f"{quoted(shell.device)} is not a NanoVNA: it says {quoted(info)}.")
    limit = re.search(r"\[p:(\d{2,4})\b", info)
    version = re.search(r"Version: *\D{0,20}(\d{1,3})\.(\d{1,3})", info)
    top = re.search(r"~ *(\d+(?:\.\d+)?) ?GHz", info)
    return Model(
        name=one_line(re.sub(r"^(Board|Model):", "", lines[0]))[:40],
        points=max(int(limit[1]), 2 * _FEWEST_POINTS) if limit else _USUAL_POINTS,
        top_mhz=1000 * float(top[1]) if top else _USUAL_TOP_MHZ,
        skips_offsets=bool(limit and version and (int(version[1]), int(version[2])) >= (1, 2)),
        reloads_calibration=not re.search("^(Board|Model):", info, re.M),
    )


def _figures(line: str, count: int) -> list[float] | None:
    """The unit's menu can turn its decimal points into commas."""
    words = line.split()
    if len(words) != count or not all(re.fullmatch(_FIGURE, word) for word in words):
        return None
    return [float(word.replace(",", ".")) for word in words]


class NanoVna:
    """Making one only asks questions. `close` undoes what sweeping does to the unit."""

    def __init__(self, shell: Shell) -> None:
        shell.wake()
        self._shell, self.model, self._has_swept = shell, _model(shell), False
        self._own_sweep = _figures("".join(shell.ask("sweep")), 3)
        if self._own_sweep is None:
            raise GarbledError("The NanoVNA does not say what it sweeps. Switch it off and on.")
        self._calibration = set(" ".join(shell.ask("cal")).split())
        bandwidth = re.search(r"\((\d+) ?Hz\)", " ".join(shell.ask("bandwidth")))
        self._point_s = 0.03 + 6 / max(int(bandwidth[1]) if bandwidth else _SLOWEST_HZ, 1)

    @property
    def is_calibrated(self) -> bool:
        """The flag can be switched on with no standards measured."""
        has = self._calibration.issuperset
        return has({"cal'ed"}) and (has({"Es", "Er"}) or has({"load", "open", "short"}))

    def cautions(self, span: Span, *, through: bool) -> list[str]:
        cautions = []
        if not self.is_calibrated:
            cautions.append(
                f"It is uncalibrated. Calibrate it over {span} before you cut anything."
            )
        elif through and not self._calibration & {"Et", "thru"}:
            cautions.append("Its calibration has no thru, so loss cannot be trusted.")
        if self.model.reloads_calibration:
            cautions.append(
                "Whenever this firmware sweeps, it goes back to the calibration last saved."
            )
        if span.to_mhz > self.model.top_mhz:
            top = format_frequency(self.model.top_mhz)
            cautions.append(f"Above {top} this model reads mostly noise.")
        return cautions

    def sweep(self, span: Span) -> Sweep:
        """S11 and S21, in as many scans as the unit needs."""
        top_mhz = max(self.model.top_mhz, _SETTABLE_MHZ)
        check_span(span)
        if span.to_mhz > top_mhz:
            raise InputError(f"This NanoVNA cannot sweep above {format_frequency(top_mhz)}.")
        stride = math.ceil((_FEWEST_POINTS - 1) / (span.points - 1))
        grid_hz = np.linspace(span.from_mhz, span.to_mhz, (span.points - 1) * stride + 1) * 1e6
        delay_ps = 0.0 if self.model.skips_offsets else self._delay_ps()
        segments = np.array_split(grid_hz, math.ceil(len(grid_hz) / self.model.points))
        rows = np.concatenate(list(map(self._scan, segments)))[::stride]
        s = np.full((len(rows), 2, 2), np.nan, complex)
        # The unit has multiplied both channels by exp(+jωτ).
        s[:, :, 0] = (rows[:, 1::2] + 1j * rows[:, 2::2]) * np.exp(
            -2j * np.pi * rows[:, :1] * delay_ps / 1e12
        )
        notes = [f"An electrical delay of {delay_ps:g} ps was taken out."] if delay_ps else []
        if np.abs(s[:, 0, 0]).max() > 1.25:
            notes.append("It shows more coming back than went in. Check the calibration.")
        return Sweep(rows[:, 0], s, (SYSTEM_OHM, SYSTEM_OHM), notes=tuple(notes))

    def _delay_ps(self) -> float:
        reply = "".join(self._shell.ask("edelay"))
        figures = [0.0] if reply == "edelay?" else _figures(reply, 1)
        if figures is None:
            raise GarbledError(f"The NanoVNA gives its electrical delay as {quoted(reply)}.")
        return figures[0]

    def _scan(self, grid_hz: Array) -> Array:
        mask = _BOTH_CHANNELS | (_WITHOUT_OFFSETS if self.model.skips_offsets else 0)
        self._has_swept, count = True, len(grid_hz)
        command = f"scan {grid_hz[0]:.0f} {grid_hz[-1]:.0f} {count} {mask}"
        lines = self._shell.ask(command, 15 + count * self._point_s)
        if lines == ["scan?"]:
            raise InstrumentError(
                f"This NanoVNA's firmware has no `scan`. Update it. Or: {USE_FILES}"
            )
        rows = [_figures(line, 5) for line in lines]
        for line, row, hz in zip(lines, rows, grid_hz, strict=False):
            if row is None or abs(row[0] - hz) > 3 + 1e-6 * hz or max(map(abs, row[1:])) > 100:
                raise GarbledError(
                    f"The NanoVNA's sweep is garbled or refused at {quoted(line)}. Check the USB "
                    "lead, and sweep again."
                )
        if len(rows) != count:
            raise GarbledError(f"The NanoVNA sent {len(rows)} points of {count}. Sweep again.")
        return np.array(rows)

    def close(self) -> None:
        """A scan leaves the unit paused, and on some firmware with our count of points."""
        restoring = ["sweep " + " ".join(f"{x:.0f}" for x in self._own_sweep or ()), "resume"]
        try:
            for command in restoring if self._has_swept else ():
                with contextlib.suppress(InstrumentError):
                    try:
                        self._shell.ask(command)
                    except GarbledError:
                        self._shell.ask(command)
        finally:
            self._shell.close()


def check_span(span: Span) -> None:
    if not _LOWEST_MHZ <= span.from_mhz < span.to_mhz < 1e5:
        raise InputError(
            f"A sweep from {span} is impossible. Give the lower first, from 10 kHz up."
        )
    if not 2 <= span.points <= MOST_POINTS:
        raise InputError(f"A sweep has 2 to {MOST_POINTS:,} points.")
    if (span.to_mhz - span.from_mhz) * 1e6 < 10 * max(span.points, _FEWEST_POINTS):
        raise InputError("The points would be under 10 Hz apart. Give fewer, or a wider span.")
