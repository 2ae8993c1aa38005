"""A list with a search field above it."""

from dataclasses import replace

from textual.binding import Binding
from textual.widget import Widget

from tui.shell.page import Page
from tui.widgets.keys import key
from tui.widgets.text_box import TextBox


class Searching(Page):
    """The search runs on Enter: redrawing a list for each character is slow on a poor link."""

    AUTO_FOCUS = "Picker"
    BINDINGS = [key("enter", "enter", "Open"), key("slash", "type", "Search")]
    box: TextBox
    clears_on_escape = False

    def described_keys(self) -> list[Binding]:
        keys = super().described_keys()
        return [
            replace(b, description="Go") if b.action == "enter" and self.is_typing else b
            for b in keys
        ]

    def search_row(self, label: str, example: str) -> Widget:
        self.box = TextBox(self.ascii_only, example)
        caption = self.painted(
            lambda width, height: [[(label, "accent" if self.is_typing else "")]]
        )
        caption.styles.width = len(label) + 2
        return Widget(caption, self.box, classes="search")

    async def searched(self) -> None:
        await self.prepare()

    async def open_row(self) -> None:
        raise NotImplementedError

    def _focus_on(self, selector: str) -> None:
        self.set_focus(self.query_one(selector))
        self.repaint()

    def action_type(self) -> None:
        self._focus_on("TextBox")

    async def action_enter(self) -> None:
        if not self.is_typing:
            await self.open_row()
            return
        self._focus_on("Picker")
        await self.searched()

    async def action_back(self) -> None:
        if self.is_typing:
            self._focus_on("Picker")
        elif self.box.value and self.clears_on_escape:
            self.box.value = ""
            await self.prepare()
        else:
            await super().action_back()
