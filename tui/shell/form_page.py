"""A page that is a form, with room under it to show what the entries lead to."""

from collections.abc import Mapping, MutableMapping, Sequence

from textual import events
from textual.app import ComposeResult

from core.errors import InputError, QuarterwaveError
from core.report.blocks import Line
from tui.shell.dialogs import ChoicePage
from tui.shell.long_list import LONG, LongListPage
from tui.shell.page import Page
from tui.widgets.form import Field, Form
from tui.widgets.keys import key


class FormPage(Page):
    """Entries are tried on leaving a field, not on each character: that keeps typing cheap."""

    AUTO_FOCUS = "Form > *"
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
        return self.form.current.hint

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

    @property
    def _is_long_list(self) -> bool:
        return len(self.form.current.choices) > LONG

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "find" or self._is_long_list

    async def on_key(self, event: events.Key) -> None:
        """A letter that is no command can only be the start of a name."""
        if (event.character or "").isalnum() and self._is_long_list:
            await self.action_find(event.character)

    async def action_find(self, typed: str | None = "") -> None:
        form, spec = self.form, self.form.current
        now = form.values[spec.name]
        await self.open(
            LongListPage(self.session, spec.label, spec.choices, form.choose, now, typed)
        )

    async def action_list(self) -> None:
        form, spec = self.form, self.form.current
        if self._is_long_list:
            await self.action_find(None)
        elif spec.choices:
            now = form.values[spec.name]
            await self.open(
                ChoicePage(self.session, spec.label, spec.choices, form.choose, current=now)
            )
