"""Step 6."""

from typing import Any

from core.answers import Question
from core.cables.harness import suits_harness
from core.feed import questions as ask
from core.feed.feed_plan import Plan
from core.report import build_text
from core.report.blocks import Heading, Line, Table
from core.units import format_length
from tui.widgets.fields import field_for
from tui.widgets.form import Field
from tui.widgets.keys import key
from tui.widgets.painted import stacked
from tui.wizard.answer_page import FormStep
from tui.wizard.array import ArrayPage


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
        situation = self.session.plan.situation()
        return [self.field(question) for question in ask.CABLES if question.applies_to(situation)]

    def field(self, question: Question[Any]) -> Field:
        plan, unit = self.session.plan, self.unit
        if question in (ask.REACH, ask.TRUNK):
            guess = f"{format_length(plan.usual_reach_mm, unit, 0, bare=True)} (a guess)"
            return field_for(question, unit, guess)
        if question in (ask.CABLE, ask.HARNESS_CABLE):
            names = {
                cable.name: f"{cable.name}, {cable.impedance_ohm:g} Ω"
                for cable in plan.catalog.cables
                if question is ask.CABLE or suits_harness(cable)
            }
            return field_for(question, unit, choices=names)
        return super().field(question)

    def work_out(self, plan: Plan) -> object:
        return plan.overall

    def adapt(self) -> None:
        sets = self.trial.feed.cable_sets
        factors = {ask.HARNESS_VF: sets[0].velocity_factor, ask.VF: sets[-1].velocity_factor}
        self.form.suggest({q.name: f"{factor:g}" for q, factor in factors.items()})

    def paint_outcome(self, width: int, height: int) -> list[Line]:
        feed, unit = self.trial.feed, self.unit
        named = build_text.named_cable_sets(feed)
        full = [
            b
            for name, c in named
            for b in (
                *([Heading(name)] if len(named) > 1 else []),
                *build_text.cable_blocks(c, unit),
            )
        ]
        first = self.lines(full, width)
        if len(first) > height and len(named) > 1:
            first = self.lines(
                [Table([(name, build_text.cut_text(c, unit)) for name, c in named])], width
            )
        facts = build_text.overall_facts(self.trial.overall)
        layout = build_text.layout_blocks(feed.layout, unit) if feed.layout else []
        return stacked(
            height, first, self.lines([Table(facts[1:])], width), self.lines(layout, width)
        )

    async def action_array(self) -> None:
        await self.open(ArrayPage(self.session))
