"""A list that is too long to look through, with a search by name."""

import contextlib
import re
from collections.abc import Awaitable, Callable, Mapping

from textual import events
from textual.app import ComposeResult

from core.errors import InputError
from tui.shell.searching import Searching
from tui.shell.session import Session
from tui.widgets.keys import key
from tui.widgets.picker import Column, Picker

LONG = 12  # choices


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


class LongListPage(Searching):
    """It opens in the search field if that has `typed` text, even none. Enter there takes a lone
    match at once."""

    clears_on_escape = True
    BINDINGS = [key("enter", "enter", "Choose"), key("slash", "type", "Find", "Find by name")]

    def __init__(
        self,
        session: Session,
        heading: str,
        choices: Mapping[str, str],
        chosen: Callable[[str], Awaitable[None]],
        current: str,
        typed: str | None = None,
    ) -> None:
        super().__init__(session)
        self.heading, self.choices, self._chosen, self._typed = heading, choices, chosen, typed
        self.current, self.search = current, self.search_row("Find", "part of its name")
        self.picker = Picker(
            [Column("", choices.__getitem__)],
            self.ascii_only,
            empty="No name holds that.",
            classes="fill apart",
        )

    def body(self) -> ComposeResult:
        yield self.search
        yield self.picker

    def on_mount(self) -> None:
        if self._typed is not None:
            self.box.load(self._typed)
            self.action_type()

    def on_key(self, event: events.Key) -> None:
        if not self.is_typing and (event.character or "").isalnum():
            self.box.load(event.character or "")
            self.action_type()

    async def prepare(self) -> None:
        words = list(map(_letters, self.box.value.split()))
        names = [name for name in self.choices if all(word in _letters(name) for word in words)]
        names.sort(key=lambda name: not words or _letters(name) != "".join(words))
        with contextlib.suppress(InputError):  # a cable has other spellings, as in the commands
            meant = self.session.plan.catalog.cable(self.box.value).name
            if meant in self.choices:
                names = [meant, *(name for name in names if name != meant)]
        self.picker.show(
            names, names.index(self.current) if self.current in names and not words else 0
        )

    async def searched(self) -> None:
        await self.prepare()
        if len(self.picker.rows) == 1:
            await self.open_row()

    async def open_row(self) -> None:
        if self.picker.current is not None:
            await self.close()
            await self._chosen(self.picker.current)
