"""The array's layout, in place of a reach."""

from typing import Any

from core.answers import Question
from core.feed import questions as ask
from core.feed.feed_plan import Plan
from core.feed.layout import grids
from core.report import build_text
from core.report.blocks import Line, Note
from core.text import counted
from core.units import format_length
from tui.widgets.fields import field_for
from tui.widgets.form import Field
from tui.widgets.painted import stacked
from tui.wizard.answer_page import AnswerPage


class ArrayPage(AnswerPage):
    heading = "The array"
    opened_by = "array"
    intro = "Give each spacing, or the antenna's beamwidth that way."
    help_text = """
        The couplers sit in the middle of the antennas that they feed. A cable is taken to follow
        the frame to the farthest boom, and then the boom to the feed point.

        From a beamwidth, DL6WU's rule gives the spacing for the most gain with tolerable side
        lobes. Use the maker's -3 dB beamwidth in that plane."""
    questions = ask.ARRAY

    def field(self, question: Question[Any]) -> Field:
        if question is not ask.LAYOUT:
            return super().field(question)
        layouts = {
            f"{r}x{c}": f"{counted(r, 'row')} × {counted(c, 'column')}"
            for r, c in grids(self.session.plan.antennas)
        }
        return field_for(question, self.unit, choices=layouts)

    async def preview(self, values: dict[str, str]) -> None:
        self.show_those_for(self.session.plan.changed(values).situation())
        await super().preview(values)

    async def try_out(self) -> None:
        """A spacing that has not been reached yet is no mistake."""
        await super().try_out()
        values = self.form.values
        for plane in (ask.VERTICAL.name, ask.HORIZONTAL.name):
            if self.form.mistaken == plane and not values[plane].strip():
                self.form.explain("", "")

    def work_out(self, plan: Plan) -> object:
        return plan.layout

    def paint_outcome(self, width: int, height: int) -> list[Line]:
        if self.trial.layout is None:
            return []
        reach = Note(
            f"The cables must reach {format_length(self.trial.reach_mm, self.unit, 0)}.", "strong"
        )
        parts = [reach, *build_text.layout_blocks(self.trial.layout, self.unit)]
        return stacked(height, *(self.lines([block], width) for block in parts))
