"""A build's measurements beside its prediction."""

import os
from collections.abc import Awaitable, Callable
from dataclasses import replace

from textual.app import ComposeResult

from core.answers import Answers
from core.errors import blaming
from core.feed.build import Build
from core.measure.compare import cables_of, compare, new_measurements
from core.measure.formats.reader import LIMIT_MB, parse_swr_readings, read_sweep
from core.measure.measurement import Measurement, Target, of_cables
from core.measure.questions import CABLE_LENGTH, DIRECTIVITY, READINGS
from core.measure.sweep import Sweep
from core.report import measurement_text
from core.report.blocks import Block, Line
from tui.shell.file_picker import FilePicker
from tui.shell.form_page import FormPage
from tui.shell.page import Page
from tui.shell.session import Session
from tui.widgets.fields import field_for
from tui.widgets.form import Field
from tui.widgets.keys import key
from tui.widgets.reader import Reader

_TARGETS: dict[Target, str] = {
    "whole": "the whole tree",
    "coupler": "the feed coupler alone",
    "branch": "a branch coupler alone",
}


class MeasurePage(Page):
    help_text = """
        Put a 50 Ω load on every antenna port, and sweep the feed socket from about 20 % below your
        frequency to 20 % above. Save it as Touchstone (.s1p) or CSV, and press f. A cable in front
        of the coupler is allowed for. Two-port sweeps, one to each antenna port in turn, also give
        the loss and the balance.

        With only an SWR meter, press t and type three readings or more, as far apart as you may
        transmit. No instrument shows a return loss beyond its own directivity: press i to give it.

        To match phasing cables, sweep each with its far end open, press c and mark the files."""
    BINDINGS = [
        key("f", "sweep", "Sweep file", "Attach an analyser sweep"),
        key("t", "readings", "Type SWR", "Type in readings from an SWR meter"),
        key("c", "cables", "Cables", "Match the phasing cables, from their sweeps"),
        key("i", "instrument", "Instrument", "Give its directivity, or the cables' length"),
        key("w", "which", "Which", "The whole tree, or one of its couplers alone"),
    ]

    def __init__(self, session: Session, build: Build) -> None:
        super().__init__(session)
        self.build, self.of = build, next(iter(_TARGETS))
        self.reader = Reader(self._write, self.ascii_only)
        self.cable_length_mm: float | None = None

    def body(self) -> ComposeResult:
        yield self.reader

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "which" or self.build.feed.branch is not None

    def _work_out(self) -> None:
        stored = self.session.context.log.measurements(self.build.id or 0)
        leak_db = self.session.plan.answers[DIRECTIVITY]
        self.stored = [replace(m, directivity_db=leak_db or m.directivity_db) for m in stored]
        parts = self.session.plan.catalog.parts
        self.comparison = compare(self.build, self.stored, parts, self.of, self.unit)
        self.plot = measurement_text.measured_plot(self.build, self.stored, self.of)

    async def prepare(self) -> None:
        await self.off_loop(self._work_out)
        which = f" {_TARGETS[self.of]}" if self.build.feed.branch else ""
        self.heading = f"Measure{which}: {self.build.name}"
        self.reader.rewrite()

    def _write(self, width: int) -> list[Line]:
        words = self.lines(measurement_text.match_blocks(self.comparison), min(width, 100))
        further: list[Block] = measurement_text.further_blocks(self.comparison, self.unit)
        after = [[], *self.lines(further, width)] if further else []
        room = self.reader.size.height - len(words) - len(after)
        return words + self.plot.characters(width, max(9, min(room, 24)), self.ascii_only) + after

    async def _store(self, make: Callable[[], list[Measurement]]) -> str:
        await self.off_loop(lambda: self.session.context.log.attach(self.build.id or 0, make()))
        return "Stored with the build."

    def _sweeps(self, names: list[str]) -> list[tuple[str, Sweep]]:
        files, labels = self.session.context.files, map(os.path.basename, names)
        return [
            (label, read_sweep(files.read(name, LIMIT_MB), label))
            for name, label in zip(names, labels, strict=True)
        ]

    def _traces(self, sweeps: list[tuple[str, Sweep]], *, meter: bool = False) -> list[Measurement]:
        leak_db = self.session.plan.answers[DIRECTIVITY]
        return new_measurements(
            self.build, self.stored, sweeps, self.of, None, leak_db, meter=meter
        )

    async def action_sweep(self) -> None:
        async def chosen(names: list[str]) -> str:
            return await self._store(lambda: self._traces(self._sweeps(names)))

        await self.open(
            FilePicker(self.session, "Sweep", "Choose a Touchstone or CSV file.", chosen)
        )

    async def action_cables(self) -> None:
        async def chosen(names: list[str]) -> str:
            return await self._store(
                lambda: [
                    of_cables(cables_of(self.build, self._sweeps(names), self.cable_length_mm))
                ]
            )

        intro = "Mark one open or shorted sweep for each cable, then press Enter."
        await self.open(FilePicker(self.session, "Cable sweeps", intro, chosen))

    async def action_readings(self) -> None:
        async def entered(values: dict[str, str]) -> str:
            with blaming(READINGS.name):
                sweep = parse_swr_readings(Answers(values)[READINGS])
            return await self._store(lambda: self._traces([("SWR meter", sweep)], meter=True))

        fields = [field_for(READINGS, self.unit)]
        intro = "Three readings or more, with a 50 Ω load on every antenna port."
        await self.open(_Entry(self.session, "SWR readings", intro, fields, entered))

    async def action_instrument(self) -> None:
        async def entered(values: dict[str, str]) -> str:
            answers = Answers(values)
            _, self.cable_length_mm = answers[DIRECTIVITY], answers[CABLE_LENGTH]
            self.session.answer({DIRECTIVITY: answers.text(DIRECTIVITY)})
            return ""

        fields = [field_for(question, self.unit) for question in (DIRECTIVITY, CABLE_LENGTH)]
        await self.open(
            _Entry(
                self.session,
                "Instrument",
                "Both may be left empty. The first is remembered.",
                fields,
                entered,
            )
        )

    async def action_which(self) -> None:
        targets = list(_TARGETS)
        self.of = targets[(targets.index(self.of) + 1) % len(targets)]
        await self.prepare()


class _Entry(FormPage):
    def __init__(
        self,
        session: Session,
        heading: str,
        intro: str,
        fields: list[Field],
        entered: Callable[[dict[str, str]], Awaitable[str]],
    ) -> None:
        super().__init__(session)
        self.heading, self.intro, self._entered = heading, intro, entered
        self.make_form(fields, session.answers, self.scratch(heading))

    async def submit(self, values: dict[str, str]) -> None:
        await self.close(await self._entered(values))
