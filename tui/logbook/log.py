"""The list of saved builds."""

from textual.app import ComposeResult

from core.log.builds import Entry
from core.text import counted
from core.units import format_return_loss
from tui.logbook.actions import BuildActions
from tui.logbook.build import BuildPage
from tui.shell.searching import Searching
from tui.shell.session import Session
from tui.widgets.keys import key
from tui.widgets.picker import Column, Picker

_COLUMNS = [
    Column[Entry]("Id", lambda e: str(e.id), numeric=True),
    Column[Entry]("Name", lambda e: e.name),
    Column[Entry]("MHz", lambda e: f"{e.freq_mhz:.1f}", numeric=True),
    Column[Entry]("Ways", lambda e: str(e.antennas), numeric=True),
    Column[Entry](
        "Predicted", lambda e: format_return_loss(e.return_loss_db), numeric=True, from_width=90
    ),
    Column[Entry]("Status", lambda e: e.status),
    Column[Entry]("Builder", lambda e: e.builder, from_width=100),
    Column[Entry]("Date", lambda e: e.date, from_width=70),
]
_OF_LIVE_BUILDS = ("sheet", "assemble", "measure", "edit", "design_again", "delete")


class LogPage(Searching, BuildActions):
    help_text = """
        Your saved builds, newest first. A search finds those that hold all of its words, in the
        name, builder, notes, status, date, band, parts or cable.

        A deleted build is only hidden. Press x to see those, and r to bring one back."""
    clears_on_escape = True
    BINDINGS = [
        key("x", "show_deleted", "Deleted", "Show the deleted builds, or the others again"),
        key("r", "restore", "Restore"),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.bin = False
        self.search = self.search_row("Search", "press /, type words, then Enter")
        self.picker = Picker(_COLUMNS, self.ascii_only, classes="fill apart")

    def body(self) -> ComposeResult:
        yield self.search
        yield self.picker

    async def prepare(self) -> None:
        log, words = self.session.context.log, self.box.value
        entries = await self.off_loop(lambda: log.entries(words, deleted=self.bin))
        self.heading = f"Log: {counted(len(entries), 'deleted build' if self.bin else 'build')}"
        self.picker.empty = (
            "Nothing holds those words. Esc clears the search."
            if words
            else ""
            if self.bin
            else "Nothing saved yet. Esc goes back to the wizard."
        )
        self.picker.show(entries[::-1])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "restore" or action in _OF_LIVE_BUILDS:
            return bool(self.picker.rows) and self.bin == (action == "restore")
        return True

    def build_id(self) -> int | None:
        return self.picker.current.id if self.picker.current else None

    async def open_row(self) -> None:
        if self.bin:
            self.tell("Press r to restore it first.", "warn")
        elif id := self.build_id():
            await self.open(BuildPage(self.session, id))

    async def deleted(self, message: str) -> None:
        await self.prepare()
        self.tell(message)

    async def action_show_deleted(self) -> None:
        self.bin = not self.bin
        await self.prepare()

    async def action_restore(self) -> None:
        id = self.build_id() or 0
        await self.off_loop(lambda: self.session.context.log.set_deleted(id, deleted=False))
        await self.action_show_deleted()
        self.tell(f"Restored build {id}.")
