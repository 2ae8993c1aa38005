"""A form of one-row fields, with each mistake explained under its field.

All rows are painted, and one text box is laid over the row in hand: a widget for each field would
make a form several times slower to open.
"""

from collections.abc import Awaitable, Callable, Collection, Mapping, MutableMapping, Sequence
from dataclasses import dataclass, field

from textual.app import ComposeResult
from textual.geometry import Region
from textual.widget import Widget

from core.report.blocks import Line, shown, wrap
from core.text import MAX_NAME
from core.units import has_unit, is_bare_fraction
from tui.widgets.keys import key
from tui.widgets.painted import Painted, fitted
from tui.widgets.text_box import TextBox, on_one_row

_FIELD_WIDTH, _PROSE_WIDTH = 40, 76


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    hint: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)  # what is shown, by value
    default: str = ""  # shown faintly while the field is empty
    unit: str = ""  # put after a bare number
    prose: bool = False
    limit: int = MAX_NAME


class _Rows(Painted, can_focus=True):
    """It has the focus while the field in hand is a choice."""

    BINDINGS = [key("left", "turn(-1)", "Change", display="←→"), key("right", "turn(1)")]

    async def action_turn(self, by: int) -> None:
        assert isinstance(self.parent, Form)
        form, spec = self.parent, self.parent.current
        values = list(spec.choices)
        await form.choose(values[(values.index(form.values[spec.name]) + by) % len(values)])


