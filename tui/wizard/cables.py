"""Step 6."""

from core.design.harness import DEFAULT_HARNESS_CABLE, suits_harness
from core.design.plan import DEFAULT_CABLE, Plan
from core.sheet import describe
from core.sheet.report import Heading, Line, Table
from core.units import format_length
from tui.widgets.form import Field
from tui.widgets.keys import key
from tui.widgets.painted import stacked
from tui.wizard.question import FormStep

_CUTS = {"": "equal and short", "half waves": "whole half waves"}
_MEASURED = "If you have measured it. Empty takes the catalog's."


class CablesStep(FormStep):
    heading = "Phasing cables"
    intro = "Which cable, and how far is it to the farthest antenna?"
    help_text = """
        All the antennas must be fed in step, so their cables have to be equally long. With 50 Ω
        cable the length itself does not matter: make them as short as will reach. Half waves are
        offered for those who prefer them, and are needed with 75 Ω cable.

        Cut them all from one reel. Reels differ a little in velocity factor, the speed of the wave
        in the cable, and over a few metres that outweighs any error in cutting.

        The faint reach is only a guess. Measure yours along the frame and the boom, or press a to
        work it out from the layout of the array."""
    BINDINGS = [key("a", "array", "Array", "Work out the reach from the array's layout")]

    def fields(self) -> list[Field]:
        plan, unit = self.session.plan, self.unit
        names = {c.name: f"{c.name}, {c.impedance_ohm:g} Ω" for c in plan.catalog.cables}
        suited = {c.name: names[c.name] for c in plan.catalog.cables if suits_harness(c)}
        guess = f"{format_length(plan.usual_reach_mm, unit, 0, bare=True)} (a guess)"
        transformer = [
            Field(
                "harness_cable",
                "75 Ω cable",
                "Space lists them all.",
                suited,
                DEFAULT_HARNESS_CABLE,
            ),
            Field("harness_vf", "Its velocity factor", _MEASURED),
        ] * bool(plan.harness_style)
        fields = [
            *transformer,
            Field("cable", "Cable", "Space lists them all.", names, DEFAULT_CABLE),
            Field(
                "reach",
                "Reach",
                "To the farthest feed point: 2.4 m, or 8 ft.",
                default=guess,
                unit=unit,
            ),
            Field("trunk", "To the branches", "From coupler to coupler.", default=guess, unit=unit),
            Field("cut", "Cut", "With 50 Ω cable, equal and short is all it takes.", _CUTS),
            Field("vf", "Velocity factor", _MEASURED),
            Field(
                "phase", "Tolerance, degrees", "Between the longest and the shortest.", default="5"
            ),
        ]
        unasked = {"reach", "trunk"} if plan.layout else {"trunk"} if len(plan.ways) == 1 else set()
        unasked |= {"cable", "cut", "vf"} if plan.harness_style == "arms" else set()
        return [field for field in fields if field.name not in unasked]

    def work_out(self, plan: Plan) -> object:
        return plan.overall

    def adapt(self) -> None:
        sets = self.trial.feed.cable_sets
        factors = {"harness_vf": sets[0].velocity_factor, "vf": sets[-1].velocity_factor}
        self.form.suggest({name: f"{factor:g}" for name, factor in factors.items()})

    def paint_outcome(self, width: int, height: int) -> list[Line]:
        feed, unit = self.trial.feed, self.unit
        named = describe.named_cable_sets(feed)
        full = [
            b
            for name, c in named
            for b in (*[Heading(name)] * (len(named) > 1), *describe.cable_blocks(c, unit))
        ]
        first = self.lines(full, width)
        if len(first) > height and len(named) > 1:
            first = self.lines(
                [Table([(name, describe.cut_text(c, unit)) for name, c in named])], width
            )
        facts = describe.overall_facts(self.trial.overall)
        layout = describe.layout_blocks(feed.layout, unit) if feed.layout else []
        return stacked(
            height, first, self.lines([Table(facts[1:])], width), self.lines(layout, width)
        )

    async def action_array(self) -> None:
        from tui.wizard.array import ArrayPage

        await self.open(ArrayPage(self.session))
