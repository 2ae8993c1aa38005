"""What is stored with a build: one trace at 50 Ω, or the lengths of its cables."""

import datetime
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.errors import InputError
from core.measure.sweep import Sweep
from core.measure.trimming import MeasuredCable
from core.physics.line import Array
from core.records import new_uid
from core.text import MAX_NAME, one_line, quoted

Target = Literal["whole", "coupler", "branch"]  # the last two tell a tree's couplers apart

_NEAR_ENOUGH = 0.003  # a sweep that ends this share short of the frequency still reaches it


@dataclass(frozen=True)
class Measurement:
    uid: str
    kind: Literal["match", "meter", "through", "cables"]
    label: str
    date: str
    of: Target = "whole"
    port: int | None = None  # the antenna port of a through measurement
    directivity_db: float | None = None
    freq_hz: tuple[float, ...] = ()
    real: tuple[float, ...] = ()  # the magnitude, where there is no phase
    imaginary: tuple[float, ...] | None = None
    cables: tuple[MeasuredCable, ...] = ()

    def __post_init__(self) -> None:
        sizes = {len(self.freq_hz), len(self.real), len(self.imaginary or self.real)}
        if len(sizes) > 1 or not (self.cables if self.kind == "cables" else self.freq_hz):
            raise InputError(f"The measurement {quoted(self.label)} is incomplete.")

    @property
    def freq_mhz(self) -> Array:
        return np.asarray(np.array(self.freq_hz) / 1e6)

    def reaches(self, freq_mhz: float) -> bool:
        """Whether it says anything about this frequency, as a cable's delay always does."""
        if not self.freq_hz:
            return True
        nearest_mhz = min(max(freq_mhz, self.freq_hz[0] / 1e6), self.freq_hz[-1] / 1e6)
        return abs(nearest_mhz / freq_mhz - 1) <= _NEAR_ENOUGH

    @property
    def values(self) -> Array:
        return np.asarray(np.array(self.real) + 1j * np.array(self.imaginary or 0.0))


def _today() -> str:
    return datetime.date.today().isoformat()


def of_cables(cables: tuple[MeasuredCable, ...]) -> Measurement:
    return Measurement(new_uid(), "cables", "cables", _today(), cables=cables)


def traces(
    sweep: Sweep,
    label: str,
    of: Target = "whole",
    first_port: int = 1,
    directivity_db: float | None = None,
    *,
    meter: bool = False,
) -> list[Measurement]:
    """S11, and the transmission to each further port, counted from `first_port`."""
    sweep, found = sweep.at_50_ohm(), []
    for port in range(1, sweep.s.shape[1] + 1):
        values = sweep.from_port_1(port)
        if values is not None:
            values = np.round(values if sweep.has_phase else np.abs(values), 9)
            found.append(
                Measurement(
                    uid=new_uid(),
                    kind="meter" if meter else "match" if port == 1 else "through",
                    label=one_line(label)[:MAX_NAME],
                    date=_today(),
                    of=of,
                    port=first_port + port - 2 if port > 1 else None,
                    directivity_db=directivity_db,
                    freq_hz=tuple(sweep.freq_hz.tolist()),
                    real=tuple(values.real.tolist()),
                    imaginary=tuple(values.imag.tolist()) if sweep.has_phase else None,
                )
            )
    if not found:
        raise InputError(f"{quoted(label)} has neither S11 nor S21. Measure from the common port.")
    return found