class Form(Widget):
    """`typing` receives every keystroke's result, and is where a reopened form starts from."""

    BINDINGS = [
        key("down,tab", "move(1)", "Field", "Move between fields; also Tab", display="↑↓"),
        key("up,shift+tab", "move(-1)"),
    ]

    def __init__(
        self,
        fields: Sequence[Field],
        values: Mapping[str, str],
        typing: MutableMapping[str, str],
        ascii_only: bool,
        *,
        typed: Callable[[], None],
        changed: Callable[[], Awaitable[None]],
    ) -> None:
        super().__init__(classes="apart")
        self._typing, self._typed, self._changed = typing, typed, changed
        self.ascii_only, self._mistake = ascii_only, ("", "")
        self.fields, self._shown, self.current = (
            {f.name: f for f in fields},
            list(fields),
            fields[0],
        )
        self._entries = {f.name: typing.get(f.name, values.get(f.name, "")) for f in fields}
        for spec in fields:
            if spec.choices and self._entries[spec.name] not in spec.choices:
                self._entries[spec.name] = next(
                    v for v in (spec.default, *spec.choices) if v in spec.choices
                )
        self._faint = {f.name: f.default.removesuffix(f" {f.unit}") for f in fields}
        self._indent = max(len(self._label(spec)) for spec in fields) + 4
        self._rows, self._box = _Rows(self._paint, ascii_only), TextBox(ascii_only)
        self._seen, self._is_boxed = dict(self._entries), False

    def compose(self) -> ComposeResult:
        self._take(self.current)
        yield self._rows
        yield self._box

    def on_resize(self) -> None:
        self._place_box()

    def _label(self, spec: Field) -> str:
        return shown(spec.label + (f", {spec.unit}" if spec.unit else ""), self.ascii_only)

    def _room(self, spec: Field, width: int) -> int:
        return max(min(width - self._indent, _PROSE_WIDTH if spec.prose else _FIELD_WIDTH), 3)

    def _lines_of(self, spec: Field, width: int) -> list[Line]:
        here, entry, room = spec is self.current, self._entries[spec.name], self._room(spec, width)
        label = f"{'›' if here else ' '} {self._label(spec)}"
        row: Line = [(label.ljust(self._indent), "accent" if here else "")]
        if spec.choices:
            text = fitted(spec.choices[entry], room - 2, self.ascii_only).rstrip()
            row += [(text, "chosen" if here else ""), (" ›", "dim")]
        elif not here:
            text = fitted(on_one_row(entry) or self._faint[spec.name], room, self.ascii_only)
            row.append((text.rstrip(), "" if entry else "dim"))
        if self._mistake[0] != spec.name:
            return [row]
        mistake = wrap(shown(f"! {self._mistake[1]}", self.ascii_only), width - 2, "  ")
        notes: list[Line] = [[(f"  {line}", "bad")] for line in mistake]
        return [row, *notes]

    def _paint(self, width: int, height: int) -> list[Line]:
        return [line for spec in self._shown for line in self._lines_of(spec, width)]

    def _place_box(self) -> None:
        width, spec = self.size.width or self.app.size.width, self.current
        y = sum(
            len(self._lines_of(above, width)) for above in self._shown[: self._shown.index(spec)]
        )
        self._box.styles.offset, self._box.styles.width = (self._indent, y), self._room(spec, width)
        if self.is_mounted and self.virtual_size.height > self.size.height:
            row = Region(0, y, 1, len(self._lines_of(spec, width)))
            self.call_after_refresh(self.scroll_to_region, row, animate=False, force=True)

    def _take(self, spec: Field) -> None:
        """Make this the field in hand."""
        self._entries, self.current, box = self._texts(), spec, self._box
        self._is_boxed = box.display = box.can_focus = not spec.choices
        self._rows.can_focus = not self._is_boxed
        if self._is_boxed:
            box.prose, box.limit = spec.prose, spec.limit
            box.placeholder = shown(self._faint[spec.name], self.ascii_only)
            box.load(self._entries[spec.name])
        if self.is_mounted:
            self.screen.set_focus(box if self._is_boxed else self._rows, scroll_visible=False)
        self._place_box()
        self._rows.repaint()

    def _redraw(self) -> None:
        if self.is_mounted:
            self._place_box()
            self._rows.repaint()

    def _texts(self) -> dict[str, str]:
        return self._entries | ({self.current.name: self._box.answer} if self._is_boxed else {})

    @property
    def values(self) -> dict[str, str]:
        """A bare number gets its field's unit, so that it keeps its meaning if units change."""
        values = self._texts()
        for name, text in values.items():
            unit = self.fields[name].unit
            bare = text.strip() and not has_unit(text)
            bare = bare and not (unit == "mm" and is_bare_fraction(text))
            values[name] = f"{text.strip()} {unit}" if bare and unit in ("mm", "in") else text
        return values

    def _go_to(self, spec: Field) -> None:
        if self.is_mounted:
            self._take(spec)
        else:
            self.current = spec

    def show_only(self, names: Collection[str]) -> None:
        self._shown = [spec for spec in self.fields.values() if spec.name in names]
        if self.current not in self._shown:
            self._go_to(self._shown[0])
        self._redraw()

    def clear(self, names: Collection[str]) -> None:
        self._entries |= dict.fromkeys(names, "")
        if self._is_boxed and self.current.name in names:
            self._box.load("")
        self._redraw()

    def suggest(self, defaults: Mapping[str, str]) -> None:
        self._faint |= defaults
        if self._is_boxed:
            self._box.placeholder = shown(self._faint[self.current.name], self.ascii_only)
        self._redraw()

    def explain(self, name: str, mistake: str, *, go_there: bool = False) -> bool:
        """Show a mistake under its field, or with no text clear it. False if no field is that."""
        found = self.fields.get(name) in self._shown
        self._mistake = (name, mistake) if found else ("", "")
        if found and go_there:
            self._go_to(self.fields[name])
        self._redraw()
        return found

    @property
    def mistaken(self) -> str:
        return self._mistake[0]

    def forget_typing(self) -> None:
        for name in self.fields:
            self._typing.pop(name, None)

    async def choose(self, value: str) -> None:
        """For the field in hand."""
        self._entries[self.current.name] = value
        self._rows.repaint()
        await self._chosen()

    async def action_move(self, by: int) -> None:
        self._take(self._shown[(self._shown.index(self.current) + by) % len(self._shown)])
        if self._seen != self._texts():
            await self._chosen()

    async def _chosen(self) -> None:
        self._record()
        self._seen = self._texts()
        await self._changed()

    def _record(self) -> None:
        edits = {n: t for n, t in self._texts().items() if t != self._typing.get(n, self._seen[n])}
        if edits:
            self._typing.update(edits)
            self._typed()

    def on_input_changed(self) -> None:
        self._record()
