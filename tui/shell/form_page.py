"""A page that is a form, with room under it to show what the entries lead to."""

from collections.abc import Mapping, MutableMapping, Sequence

from textual import events
from textual.app import ComposeResult

from core.errors import InputError, QuarterwaveError
from core.report.blocks import Line
from tui.shell.dialogs import ChoicePage
from tui.shell.long_list import LONG, LongListPage
from tui.shell.page import Page
from tui.widgets.form import Chooser, Field, Form
from tui.widgets.keys import key


class FormPage(Page):
    """Entries are tried on leaving a field, not on each character: that keeps typing cheap."""

    AUTO_FOCUS = "TextBox, Chooser"
    BINDINGS = [
        key("enter", "submit", "Done"),
        key("space", "list", more="List all the choices of this field"),
        key("slash", "find", "Find", "Find one of this field's choices by its name"),
    ]
    form: Form

    def make_form(
        self, fields: Sequence[Field], values: Mapping[str, str], typing: MutableMapping[str, str]
    ) -> None:
        self.form = Form(
            fields, values, typing, self.ascii_only, typed=self.typed, changed=self.try_out
        )

    def scratch(self, name: str) -> dict[str, str]:
        return self.session.scratch.setdefault(name, {})

    def body(self) -> ComposeResult:
        yield self.form
        yield self.painted(self.paint_outcome, "fill apart")

    def paint_outcome(self, width: int, height: int) -> list[Line]:
        return []

    def hint(self) -> str:
        return self.form.current.spec.hint if self.form.current else ""

    def typed(self) -> None:
        """After each character."""

    async def preview(self, values: dict[str, str]) -> None:
        """Work out what these entries would give, or raise an InputError."""

    async def submit(self, values: dict[str, str]) -> None:
        raise NotImplementedError

    async def try_out(self) -> None:
        try:
            await self.preview(self.form.values)
        except InputError as error:
            if not self.form.explain(error.field, str(error)):
                super().complain(error)
        else:
            self.form.explain("", "")
        if self.is_mounted:
            self.repaint()

    def complain(self, error: QuarterwaveError) -> None:
        if not self.form.explain(getattr(error, "field", ""), str(error), go_there=True):
            super().complain(error)

    async def action_submit(self) -> None:
        await self.submit(self.form.values)

    def _long_list(self) -> Chooser | None:
        editor = self.form.current
        return editor if isinstance(editor, Chooser) and len(editor.spec.choices) > LONG else None

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "find" or self._long_list() is not None

    async def on_key(self, event: events.Key) -> None:
        """A letter that is no command can only be the start of a name."""
        if (event.character or "").isalnum():
            await self.action_find(event.character)

    async def action_find(self, typed: str | None = "") -> None:
        if editor := self._long_list():
            label, choices = editor.spec.label, editor.spec.choices
            await self.open(
                LongListPage(self.session, label, choices, editor.choose, editor.answer, typed)
            )

    async def action_list(self) -> None:
        editor = self.form.current
        if self._long_list():
            await self.action_find(None)
        elif isinstance(editor, Chooser):
            spec = editor.spec
            page = ChoicePage(
                self.session, spec.label, spec.choices, editor.choose, current=editor.answer
            )
            await self.open(page)
