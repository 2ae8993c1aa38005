"""Step 1. It is on screen before numpy has loaded, so it imports nothing heavy."""

from textual.app import ComposeResult

from core.answers import Answers
from core.feed.questions import ANTENNAS
from core.report.blocks import Line, Note
from tui.shell.session import Session
from tui.widgets.keys import key
from tui.widgets.painted import stacked
from tui.widgets.picker import Column, Picker
from tui.wizard.step import Step

_MORE = "tree"
_COUNTS = {
    "2": ("One above the other, or side by side", 1, 2),
    "3": ("In a row or a column", 1, 3),
    "4": ("Two by two, on an H-frame", 2, 2),
    "6": ("Two by three", 2, 3),
    "8": ("Two by four", 2, 4),
    _MORE: ("Up to 32, in two levels of couplers", 4, 4),
}


class AntennasStep(Step):
    heading = "Antennas"
    intro = "How many antennas will share the feed line?"
    help_text = """
        Stacking identical antennas narrows the beam: each doubling adds up to 3 dB. But two 50 Ω
        antennas joined together look like 25 Ω, and your transmitter wants 50 Ω.

        A coupler mends that. It is a metal tube with a rod inside, about a quarter of a wavelength
        long, with a socket for the feed line and one for each antenna. This wizard finds a tube and
        a rod that you can buy, and tells you where to cut and drill.

        Enter takes the highlighted answer, and Esc goes back. Your answers are kept as you go, so a
        dropped connection loses nothing."""
    BINDINGS = [
        key("c", "ask_for('one cable')", "Cable", "Cut or trim one cable to an electrical length"),
        key("l", "ask_for('log')", "Log", "The log of saved builds"),
        key("s", "ask_for('stock')", "Stock", "Stock: the catalog, and your own parts"),
        key("o", "ask_for('options')", "Options", "Options: mm or inches, market, region, target"),
        key("r", "drafts", "Drafts", "Resume an unfinished design"),
        *(key(count, f"jump('{count}')") for count in _COUNTS if count != _MORE),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        columns = [
            Column[str]("", lambda count: "More" if count == _MORE else f"{count} antennas"),
            Column[str]("", lambda count: _COUNTS[count][0]),
        ]
        self.picker = Picker(columns, self.ascii_only, moved=self._moved, classes="apart")
        count = Answers(session.answers)[ANTENNAS]
        self.picker.show(list(_COUNTS), list(_COUNTS).index(count if count in _COUNTS else _MORE))
        self.picture = self.painted(self._paint_array, "fill apart")

    def body(self) -> ComposeResult:
        yield self.picker
        yield self.picture

    def _paint_array(self, width: int, height: int) -> list[Line]:
        _, rows, columns = _COUNTS[self.picker.current or "2"]
        yagi = "─┼─┼─┼─┼─┼─" if width > 66 else "┼─┼─┼─┼"
        picture: list[Line] = [[("  " + "   ".join([yagi] * columns), "accent")]] * rows
        text = "Each gets an equal share of the power, through cables of equal length."
        return stacked(height, picture, self.lines([Note(text, "dim")], width))

    async def _moved(self) -> None:
        self.picture.repaint()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "back" and (action != "drafts" or bool(self.session.waiting))

    async def finish_starting(self) -> None:
        trouble = await self.off_loop(self.session.load)
        if trouble:
            self.complain(trouble)
        elif not all(in_use for _, in_use in self.session.waiting):
            await self.action_drafts()
        elif self.session.waiting:
            self.tell("A draft is open in another window. Press r to go on from a copy of it.", "")

    async def action_drafts(self) -> None:
        await self.ask_for("drafts")

    async def action_jump(self, count: str) -> None:
        await self.picker.action_move(list(_COUNTS).index(count) - self.picker.index)

    async def action_submit(self) -> None:
        if self.picker.current == _MORE:
            await self.ask_for("trees", self._chosen)
        else:
            await self._chosen(self.picker.current or ANTENNAS.default)

    async def _chosen(self, antennas: str) -> None:
        self.session.answer({ANTENNAS: antennas})
        await self.go(1)
