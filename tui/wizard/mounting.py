"""Step 5."""

from typing import Any

from core.answers import Question
from core.feed import questions as ask
from core.feed.feed_plan import Plan
from core.report import coupler_text
from core.report.blocks import Line, Note, Table
from core.units import format_length, format_return_loss, format_size
from tui.widgets.fields import field_for, fields_like
from tui.widgets.form import Field
from tui.widgets.keys import key
from tui.widgets.painted import stacked
from tui.wizard.answer_page import AnswerPage, FormStep


class MountingStep(FormStep):
    heading = "Connectors and mounting"
    intro = "Which sockets, and where? The arm is tuned as you go."
    help_text = """
        Each socket is screwed to the tube by its flange, and its pin is joined to the rod. N is the
        usual choice; 7/16 takes more power; SO-239 is not 50 Ω and spoils the match.

        The overhang is how far the rod runs past a pin, and the gap is from the rod's end to the
        end cap. Both act as a small capacitor, which the tuning puts to use. Leave them empty to
        get the best practical values, shown faintly.

        PTFE washers hold a long rod in the middle of the tube. They slow the wave, so the arms get
        a little shorter."""
    per_level = True
    BINDINGS = [key("m", "sizes", "Sizes", "Type in the sizes of your own connectors")]
    questions = ask.MOUNTING

    def field(self, question: Question[Any]) -> Field:
        if question is not ask.CONNECTOR:
            return super().field(question)
        connectors = {c.name: c.description or c.name for c in self.session.plan.catalog.connectors}
        return field_for(question, self.unit, choices=connectors)

    def texts(self, values: dict[str, str]) -> dict[str, str]:
        """Sizes that were measured on one kind of connector do not hold for another."""
        if values[ask.CONNECTOR.name] != self.level.answers[ask.CONNECTOR]:
            values = values | {size.name: "" for size in ask.CONNECTOR_SIZES}
        return super().texts(values)

    def work_out(self, plan: Plan) -> object:
        return self.level_in(plan).better_pair

    def adapt(self) -> None:
        level = self.level_in(self.trial)
        geometry = level.coupler.geometry
        for size in ask.OVERHANG, ask.GAP, ask.END_GAP, ask.WASHER:
            shown = format_size(getattr(geometry, f"{size.name}_mm"), self.unit)
            self.form.suggest({size.name: shown.split()[0]})
        self.form.suggest({ask.WASHERS.name: str(geometry.washers)})
        self.show_those_for(self.trial.situation(level))

    def paint_outcome(self, width: int, height: int) -> list[Line]:
        level = self.level_in(self.trial)
        coupler = level.coupler
        warnings = coupler_text.coupler_warnings(coupler, self.unit)
        if best := level.better_pair:
            text = (
                f"Another pair would now give {format_return_loss(best.return_loss_db)}: go back."
            )
            warnings.append(Note(text, "warn"))
        arm = format_length(coupler.geometry.length_mm, self.unit)
        figures = coupler_text.match_text(coupler.return_loss_db)
        match = Note(
            f"Arm {arm}: {figures} ({coupler_text.sureness(coupler)})",
            "strong",
        )
        return stacked(
            height,
            self.lines([match, *warnings], width),
            self.lines([coupler_text.coupler_picture(coupler, self.unit)], width)[
                : 7 if height > 8 else 6
            ],
            self.lines([Table([("Power", coupler_text.power_text(coupler.power))])], width),
            coupler_text.coupler_plot(coupler, self.trial.band_mhz, spread=False).characters(
                min(width, 100), 11, self.ascii_only
            ),
        )

    async def action_sizes(self) -> None:
        await self.preview(self.form.values)
        self.session.accept(self.texts(self.form.values), self.trial)
        await self.open(ConnectorSizesPage(self.session))


class ConnectorSizesPage(AnswerPage):
    heading = "Your connectors"
    opened_by = "sizes"
    intro = "Sizes vary by maker. What you leave empty comes from the catalog."
    per_level = True

    def fields(self) -> list[Field]:
        plan = self.session.plan
        listed = plan.catalog.connector(self.level_in(plan).connector.name)
        return fields_like(ask.CONNECTOR_SIZES, self.unit, listed)

    def work_out(self, plan: Plan) -> object:
        return self.level_in(plan).coupler
