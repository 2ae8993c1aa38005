"""Text that scrolls."""

from collections.abc import Callable

from core.report.blocks import Line
from tui.widgets.keys import key
from tui.widgets.painted import Painted


class Reader(Painted, can_focus=True):
    BINDINGS = [
        key("up", "scroll_by(-1)", more="Scroll; also PgUp, PgDn, Space, Home, End", display="↑↓"),
        key("down", "scroll_by(1)"),
        key("pageup", "turn(-1)"),
        key("pagedown,space", "turn(1)"),
        key("home", "scroll_by(-1000000)"),
        key("end", "scroll_by(1000000)"),
    ]

    def __init__(self, write: Callable[[int], list[Line]], ascii_only: bool) -> None:
        super().__init__(self._paint, ascii_only, "fill")
        self._write, self._top = write, 0
        self._text: tuple[tuple[int, int], list[Line]] | None = None

    def rewrite(self) -> None:
        self._text = None
        self.repaint()

    def _paint(self, width: int, height: int) -> list[Line]:
        if self._text is None or self._text[0] != (width, height):
            self._text = (width, height), self._write(width)
        lines = self._text[1]
        self._top = max(0, min(self._top, len(lines) - height))
        below = len(lines) - self._top - height
        if below <= 0:
            return lines[self._top :]
        return [*lines[self._top : self._top + height - 1], [(f"↓ {below + 1} more lines", "dim")]]

    def action_scroll_by(self, rows: int) -> None:
        self._top += rows
        self.repaint()

    def action_turn(self, way: int) -> None:
        self.action_scroll_by(way * max(1, self.size.height - 2))
