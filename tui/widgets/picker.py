"""A table to pick a row from. Only the rows in view are formatted, so a long one is as quick."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Generic, TypeVar

from core.report.blocks import Line, columns_wide, shown, wrap
from tui.widgets.keys import key
from tui.widgets.painted import Painted, fitted

Row = TypeVar("Row")

_SAMPLE = 40  # rows from each end that set the widths of the columns


@dataclass(frozen=True)
class Column(Generic[Row]):
    title: str
    text: Callable[[Row], str]
    _: KW_ONLY
    numeric: bool = False
    from_width: int = 0  # left out in a narrower window


class Picker(Painted, Generic[Row], can_focus=True):
    BINDINGS = [
        key("up", "move(-1)", more="Move in the list; also PgUp, PgDn, Home, End", display="↑↓"),
        key("down", "move(1)"),
        key("pageup", "page(-1)"),
        key("pagedown", "page(1)"),
        key("home", "move(-1000000000)"),
        key("end", "move(1000000000)"),
    ]

    def __init__(
        self,
        columns: Sequence[Column[Row]],
        ascii_only: bool,
        *,
        moved: Callable[[], Awaitable[None]] | None = None,
        empty: str = "Nothing here.",
        classes: str = "",
    ) -> None:
        super().__init__(self._paint, ascii_only, classes)
        self.columns, self.empty, self._moved = columns, empty, moved
        self.rows: Sequence[Row] = ()
        self.index = self._top = 0

    @property
    def current(self) -> Row | None:
        return self.rows[self.index] if self.rows else None

    def show(self, rows: Sequence[Row], index: int | None = None) -> None:
        resized = len(rows) != len(self.rows)
        self.rows = rows
        self.index = max(0, min(self.index if index is None else index, len(rows) - 1))
        self.repaint()
        if resized:
            self.refresh(layout=True)

    async def action_move(self, by: int) -> None:
        before = self.index
        self.show(self.rows, self.index + by)
        if self._moved and self.index != before:
            await self._moved()

    async def action_page(self, way: int) -> None:
        await self.action_move(way * max(1, self.size.height - 2))

    def _widths(self, columns: list[Column[Row]], width: int) -> list[int]:
        sample = [*self.rows[:_SAMPLE], *self.rows[-_SAMPLE:], *self.rows[self._top :][:_SAMPLE]]
        widths = [
            max(columns_wide(shown(t, self.ascii_only)) for t in (c.title, *map(c.text, sample)))
            for c in columns
        ]
        while sum(widths) + 2 * len(widths) + 3 > width and max(widths) > 3:
            widths[widths.index(max(widths))] -= 1
        return widths

    def _paint(self, width: int, height: int) -> list[Line]:
        if not self.rows:
            return [[(text, "dim")] for text in wrap(self.empty, width)]
        columns = [column for column in self.columns if width >= column.from_width]
        titled = any(column.title for column in columns)
        room = max(1, height - 1 if titled else height) if height else len(self.rows[:100])
        if height:
            self._top = min(max(self._top, self.index - room + 1), self.index)
            self._top = max(0, min(self._top, len(self.rows) - room))
        widths = self._widths(columns, width)

        def row_text(cells: list[str]) -> str:
            cut = zip(cells, widths, columns, strict=True)
            return "  ".join(fitted(t, w, self.ascii_only, right=c.numeric) for t, w, c in cut)

        lines: list[Line] = (
            [[("  " + row_text([c.title for c in columns]), "dim")]] if titled else []
        )
        last = min(self._top + room, len(self.rows)) - 1
        for index in range(self._top, last + 1):
            text = row_text([column.text(self.rows[index]) for column in columns])
            more = (
                "↑" if index == self._top > 0 else "↓" if index == last < len(self.rows) - 1 else ""
            )
            chosen = index == self.index
            lines.append(
                [
                    (f"{'›' if chosen else ' '} {text} ", "chosen" if chosen else ""),
                    (" " + more, "accent"),
                ]
            )
        return lines
