"""A form of one-row fields, with each mistake explained under its field."""

from collections.abc import Awaitable, Callable, Collection, Mapping, MutableMapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widget import Widget
from textual.widgets import Input

from core.report.blocks import Line, shown, wrap
from core.text import MAX_NAME, printable
from core.units import has_unit, is_bare_fraction
from tui.widgets.keys import key
from tui.widgets.painted import Painted, fitted

_LINE_BREAK = "¶"  # how a field of one row holds notes of several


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


class TextBox(Input):
    def __init__(self, spec: Field, value: str, ascii_only: bool) -> None:
        super().__init__(
            printable(value).replace("\n", _LINE_BREAK).replace("\t", " "),
            placeholder=shown(spec.default.removesuffix(f" {spec.unit}"), ascii_only),
            compact=True,
            select_on_focus=False,
            classes=("-prose" if spec.prose else ""),
        )
        self.spec, self._given = spec, (self.value, value)
        self.cursor_blink = False  # it would send 1.7 kB a second

    @property
    def answer(self) -> str:
        untouched, given = self._given
        return given if self.value == untouched else self.value.replace(_LINE_BREAK, "\n")

    def on_mount(self) -> None:
        self.cursor_position = len(self.value)

    def check_consume_key(self, key: str, character: str | None) -> bool:
        if key == "question_mark":
            return self.spec.prose  # in a number it can only mean help
        return key == "slash" or super().check_consume_key(key, character)

    def _on_paste(self, event: events.Paste) -> None:
        event.prevent_default().stop()
        text = printable(event.text).strip("\n").replace("\t", " ")
        self.insert_text_at_cursor(text.replace("\n", _LINE_BREAK)[: self.spec.limit + 1])


class Chooser(Painted, can_focus=True):
    BINDINGS = [
        key("left", "turn(-1)", "Change", display="←→"),
        key("right", "turn(1)"),
    ]

    def __init__(
        self, spec: Field, value: str, ascii_only: bool, changed: Callable[[], Awaitable[None]]
    ) -> None:
        super().__init__(self._paint, ascii_only)
        self.spec, self._changed = spec, changed
        self.answer = next(v for v in (value, spec.default, *spec.choices) if v in spec.choices)

    def _paint(self, width: int, height: int) -> list[Line]:
        text = fitted(self.spec.choices[self.answer], width - 2, self.ascii_only).rstrip()
        return [[(text, "chosen" if self.screen.focused is self else ""), (" ›", "dim")]]

    async def choose(self, value: str) -> None:
        self.answer = value
        self.repaint()
        await self._changed()

    async def action_turn(self, by: int) -> None:
        values = list(self.spec.choices)
        await self.choose(values[(values.index(self.answer) + by) % len(values)])


class FormRow(Widget):
    pass


class Form(Vertical):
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
        self.editors: dict[str, TextBox | Chooser] = {}
        self._rows: dict[str, tuple[FormRow, Painted]] = {}
        self._indent = max(len(self._label(spec)) for spec in fields) + 4
        for spec in fields:
            value = typing.get(spec.name, values.get(spec.name, ""))
            editor = (
                Chooser(spec, value, ascii_only, self._chosen)
                if spec.choices
                else TextBox(spec, value, ascii_only)
            )
            label = Painted(partial(self._paint_label, spec), ascii_only)
            label.styles.width = self._indent
            note = Painted(partial(self._paint_mistake, spec.name), ascii_only)
            self.editors[spec.name], self._rows[spec.name] = editor, (FormRow(label, editor), note)
        self._seen = self._texts()

    def compose(self) -> ComposeResult:
        for row_and_note in self._rows.values():
            yield from row_and_note

    def _label(self, spec: Field) -> str:
        return shown(spec.label + (f", {spec.unit}" if spec.unit else ""), self.ascii_only)

    def _paint_label(self, spec: Field, width: int, height: int) -> list[Line]:
        here = self.screen.focused is self.editors[spec.name]
        return [[(f"{'›' if here else ' '} {self._label(spec)}", "accent" if here else "")]]

    def _paint_mistake(self, name: str, width: int, height: int) -> list[Line]:
        if self._mistake[0] != name:
            return []
        text = shown(f"! {self._mistake[1]}", self.ascii_only)
        return [[(f"  {line}", "bad")] for line in wrap(text, width - 2, "  ")]

    def _shown(self) -> list[TextBox | Chooser]:
        return [editor for name, editor in self.editors.items() if self._rows[name][0].display]

    def _texts(self) -> dict[str, str]:
        return {name: editor.answer for name, editor in self.editors.items()}

    @property
    def values(self) -> dict[str, str]:
        """A bare number gets its field's unit, so that it keeps its meaning if units change."""
        values = self._texts()
        for name, text in values.items():
            unit = self.editors[name].spec.unit
            bare = text.strip() and not has_unit(text)
            bare = bare and not (unit == "mm" and is_bare_fraction(text))
            values[name] = f"{text.strip()} {unit}" if bare and unit in ("mm", "in") else text
        return values

    @property
    def current(self) -> TextBox | Chooser | None:
        return next((e for e in self.editors.values() if e is self.screen.focused), None)

    def show_only(self, names: Collection[str]) -> None:
        for name, (row, _) in self._rows.items():
            row.display = name in names

    def clear(self, names: Collection[str]) -> None:
        for name in names:
            if isinstance(editor := self.editors[name], TextBox):
                editor.value = ""

    def suggest(self, defaults: Mapping[str, str]) -> None:
        for name, text in defaults.items():
            if isinstance(editor := self.editors.get(name), TextBox):
                editor.placeholder = shown(text, self.ascii_only)

    def explain(self, name: str, mistake: str, *, go_there: bool = False) -> bool:
        """Show a mistake under its field, or with no text clear it. False if no field is that."""
        found = name in self.editors and self._rows[name][0].display
        self._mistake = (name, mistake) if found else ("", "")
        for _, note in self._rows.values():
            note.repaint()
        if found and go_there:
            self._focus(self.editors[name])
        return found

    @property
    def mistaken(self) -> str:
        return self._mistake[0]

    def forget_typing(self) -> None:
        for name in self.editors:
            self._typing.pop(name, None)

    def _focus(self, editor: TextBox | Chooser) -> None:
        self.screen.set_focus(editor)
        for painted in self.query(Painted):
            painted.repaint()

    async def action_move(self, by: int) -> None:
        editors, current = self._shown(), self.current
        self._focus(editors[(editors.index(current) + by) % len(editors) if current else 0])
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
