"""The text shell of a NanoVNA: a command goes out, and its echo, its lines and a prompt
come back."""

import contextlib
import errno
import time
from collections import deque
from collections.abc import Iterator

import serial

from core.errors import InstrumentError
from core.text import quoted

USE_FILES = "Save the sweep as Touchstone, on its card or with its own program, and use the file."
BINARY_FAMILY = (
    f"That is a NanoVNA V2 or a LiteVNA, which gives a host no calibrated data. {USE_FILES}"
)

_PROMPT = b"ch> "
_PATIENCE_S, _POLL_S = 3.0, 0.05
_LONGEST_REPLY = 1_000_000
_KEPT = 150  # entries at each end of a transcript


class GarbledError(InstrumentError):
    """One reply was spoilt. The next may be sound."""


class Transcript:
    """All that was said, for a report. Of a long session the start and the end are kept."""

    def __init__(self) -> None:
        self._start, self._first, self._last = (
            time.monotonic(),
            list[str](),
            deque[str](maxlen=_KEPT),
        )

    def note(self, what: str, said: object) -> None:
        entries = self._first if len(self._first) < _KEPT else self._last
        entries.append(f"{time.monotonic() - self._start:9.3f} {what} {said!r}\n")

    def content(self) -> bytes:
        return "".join([*self._first, *self._last]).encode()


def _why_not_opened(device: str, error: OSError) -> str:
    if error.errno in (errno.EACCES, errno.EPERM):
        return (
            f"You may not open {quoted(device)}. Join its group with `sudo usermod -aG dialout "
            "$USER` (uucp on Arch), and log in again."
        )
    if error.errno in (errno.EBUSY, errno.EAGAIN):
        return (
            f"{quoted(device)} is busy. Close any other program that uses it. Just after it is "
            "plugged in, ModemManager may hold it: wait half a minute."
        )
    if error.errno in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return f"There is no device {quoted(device)}. Plug it in, switch it on, and check the name."
    return f"{quoted(device)} is not a serial port that can be opened. Check the name."


class Shell:
    def __init__(self, device: str, transcript: Transcript) -> None:
        self.device, self._transcript = device, transcript
        self._owed_until_s = 0.0  # while a reply is still to come
        transcript.note("open", device)
        try:
            self._port = serial.Serial(
                device, 115_200, timeout=_POLL_S, write_timeout=_PATIENCE_S, exclusive=True
            )
        except OSError as error:
            raise InstrumentError(_why_not_opened(device, error)) from None
        except ValueError:
            raise InstrumentError(f"{quoted(device)} is not a device's name.") from None

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._port.close()

    @contextlib.contextmanager
    def _plugged_in(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self._transcript.note("error", error)
            self._owed_until_s = 0.0
            raise InstrumentError(
                "The NanoVNA was unplugged, or has stopped. Plug it in again, and switch it off "
                "and on if its screen stands still."
            ) from None

    def _send(self, command: str) -> None:
        self._transcript.note("sent", command)
        with self._plugged_in():
            self._port.write(command.encode() + b"\r")  # some take a line feed for a second line

    def _read(self) -> bytes:
        with self._plugged_in():
            return self._port.read(self._port.in_waiting or 1)

    def _until_prompt(self, echo: bytes, patience_s: float) -> bytes | None:
        """What stands between the echo and the prompt. Whatever came before the echo is stale."""
        said, deadline_s = b"", time.monotonic() + (_PATIENCE_S if echo else patience_s)
        try:
            while time.monotonic() < deadline_s and len(said) < _LONGEST_REPLY and said != b"2":
                if more := self._read():
                    said += more
                    _, found, reply = said.partition(echo) if echo else (b"", b"yes", said)
                    if found and _PROMPT in reply:
                        return reply.partition(_PROMPT)[0]
                    # A sweep is silent after its echo, but a reply that has begun does not pause.
                    if found and echo:
                        deadline_s = time.monotonic() + (_PATIENCE_S if reply else patience_s)
        finally:
            self._transcript.note("got", said)
        if said == b"2":
            raise InstrumentError(BINARY_FAMILY)
        return None

    def wake(self) -> None:
        """A lone carriage return, which either family of instrument answers harmlessly."""
        for _ in range(2):
            self._send("")
            if self._until_prompt(b"", _PATIENCE_S) is not None:
                deadline_s = time.monotonic() + _PATIENCE_S
                while self._read() and time.monotonic() < deadline_s:
                    pass  # a banner, or a second prompt
                return
        raise InstrumentError(
            f"Nothing on {quoted(self.device)} answers as a NanoVNA does. Switch it off and on, "
            "and check that its connection is set to USB."
        )

    def ask(self, command: str, patience_s: float = _PATIENCE_S) -> list[str]:
        if self._owed_until_s:  # a command that is sent during a reply may be lost
            self._until_prompt(b"", self._owed_until_s - time.monotonic())
        self._owed_until_s = time.monotonic() + patience_s
        self._send(command)
        reply = self._until_prompt(command.encode() + b"\r\n", patience_s)
        self._owed_until_s = 0.0
        if reply is None:
            raise GarbledError(
                f"The NanoVNA's answer to {quoted(command)} did not come whole. Check the USB "
                "lead, and switch it off and on."
            )
        return [line.strip() for line in reply.decode("latin-1").split("\n") if line.strip()]
