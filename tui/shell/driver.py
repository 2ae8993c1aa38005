"""Textual's terminal driver, made safe for a poor link."""

import codecs
import io
import os
import re
import select
import sys
import time

from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver

from core.text import printable, to_ascii

_ESCAPE_PATIENCE_S = 0.25  # lag can split an arrow key's bytes; a lone Escape waits this long
_LATE_TAIL_S = 2.0
_PASTE_START, _PASTE_END = "\x1b[200~", "\x1b[201~"
_KITTY_KEYS = re.compile(r"\x1b\[[<>]\d*u")
_TAIL = re.compile(rb"\[([A-DHFZ]|\d+~)")
_UNFINISHED = re.compile(rb"\x1b(\[[\d;]*|O)?\Z")


class RemoteDriver(LinuxDriver):
    ascii_only = False

    def is_silent(self) -> bool:
        return False

    def hung_up(self) -> None:
        """Called from the input thread when the terminal has gone."""

    def start_application_mode(self) -> None:
        assert isinstance(sys.__stdout__, io.TextIOWrapper)
        sys.__stdout__.reconfigure(encoding="utf-8", errors="replace")
        self._file = sys.__stdout__  # Textual's choice, stderr, may have been redirected
        super().start_application_mode()  # type: ignore[no-untyped-call]

    def write(self, data: str) -> None:
        if self.is_silent():
            return  # nobody drains the writer's queue any more, so it would block
        if _KITTY_KEYS.fullmatch(data):
            return  # that mode breaks ssh's `~.`, and outlives a dropped link
        if self.ascii_only and not data.isascii():
            data = "".join(to_ascii(character)[:1] for character in data)  # typed text
        super().write(data)

    def _read(self, wait_s: float) -> bytes:
        if not select.select([self.fileno], [], [], wait_s)[0]:
            return b""
        if data := os.read(self.fileno, 4096):
            return data
        raise OSError("the terminal is gone")

    def run_input_thread(self) -> None:
        parser = XTermParser(debug=False)
        decode = codecs.getincrementaldecoder("utf-8")("replace").decode
        escaped_at, pasting = -_LATE_TAIL_S, False
        try:
            while not self.exit_event.is_set():
                data = self._read(0.1)
                while _UNFINISHED.search(data) and (more := self._read(_ESCAPE_PATIENCE_S)):
                    data += more
                if _TAIL.match(data) and time.monotonic() - escaped_at < _LATE_TAIL_S:
                    data = b"\x1b" + data  # too late to undo the Escape, but it must not be typed
                if data.endswith(b"\x1b"):
                    escaped_at = time.monotonic()
                text = ""
                for piece in re.split(r"(\x1b\[20[01]~)", decode(data)):
                    if piece in (_PASTE_START, _PASTE_END):
                        pasting = piece == _PASTE_START
                    elif pasting:
                        piece = printable(piece)
                    else:  # an Escape that no sequence follows is a key of its own, and not Alt
                        piece = re.sub(r"\x1b(?![\[O])", "\x1b[27u", piece)
                    text += piece
                # An Enter typed before start-up has been turned into a line feed.
                text = text.replace("\r\n", "\r").replace("\n", "\r")
                for event in (*(parser.feed(text) if text else ()), *parser.tick()):
                    self.process_message(event)
        except OSError:
            self.hung_up()
