"""Run a program on a real pty and read its screen: for the tests, the benchmark and screenshots."""

import codecs
import contextlib
import fcntl
import os
import re
import select
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path
from typing import Self

import pyte

QUARTERWAVE = str(Path(sys.executable).with_name("quarterwave"))
ENTER, ESCAPE, UP, DOWN, RIGHT, LEFT = "\r", "\x1b", "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D"
# Queries and keyboard modes, which pyte would print.
_UNKNOWN = re.compile(r"\x1b\[(?:[<>]\d*u|\?\d+\$p)")


class Terminal:
    def __init__(
        self,
        command: list[str],
        env: dict[str, str] | None = None,
        size: tuple[int, int] = (80, 24),
        *,
        ahead: str = "",
        controlling: bool = True,
        cwd: str | None = None,
    ) -> None:
        """`ahead` is typed before the program starts. Unless the pty is its `controlling`
        terminal, the program gets no SIGHUP when that closes."""
        self.master, slave = os.openpty()
        self.screen = pyte.Screen(*size)
        self.stream, self.output = pyte.Stream(self.screen), b""
        self._decode = codecs.getincrementaldecoder("utf-8")("replace").decode
        self.resize(*size)
        self.send(ahead)
        unwanted = ("LC_", "NO_COLOR", "COLUMNS", "LINES", "COLORTERM", "QUARTERWAVE")
        base = {k: v for k, v in os.environ.items() if not k.startswith(unwanted)}
        self.started = time.perf_counter()
        self.process = subprocess.Popen(
            command,
            stdin=slave,
            stdout=slave,
            stderr=slave,
            cwd=cwd,
            env={**base, "TERM": "xterm-256color", "LANG": "C.UTF-8", **(env or {})},
            start_new_session=True,
            preexec_fn=(lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0)) if controlling else None,
        )
        os.close(slave)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        self.hang_up()

    def hang_up(self) -> None:
        if self.master is not None:
            os.close(self.master)
        self.master = None

    def resize(self, columns: int, rows: int) -> None:
        self.screen.resize(rows, columns)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))

    def send(self, keys: str | bytes) -> None:
        os.write(self.master, keys.encode() if isinstance(keys, str) else keys)

    def read(self, wait_s: float) -> int:
        """The count of bytes that came within the time."""
        data = b""
        if select.select([self.master], [], [], wait_s)[0]:
            with contextlib.suppress(OSError):  # the program has ended
                data = os.read(self.master, 65536)
        self.output += data
        text = _UNKNOWN.sub("", self._decode(data))
        # pyte knows no faint text, so that travels as italic.
        self.stream.feed(re.sub(r"(\x1b\[(?:1;)?)2(?=[;\d]*m)(?!\d)", r"\g<1>3", text))
        return len(data)

    def drain(self, quiet_s: float = 0.4) -> int:
        """Read until nothing more comes, and count the bytes."""
        total = 0
        while count := self.read(quiet_s):
            total += count
        return total

    def sent_in(self, seconds: float) -> int:
        deadline, total = time.monotonic() + seconds, 0
        while time.monotonic() < deadline:
            total += self.read(0.05)
        return total

    @property
    def text(self) -> str:
        return "\n".join(self.screen.display)

    def expect(self, words: str, timeout_s: float = 60) -> None:
        deadline = time.monotonic() + timeout_s
        while words not in self.text:
            ended = not self.read(0.05) and self.process.poll() is not None
            if ended or time.monotonic() > deadline:
                raise AssertionError(f"{words!r} did not appear on:\n{self.text}")

    def press(self, keys: str | bytes, then: str) -> None:
        self.send(keys)
        self.expect(then)
