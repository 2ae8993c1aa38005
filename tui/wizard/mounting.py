"""Step 5."""

from core.design.connector_sizes import CONNECTOR_SIZES
from core.design.plan import Plan
from core.sheet import facts
from core.sheet.report import Line, Note, Table
from core.storage.catalog import DEFAULT_CONNECTOR
from core.units import format_length, format_return_loss, format_size
from tui.connector_fields import connector_fields
from tui.widgets.form import Field
from tui.widgets.keys import key
from tui.widgets.painted import stacked
from tui.wizard.question import FormStep, Question

_MOUNTS = {"": "whichever matches", "side": "on the side", "end": "on the end cap"}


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

    def fields(self) -> list[Field]:
        connectors = {c.name: c.description or c.name for c in self.session.plan.catalog.connectors}
        unit = self.unit
        return [
            Field("connector", "Connector", "Space lists them all.", connectors, DEFAULT_CONNECTOR),
            Field("common", "Feed socket", "The side is easier to build.", _MOUNTS),
            Field("ports", "Antenna sockets", "The side is easier to build.", _MOUNTS),
            Field("overhang", "Overhang", "How far the rod runs past a side pin.", unit=unit),
            Field("gap", "Gap", "From the rod's end to the cap, behind side pins.", unit=unit),
            Field("end_gap", "End gap", "From the rod's end to a cap with a socket.", unit=unit),
            Field("washers", "PTFE washers", "In all. A span over 600 mm needs one."),
            Field("washer", "Their thickness", "", unit=unit),
        ]

    def texts(self, values: dict[str, str]) -> dict[str, str]:
        """Sizes that were measured on one kind of connector do not hold for another."""
        before = self.level.answers.text("connector") or DEFAULT_CONNECTOR
        stale = dict.fromkeys(CONNECTOR_SIZES if values["connector"] != before else (), "")
        return super().texts({**values, **stale})

    def work_out(self, plan: Plan) -> object:
        return self.level_in(plan).better_pair

    def adapt(self) -> None:
        level = self.level_in(self.trial)
        geometry = level.coupler.geometry
        sizes = {
            name: getattr(geometry, f"{name}_mm")
            for name in ("overhang", "gap", "end_gap", "washer")
        }
        self.form.suggest(
            {name: format_size(mm, self.unit).split()[0] for name, mm in sizes.items()}
        )
        self.form.suggest({"washers": str(geometry.washers)})
        wanted = {
            "connector": True,
            "common": geometry.type == 1,
            "ports": geometry.per_arm == 1,
            "overhang": "side" in geometry.end_mounts,
            "gap": "side" in geometry.end_mounts,
            "end_gap": "end" in geometry.end_mounts,
            "washers": True,
            "washer": geometry.washers > 0,
        }
        self.form.show_only([name for name, shown in wanted.items() if shown])

    def paint_outcome(self, width: int, height: int) -> list[Line]:
        level = self.level_in(self.trial)
        coupler = level.coupler
        warnings = facts.coupler_warnings(coupler, self.unit)
        if best := level.better_pair:
            text = (
                f"Another pair would now give {format_return_loss(best.return_loss_db)}: go back."
            )
            warnings.append(Note(text, "warn"))
        arm = format_length(coupler.geometry.length_mm, self.unit)
        figures = facts.match_text(coupler.return_loss_db)
        match = Note(
            f"Arm {arm}: {figures} ({facts.sureness(coupler)})",
            "strong",
        )
        return stacked(
            height,
            self.lines([match, *warnings], width),
            self.lines([facts.coupler_picture(coupler, self.unit)], width)[
                : 7 if height > 8 else 6
            ],
            self.lines([Table([("Power", facts.power_text(coupler.power))])], width),
            facts.coupler_plot(coupler, self.trial.band_mhz, spread=False).characters(
                min(width, 100), 11, self.ascii_only
            ),
        )

    async def action_sizes(self) -> None:
        await self.preview(self.form.values)
        self.session.accept(self.texts(self.form.values), self.trial)
        await self.open(ConnectorSizesPage(self.session))


class ConnectorSizesPage(Question):
    heading = "Your connectors"
    opened_by = "sizes"
    intro = "Sizes vary by maker. What you leave empty comes from the catalog."
    per_level = True

    def fields(self) -> list[Field]:
        plan = self.session.plan
        listed = plan.catalog.connector(self.level_in(plan).connector.name)
        return connector_fields(CONNECTOR_SIZES, self.unit, listed)

    def work_out(self, plan: Plan) -> object:
        return self.level_in(plan).coupler
