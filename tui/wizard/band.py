"""Step 2."""

from collections.abc import Callable, Sequence
from functools import partial

from textual.app import ComposeResult

from core.coupler.requirements import types_for
from core.feed import questions as ask
from core.feed.feed_plan import Plan
from core.physics.line import quarter_wave_mm
from core.report.blocks import Line, Note
from core.stock.parts import SURENESS, Band
from core.units import format_frequency, format_length
from tui.shell.session import Session
from tui.widgets.keys import key
from tui.widgets.picker import Column, Picker
from tui.wizard.answer_page import AnswerPage
from tui.wizard.step import Step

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
            Column[Row](
                "Edges", lambda b: f"{b.low_mhz:g}–{b.high_mhz:g} MHz" if b else "", numeric=True
            ),
            Column[Row]("λ/4", self._quarter, numeric=True),
        ]
        self.picker = Picker(columns, self.ascii_only, moved=self._moved, classes="apart")

    def _frequency(self, band: Row) -> str:
        if band:
            return f"{band.weak_signal_mhz:.2f} MHz"
        typed = ask.FREQ in self.session.plan.answers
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

    def likely_next(self) -> Sequence[Callable[[], object]]:
        if self.picker.current is None:
            return ()
        plan = self.session.plan.changed(
            {ask.BAND.name: self.picker.current.name, ask.FREQ.name: ""}
        )
        level = plan.level("")

        def first_choice(type: int) -> object:
            return (match := level.first(type)) and level.predicted(match)

        return [partial(first_choice, type) for type in types_for(level.antennas)]

    async def _moved(self) -> None:
        self.repaint()

    async def prepare(self) -> None:
        plan = self.session.plan
        bands = plan.catalog.bands_in(plan.region)
        names = [band.name for band in bands]
        name = next(n for n in (plan.answers[ask.BAND], ask.BAND.default) if n in names)
        self.picker.show(
            [*bands, None], len(bands) if ask.FREQ in plan.answers else names.index(name)
        )

    async def action_region(self) -> None:
        band = self.picker.current
        region = {ask.REGION: str(self.session.plan.region % 3 + 1)}
        self.session.answer({**region, ask.BAND: band.name, ask.FREQ: ""} if band else region)
        await self.show_step()

    async def action_frequency(self) -> None:
        await self.open(FrequencyPage(self.session))

    async def action_submit(self) -> None:
        band = self.picker.current
        if band:
            self.session.answer({ask.BAND: band.name, ask.FREQ: ""})
        if band or ask.FREQ in self.session.plan.answers:
            await self.go(1)
        else:
            await self.action_frequency()


class FrequencyPage(AnswerPage):
    heading = "Frequency"
    opened_by = "frequency"
    intro = "Any frequency from 50 to 2450 MHz. Leave it empty to choose a band instead."
    questions = (ask.FREQ,)

    def work_out(self, plan: Plan) -> object:
        return plan.freq_mhz
