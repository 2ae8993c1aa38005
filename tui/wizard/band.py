"""Step 2."""

from textual.app import ComposeResult

from core.design.plan import Plan
from core.parts import Band
from core.physics.line import quarter_wave_mm
from core.sheet.facts import SURENESS
from core.sheet.report import Line, Note
from core.units import format_frequency, format_length
from tui.session import Session
from tui.widgets.form import Field
from tui.widgets.keys import key
from tui.widgets.picker import Column, Picker
from tui.wizard.question import Question
from tui.wizard.step import Step, show_step

Row = Band | None  # None is a frequency of one's own


class BandStep(Step):
    heading = "Band"
    intro = "Which band? It is tuned for the weak-signal frequency."
    help_text = """
        The band sets the coupler's length, which is about a quarter of a wavelength. A coupler is
        broad: one tuned for the weak-signal end usually serves the whole band. The plot two steps
        on shows the band's edges, so that you can judge.

        Choose Other to tune for any frequency from 50 to 2450 MHz."""
    BINDINGS = [
        key("f", "frequency", "Frequency", "Type a frequency"),
        key("r", "region", "Region", "The next IARU region"),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        columns = [
            Column[Row]("Band", lambda band: band.name if band else "Other"),
            Column[Row]("Tuned for", self._frequency, numeric=True),
            Column[Row]("Edges", lambda b: f"{b.low_mhz:g}–{b.high_mhz:g} MHz" if b else "", True),
            Column[Row]("λ/4", self._quarter, numeric=True),
        ]
        self.picker = Picker(columns, self.ascii_only, moved=self._moved, classes="apart")

    def _frequency(self, band: Row) -> str:
        if band:
            return f"{band.weak_signal_mhz:.2f} MHz"
        typed = self.session.answers.get("freq")
        return format_frequency(self.session.plan.freq_mhz) if typed else "type it…"

    def _quarter(self, band: Row) -> str:
        return format_length(quarter_wave_mm(band.weak_signal_mhz), self.unit) if band else ""

    def body(self) -> ComposeResult:
        yield self.picker
        yield self.painted(self._paint_note, "fill apart")

    def _paint_note(self, width: int, height: int) -> list[Line]:
        band, text = self.picker.current, f"IARU region {self.session.plan.region}."
        if band:
            text += f" These figures are {SURENESS[band.confidence]}; national plans differ."
        return self.lines([Note(text, "dim")], width)

    async def _moved(self) -> None:
        self.repaint()

    async def prepare(self) -> None:
        answers, plan = self.session.answers, self.session.plan
        bands = plan.catalog.bands_in(plan.region)
        names = [band.name for band in bands]
        name = next(n for n in (answers.get("band", ""), "2m") if n in names)
        self.picker.show([*bands, None], len(bands) if answers.get("freq") else names.index(name))

    async def action_region(self) -> None:
        band = self.picker.current
        region = {"region": str(self.session.plan.region % 3 + 1)}
        self.session.accept({**region, "band": band.name, "freq": ""} if band else region)
        await show_step(self)

    async def action_frequency(self) -> None:
        await self.open(FrequencyPage(self.session))

    async def action_submit(self) -> None:
        band = self.picker.current
        if band:
            self.session.accept({"band": band.name, "freq": ""})
        if band or self.session.answers.get("freq"):
            await self.go(1)
        else:
            await self.action_frequency()


class FrequencyPage(Question):
    heading = "Frequency"
    opened_by = "frequency"
    intro = "Any frequency from 50 to 2450 MHz. Leave it empty to choose a band instead."

    def fields(self) -> list[Field]:
        return [Field("freq", "Frequency, MHz", "As 435, or 1.2962 GHz.")]

    def work_out(self, plan: Plan) -> object:
        return plan.freq_mhz
