"""What the steps share: their place in the sequence, the answers so far, and moving on and back."""

from typing import TYPE_CHECKING

from core.answers import BRANCH
from core.report.blocks import Line
from tui.shell import route
from tui.shell.page import Page
from tui.shell.session import Session
from tui.widgets.keys import key

if TYPE_CHECKING:
    from core.feed.coupler_plan import CouplerPlan


class Step(Page):
    BINDINGS = [
        key("enter", "submit", "Next"),
        key("o", "ask_for('options')", more="Options: mm or inches, market, region, target"),
        key("l", "ask_for('log')", more="The log of saved builds"),
        key("s", "ask_for('stock')", more="Stock: the catalog, and your own parts"),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.prefix = route.prefix_of(session.step)

    @property
    def level(self) -> "CouplerPlan":
        return self.session.plan.level(self.prefix)

    def top_lines(self, width: int) -> list[Line]:
        session = self.session
        sequence = route.steps(session)
        place = f"{sequence.index(session.step) + 1}/{len(sequence)}"
        trail: Line = []
        for step in sequence:
            name = step.replace(BRANCH, "branch ").capitalize()
            trail += [
                ((" › " if trail else ""), "dim"),
                (name, "chosen" if step == session.step else "dim"),
            ]
        if sum(len(text) for text, _ in trail) + len(place) + 2 > width:
            whose = "branch couplers" if self.prefix else "feed coupler"
            tree = BRANCH + session.step.removeprefix(BRANCH) in sequence
            trail = [(self.heading + (f" ({whose})" if tree else ""), "accent")]
        return [[(f"{place}  ", "accent"), *trail], self.summary_line(width)]

    async def action_submit(self) -> None:
        raise NotImplementedError

    async def go(self, by: int) -> None:
        sequence = route.steps(self.session)
        place = sequence.index(self.session.step) + by
        if 0 <= place < len(sequence):
            self.session.step = sequence[place]
            await self.show_step()
            self.session.keep()

    async def action_back(self) -> None:
        await self.go(-1)
