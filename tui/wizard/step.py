"""What the steps share: their place in the sequence, the answers so far, and moving on and back."""

from typing import TYPE_CHECKING

from core.design.answers import BRANCH
from core.errors import InputError
from core.sheet.report import Line
from core.units import format_frequency, format_length, format_size
from tui.page import Page
from tui.session import Session
from tui.widgets.keys import key
from tui.wizard import route

if TYPE_CHECKING:
    from core.design.level import Level


def summary(session: Session) -> str:
    """The answers of the steps before this one."""
    sequence, plan, unit = route.steps(session.answers), session.plan, session.unit
    parts = []
    for step in sequence[: sequence.index(session.step)]:
        level = plan.levels[step.startswith(BRANCH)]
        match step.removeprefix(BRANCH):
            case "antennas":
                parts.append(f"{plan.antennas} antennas")
            case "band":
                parts.append(format_frequency(plan.freq_mhz))
            case "topology":
                parts.append("75 Ω cable" if plan.harness_style else f"Type {level.type}")
            case "parts":
                geometry = level.coupler.geometry
                inside = format_size(geometry.inside_mm, unit).split()[0]
                parts.append(f"{inside}/{format_size(geometry.rod_mm, unit)}")
            case "mounting":
                parts.append(level.connector.name)
            case "cables":
                cables = plan.feed.cable_sets[-1]
                parts.append(f"{format_length(cables.length_mm, unit, 0)} {cables.cable}")
    return " · ".join(parts)


class Step(Page):
    BINDINGS = [
        key("enter", "submit", "Next"),
        key("o", "options", more="Options: mm or inches, market, region, target"),
        key("l", "log", more="The log of saved builds"),
        key("s", "stock", more="Stock: the catalog, and your own parts"),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.prefix = BRANCH if session.step.startswith(BRANCH) else ""

    @property
    def level(self) -> "Level":
        return self.session.plan.levels[bool(self.prefix)]

    def top_lines(self, width: int) -> list[Line]:
        session = self.session
        sequence = route.steps(session.answers)
        place = f"{sequence.index(session.step) + 1}/{len(sequence)}"
        trail: Line = []
        for step in sequence:
            name = step.replace(BRANCH, "branch ").capitalize()
            trail += [
                (" › " * bool(trail), "dim"),
                (name, "chosen" if step == session.step else "dim"),
            ]
        if sum(len(text) for text, _ in trail) + len(place) + 2 > width:
            whose = "branch couplers" if self.prefix else "feed coupler"
            tree = BRANCH + session.step.removeprefix(BRANCH) in sequence
            trail = [(self.heading + f" ({whose})" * tree, "accent")]
        return [[(f"{place}  ", "accent"), *trail], self.summary_line(width)]

    async def action_submit(self) -> None:
        raise NotImplementedError

    async def go(self, by: int) -> None:
        sequence = route.steps(self.session.answers)
        place = sequence.index(self.session.step) + by
        if 0 <= place < len(sequence):
            self.session.step = sequence[place]
            await show_step(self)
            self.session.keep()

    async def action_back(self) -> None:
        await self.go(-1)

    async def action_options(self) -> None:
        from tui.wizard.options import OptionsPage

        await self.open(OptionsPage(self.session))

    async def action_log(self) -> None:
        from tui.logbook.log import LogPage

        await self.open(LogPage(self.session))

    async def action_stock(self) -> None:
        from tui.logbook.stock import StockPage

        await self.open(StockPage(self.session))


async def show_step(from_page: Page, under: Page | None = None) -> Step:
    """Put the session's step in place of all open pages. If an earlier answer has stopped holding,
    as when its stock was removed, that is the nearest step before it that can be shown. It is left
    hidden `under` another page, if one is given."""
    session, app, trouble = from_page.session, from_page.app, None
    while True:
        try:
            page = route.make_step(session)
            session.summary = await from_page.off_loop(lambda: summary(session))
            await page.prepare()
            break
        except InputError as error:
            sequence, trouble = route.steps(session.answers), trouble or error
            if session.step == sequence[0]:
                raise
            session.step = sequence[sequence.index(session.step) - 1]
    from_page.hold_frames()
    while len(app.screen_stack) > 2:
        await app.pop_screen()
    await app.switch_screen(page)
    if under:
        await page.open(under)
    if trouble:
        page.complain(trouble)
    return page
