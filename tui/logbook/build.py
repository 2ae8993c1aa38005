"""One saved build."""

from textual.app import ComposeResult

from core.report import build_text
from tui.logbook.actions import BuildActions
from tui.shell.session import Session
from tui.widgets.build_view import BuildView
from tui.widgets.keys import key


class BuildPage(BuildActions):
    help_text = """
        This is the build as it was saved. Print its sheet for the bench, tick off the steps as you
        assemble it, and then measure it. To change a size, start a new design from it."""
    BINDINGS = [
        key("i", "in_full", "In full", "Every figure, tolerance and plot; or the summary again")
    ]

    def __init__(self, session: Session, id: int) -> None:
        super().__init__(session)
        self._build_id, self.view = id, BuildView(self.ascii_only)

    def build_id(self) -> int:
        return self._build_id

    def body(self) -> ComposeResult:
        yield self.view

    async def prepare(self) -> None:
        build = await self.fetch()
        self.heading, self.intro = build_text.title(build), build_text.headline(build)
        await self.view.show(build, self.unit)

    async def deleted(self, message: str) -> None:
        await self.close(message)

    async def action_in_full(self) -> None:
        await self.view.toggle()
