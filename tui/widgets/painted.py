"""A widget that shows lines of plain spans. No text in it is ever read as markup."""

from collections.abc import Callable, Sequence

from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from core.report.blocks import Line, Tone, columns_wide, shown

Painter = Callable[[int, int], list[Line]]  # from a width and a height

# Of the 16 colours, these read on both black and white.
_STYLES: dict[Tone, Style] = {
    "": Style(),
    "dim": Style(dim=True),
    "strong": Style(bold=True),
    "accent": Style(color="cyan", bold=True),
    "good": Style(color="green", bold=True),
    "warn": Style(color="magenta"),
    "bad": Style(color="red", bold=True),
    "chosen": Style(reverse=True),
}


class Painted(Widget):
    """Only the rows that changed are sent again. A painter of automatic height is given 0."""

    ALLOW_SELECT = False

    def __init__(self, painter: Painter, ascii_only: bool, classes: str = "") -> None:
        super().__init__(classes=classes)
        self.painter, self.ascii_only = painter, ascii_only
        self._painted: tuple[Size, list[Line]] | None = None

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self.painter(width, 0))

    def _lines(self) -> list[Line]:
        if self._painted is None or self._painted[0] != self.size:
            self._painted = self.size, self.painter(*self.size)
        return self._painted[1]

    def repaint(self) -> None:
        before, self._painted = self._painted, None
        if before is None or not self.size.width:
            self.refresh(layout=True)
            return
        old, new = before[1], self._lines()
        if len(old) != len(new) and not self.has_class("fill"):
            self.refresh(layout=True)
            return
        for y in range(max(len(old), len(new))):
            if old[y : y + 1] != new[y : y + 1]:
                self.refresh(Region(0, y, self.size.width, 1))

    def render_line(self, y: int) -> Strip:
        lines = self._lines()
        spans = lines[y] if y < len(lines) else []
        strip = Strip(Segment(shown(t, self.ascii_only), _STYLES[tone]) for t, tone in spans)
        return strip.adjust_cell_length(self.size.width, _STYLES[""]).simplify()


def fitted(text: str, width: int, ascii_only: bool, *, right: bool = False) -> str:
    """Exactly `width` columns, cut short with a mark if need be."""
    text = shown(text, ascii_only).replace("\n", " ")
    if columns_wide(text) > width:
        text = text[: max(width - 1, 0)]
        while columns_wide(text) > max(width - 1, 0):
            text = text[:-1]
        text += "~" if ascii_only else "…"
    space = " " * (width - columns_wide(text))
    return space + text if right else text + space


def beside(left: Sequence[Line], right: Sequence[Line], left_width: int) -> list[Line]:
    lines = []
    for y in range(max(len(left), len(right))):
        line = list(left[y]) if y < len(left) else []
        used = sum(columns_wide(text) for text, _ in line)
        line.append((" " * (left_width - used), ""))
        lines.append(line + (right[y] if y < len(right) else []))
    return lines


def stacked(height: int, *parts: Sequence[Line]) -> list[Line]:
    """The first part, and each later one that fits whole, spaced out if there is room."""
    kept = [parts[0]]
    for part in parts[1:]:
        if part and sum(map(len, kept)) + len(part) <= height:
            kept.append(part)
    gap: list[Line] = [[]] if sum(map(len, kept)) + len(kept) - 1 <= height else []
    return [line for part in kept if part for line in (*gap, *part)][len(gap) :]
