"""A stand-in for a NanoVNA on a pty, for the tests and for trying the live screens.

    python tools/stand_in.py [MODEL]

It follows the published firmware sources and recordings, and has never been held beside an
instrument. Run alone, it prints its port; type a length in mm to put that much RG-213 on it.
"""

import contextlib
import os
import re
import select
import sys
import threading
import time
import tty
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

Thing = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]  # from Hz to S11 and S21


class Firmware(NamedTuple):
    info: str | None
    version: str
    points: int
    family: str  # D (DiSlord and hugen79), T (ttrftech) or F
    cal: str = "load isoln Es Er Et cal'ed "
    has_scan: bool = True


def _dislord(board: str, points: int) -> Firmware:
    info = f"Board: {board}\r\nVersion: 1.2.40 [p:{points}, IF:12k, ADC:384k, Lcd:480x320]"
    return Firmware(info, "1.2.40", points, "D")


MODELS = {
    "original": Firmware(
        "NanoVNA\r\n2016-2020 Copyright @edy555\r\nVersion: 0.8.0", "0.8.0", 101, "T"
    ),
    "H": _dislord("NanoVNA-H", 101),
    "H4": _dislord("NanoVNA-H 4", 401),
    "F V2": Firmware(
        "Model:        NanoVNA-F_V2\r\nFrequency:    50k ~ 3GHz",
        "0.3.0",
        201,
        "F",
        "load open short thru cal'ed ",
    ),
    "F": Firmware(None, "", 101, "F", has_scan=False),
    "tinySA": Firmware("tinySA v0.3\r\nVersion: tinySA_v1.4", "tinySA_v1.4", 290, "D"),
    "V2": Firmware(None, "", 0, "binary"),
}


def cable(mm: float, factor: float = 0.66, ohm: float = 50) -> Thing:
    """Open at its far end. A length of zero is the bare port."""

    def measure(hz: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        per_mm = 8e-6 * np.sqrt(hz / 144e6) + 2j * np.pi * hz / 299_792_458e3 / factor
        admittance = np.tanh(per_mm * mm) * 50 / ohm
        return (1 - admittance) / (1 + admittance), 0 * hz

    return measure


def fixed(s11: complex, s21: complex = 0) -> Thing:
    return lambda hz: (s11 + 0 * hz, s21 + 0 * hz)


def _whole(word: str) -> int:
    """As the firmware reads one: it stops at the first character that is no digit."""
    return int(re.match(r"0x[\da-f]+|0b[01]+|\d*", word)[0] or "0", 0)


class StandIn:
    def __init__(self, model: str = "H4", thing: Thing | None = None) -> None:
        self.firmware, self.thing = MODELS[model], thing or cable(0)
        self.own_sweep, self.is_paused, self.cal = (
            [50_000, 900_000_000, 101],
            False,
            self.firmware.cal,
        )
        self.delay_ps, self.s21_offset_db, self.separator = 0.0, 0.0, "."
        self.noise, self.scan_s, self.calibrated_hz = 0.0003, 0.02, (0, 1e10)
        self.spoil: Callable[[str], str] = lambda reply: reply  # of a scan
        self.heard: list[str] = []
        self._rng, self._ending = np.random.default_rng(14), False
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        self.device = os.ttyname(self._slave)
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.unplug()

    def unplug(self) -> None:
        if not self._ending:
            self._ending = True
            self._thread.join()
            os.close(self._master)
            os.close(self._slave)

    def _say(self, text: str) -> None:
        """It blocks while the host does not read, as the real one does."""
        data = text.encode("latin-1")
        while data and not self._ending:
            if select.select([], [self._master], [], 0.02)[1]:
                data = data[os.write(self._master, data) :]

    def _typed(self) -> str:
        ready = select.select([self._master], [], [], 0.02)[0]
        return os.read(self._master, 4096).decode("latin-1") if ready else ""

    def _serve(self) -> None:
        line, family = "", self.firmware.family
        banner = "\r\nNanoVNA Shell\r\nch> " if family == "D" else ""
        while not self._ending:
            for character in self._typed():
                self._say(banner)
                banner = ""
                if family == "binary":
                    self.heard.append(character)
                    self._say("2" * (character == "\r"))
                elif character == "\r" or (character == "\n" and family == "F"):
                    self._say("\r\n")
                    self.heard += [line] if line else []
                    self._say((self._run(*line.split()) if line.strip() else "") + "ch> ")
                    line = ""
                elif character >= " " and len(line) < (47 if family == "T" else 63):
                    line += character
                    self._say(character)

    def _figure(self, value: float) -> str:
        return f"{value:.{6 if self.firmware.family == 'F' else 9}f}".replace(".", self.separator)

    def _run(self, command: str, *words: str) -> str:
        firmware = self.firmware
        if command == "scan" and firmware.has_scan:
            return self.spoil(self._scan(*map(_whole, words)))
        if command in ("pause", "resume"):
            self.is_paused = command == "pause"
            return ""
        if command == "sweep" and words:
            count = 2 if firmware.family == "T" else 3
            self.own_sweep[: len(words[:count])] = map(_whole, words[:count])
            return ""
        if command == "cal" and words:
            self.cal = "changed"
            return ""
        scan = "scan " if firmware.has_scan else ""
        said = {
            "info": firmware.info,
            "version": firmware.version,
            "help": f"Commands: help {scan}sweep frequencies data cal pause resume edelay",
            "sweep": " ".join(map(str, self.own_sweep)),
            "edelay": self._figure(self.delay_ps),
            "bandwidth": "bandwidth 3 (1000Hz)" if firmware.family == "D" else None,
        }.get(command)
        return (self.cal if command == "cal" else said or f"{command}?") + "\r\n"

    def _scan(self, start: int, stop: int, points: int = 101, mask: int = 0) -> str:
        family, limit = self.firmware.family, self.firmware.points
        if not 0 < start <= stop:
            return "frequency range is invalid\r\n"
        if not (11 if family == "F" else 1) <= points <= limit:
            return f"sweep points exceeds range {'11 -' if family == 'F' else ''}{limit}\r\n"
        self.is_paused = True
        self.own_sweep[2] = points if family == "D" else self.own_sweep[2]
        hz = np.round(np.linspace(start, stop, points))
        waves = np.array(self.thing(hz), complex)
        deadline = time.monotonic() + self.scan_s
        while time.monotonic() < deadline and not self._ending:
            self._typed()  # what is sent during a sweep is lost
        # Outside the calibrated span the last error terms are used, and the leak shows.
        waves[0] += 0.4 * (hz - np.clip(hz, *self.calibrated_hz)) / hz.mean()
        waves += self.noise * self._rng.normal(size=(2, points, 2)).view(complex)[..., 0]
        if not (family == "D" and mask & 0x10):
            waves *= np.exp(2j * np.pi * hz * self.delay_ps / 1e12)
        if family == "D" and not mask & 0x20:
            waves[1] *= 10 ** (self.s21_offset_db / 20)
        columns = [[f"{value:.0f}" for value in hz]] if mask & 1 else []
        for bit, wave in zip((2, 4), waves, strict=True):
            columns += [map(self._figure, part) for part in (wave.real, wave.imag) if mask & bit]
        return "".join(" ".join(row) + " \r\n" for row in zip(*columns, strict=True))


if __name__ == "__main__":
    with StandIn(*sys.argv[1:2]) as unit:
        print(f"quarterwave --device {unit.device}")
        for typed in sys.stdin:
            with contextlib.suppress(ValueError):
                unit.thing = cable(float(typed))
