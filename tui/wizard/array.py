"""The array's layout, in place of a reach."""

from core.design.layout import DEFAULT_SLACK_MM, grids
from core.design.plan import Plan
from core.sheet import describe
from core.sheet.report import Line, Note
from core.text import counted
from core.units import format_length, format_size
from tui.widgets.form import Field
from tui.widgets.painted import stacked
from tui.wizard.question import Question


class ArrayPage(Question):
    heading = "The array"
    opened_by = "array"
    intro = "Give each spacing, or the antenna's beamwidth that way."
    help_text = """
        The couplers sit in the middle of the antennas that they feed. A cable is taken to follow
        the frame to the farthest boom, and then the boom to the feed point.

        From a beamwidth, DL6WU's rule gives the spacing for the most gain with tolerable side
        lobes. Use the maker's -3 dB beamwidth in that plane."""

    def fields(self) -> list[Field]:
        unit = self.unit
        layouts = {
            f"{r}x{c}": f"{counted(r, 'row')} × {counted(c, 'column')}"
            for r, c in grids(self.session.plan.antennas)
        }
        rule = "For DL6WU's rule, if the spacing is empty."
        return [
            Field("layout", "Layout", "", {"": "none: I give the reach", **layouts}),
            Field("vertical", "Row spacing", "From boom to boom: 2.8 m, or 9 ft.", unit=unit),
            Field("vertical_beamwidth", "or vertical beam, deg", rule),
            Field("horizontal", "Column spacing", "From boom to boom: 2.8 m, or 9 ft.", unit=unit),
            Field("horizontal_beamwidth", "or horizontal beam, deg", rule),
            Field(
                "boom",
                "Along the boom",
                "From the frame to the feed point.",
                default="0",
                unit=unit,
            ),
            Field(
                "slack",
                "Slack",
                "For bends and a drip loop.",
                default=format_size(DEFAULT_SLACK_MM, unit),
                unit=unit,
            ),
        ]

    async def preview(self, values: dict[str, str]) -> None:
        rows, _, columns = values["layout"].partition("x")
        unasked = ("vertical",) * (rows == "1") + ("horizontal",) * (columns == "1")
        self.form.show_only(
            [n for n in values if not n.startswith(unasked)] if rows else ["layout"]
        )
        await super().preview(values)

    async def try_out(self) -> None:
        """A spacing that has not been reached yet is no mistake."""
        await super().try_out()
        values = self.form.values
        for plane in ("vertical", "horizontal"):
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
        parts = [reach, *describe.layout_blocks(self.trial.layout, self.unit)]
        return stacked(height, *(self.lines([block], width) for block in parts))
