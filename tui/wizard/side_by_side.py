"""Two candidates side by side."""

from dataclasses import replace

from textual.app import ComposeResult

from core.coupler.requirements import Match
from core.feed.coupler_plan import CouplerPlan
from core.report import coupler_text
from core.report.blocks import Line, Table
from tui.shell.page import Page
from tui.shell.session import Session
from tui.widgets.keys import key
from tui.widgets.painted import stacked
from tui.widgets.picker import Picker


class SideBySidePage(Page):
    heading = "Two pairs side by side"
    shows_summary = True
    help_text = "A is the pair that was highlighted. The arrows try each of the others as B."
    BINDINGS = [
        key("enter", "back", "Keep A"),
        key("b", "take", "Take B"),
        key("down,right", "other(1)", "Another B", display="↑↓"),
        key("up,left", "other(-1)"),
    ]

    def __init__(self, session: Session, level: CouplerPlan, picker: Picker[Match]) -> None:
        super().__init__(session)
        self.level, self.picker, self.first = level, picker, picker.index
        self.others = [i for i in range(len(picker.rows)) if i != self.first]

    def body(self) -> ComposeResult:
        yield self.painted(self._paint, "fill")

    async def prepare(self) -> None:
        matches, band_mhz = self.picker.rows, self.session.plan.band_mhz

        def work_out() -> None:
            self.pair = [self.level.predicted(matches[i]) for i in (self.first, self.others[0])]
            a, b = (
                coupler_text.coupler_plot(coupler, band_mhz, spread=False) for coupler in self.pair
            )
            self.plot = replace(a, main=replace(a.main, name="A"), other=replace(b.main, name="B"))

        await self.off_loop(work_out)

    def _paint(self, width: int, height: int) -> list[Line]:
        a, b = (
            [
                ("Tube", coupler_text.short_name(c.outer)),
                ("Rod", coupler_text.short_name(c.inner)),
                *coupler_text.brief_facts(c, self.unit),
            ]
            for c in self.pair
        )
        rows: list[tuple[str, ...]] = [
            (label, left, right) for (label, left), (_, right) in zip(a, b, strict=True)
        ]
        if height > 24:
            rows.append(
                ("Building it", *(" ".join(c.remarks) or "Straightforward." for c in self.pair))
            )
        table = self.lines([Table(rows, ("", "A", "B"))], width)
        room = min(height - len(table), 22)
        return stacked(height, table, self.plot.characters(width, room, self.ascii_only))

    async def action_other(self, by: int) -> None:
        self.others = self.others[by:] + self.others[:by]
        await self.prepare()
        self.repaint()

    async def action_take(self) -> None:
        self.picker.index = self.others[0]
        await self.close()
