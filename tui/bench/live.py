"""What every live screen does: connect, offer a check, sweep on, and paint only what has
changed."""

import asyncio
from collections.abc import Callable
from dataclasses import replace

from textual.app import ComposeResult
from textual.binding import Binding

from core.errors import InputError, QuarterwaveError, unexpected
from core.instrument import bench
from core.instrument.nanovna import UNTRIED, NanoVna, Span
from core.instrument.shell import GarbledError
from core.measure.questions import DIRECTIVITY
from core.measure.sweep import Sweep
from core.report.blocks import Block, Line, Note, warning
from tui.shell.page import Page
from tui.shell.session import Session
from tui.widgets.keys import key

_BYTES_A_SECOND, _SPAN_BYTES = 2000, 20  # the second is for a span's colour codes
_REST_S = 0.1
_TRIES = 3
_CHECKS = {
    "open": "Check 1 of 2: leave CH0 open, at the end of any lead that it was calibrated with.",
    "load": "Check 2 of 2: put a 50 Ω load there, if you can another than you calibrated with.",
}


class LivePage(Page):
    """`phase` goes from connecting to ready, through the two checks if asked, to live."""

    BINDINGS = [
        key("enter", "onward", "Next"),
        key("k", "check", "Check", "Check the calibration, with an open and a load"),
    ]
    needs_through = False
    enter_label = "Next"

    def __init__(self, session: Session, span: Span) -> None:
        super().__init__(session)
        self.span, self.phase = span, "connecting"
        self.view = self.painted(self._paint, "fill")
        self._about: list[Block] = []
        self._cautions: list[str] = []
        self._check: bench.Check | None = None
        self._turn, self._started = 0, asyncio.Event()

    def body(self) -> ComposeResult:
        yield self.view

    def digest(self, sweep: Sweep) -> Callable[[], None]:
        """In a thread: work the sweep out. What is returned then puts that on the page."""
        raise NotImplementedError

    def paint_live(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    async def onward(self) -> None:
        """Enter, while it is live."""
        raise NotImplementedError

    def start_afresh(self) -> None:
        """A sweep that is under way belongs to what was connected before."""
        self._turn += 1
        self._check = None

    def on_mount(self) -> None:
        self.run_worker(self._watch())

    def on_unmount(self) -> None:
        self.session.link.release()

    async def _watch(self) -> None:
        try:
            nanovna = await self.session.link.connect()
            self._describe(nanovna)
            await self._started.wait()
            while True:
                await self._sweep_once(nanovna)
        except Exception as error:  # what has been measured stays on the page, whatever it is
            self.session.link.release()
            known = error if isinstance(error, QuarterwaveError) else unexpected(error)
            self._about = [Note(f"! {known}", "bad"), Note("Nothing is lost. Enter tries again.")]
            self._enter("lost")

    def _describe(self, nanovna: NanoVna) -> None:
        self._cautions = nanovna.cautions(self.span, through=self.needs_through)
        self._about = [
            Note(f"{nanovna.model.name}, to sweep {self.span}.", "strong"),
            Note("It cannot say over what span it was calibrated. Press k to check that."),
            *map(warning, self._cautions),
            Note(f"{UNTRIED} Compare its first reading with the unit's own screen.", "dim"),
        ]
        self._enter("ready")

    def _enter(self, phase: str) -> None:
        self.phase = phase
        self.start_afresh()
        (self._started.set if phase in ("live", *_CHECKS) else self._started.clear)()
        self.repaint()

    async def _sound_sweep(self, nanovna: NanoVna) -> Sweep:
        for _ in range(_TRIES - 1):
            try:
                return await self.session.link.sweep(nanovna, self.span)
            except GarbledError:
                continue
        return await self.session.link.sweep(nanovna, self.span)

    async def _sweep_once(self, nanovna: NanoVna) -> None:
        turn, before = self._turn, self._paint(*self.view.size)
        sweep = await self._sound_sweep(nanovna)
        if self.phase == "live":
            show = await self.off_loop(lambda: self.digest(sweep))
            if turn == self._turn:
                show()
        elif turn == self._turn:
            check = bench.check("open" if self.phase == "open" else "load", sweep)
            if self._check is None or _differs(self._check, check):
                self._check = check
        changed = [line for line in self._paint(*self.view.size) if line not in before]
        self.repaint()
        size = sum(len(text.encode()) + _SPAN_BYTES for line in changed for text, _ in line)
        await asyncio.sleep(_REST_S + (size + len(changed) * self.size.width) / _BYTES_A_SECOND)

    def _paint(self, width: int, height: int) -> list[Line]:
        if self.phase == "live":
            cautions = self.lines([warning(text) for text in self._cautions[:1]], width)
            return [*cautions, *self.paint_live(width, height - len(cautions))]
        if self.phase in _CHECKS:
            found = self._check
            said = (
                Note(found.text, "good" if found.passed else "bad") if found else Note("Sweeping…")
            )
            return self.lines([Note(_CHECKS[self.phase], "strong"), said], width)
        return self.lines(self._about or [Note("Looking for the NanoVNA…")], width)

    def described_keys(self) -> list[Binding]:
        label = {"live": self.enter_label, "ready": "Start", "lost": "Again"}.get(
            self.phase, "Next"
        )
        return [
            replace(b, description=label) if b.action == "onward" else b
            for b in super().described_keys()
        ]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "check" or self.phase in ("ready", "live")

    def action_check(self) -> None:
        self._enter("open")

    async def action_onward(self) -> None:
        if self.phase == "live":
            await self.onward()
            self.repaint()
        elif self.phase == "lost":
            self._about = []
            self._enter("connecting")
            self.run_worker(self._watch())
        elif self.phase == "ready":
            self._enter("live")
        elif self._check:
            self._keep_check(self._check)
            self._enter("load" if self.phase == "open" else "live")
        else:
            raise InputError("One moment: the NanoVNA has not answered yet.")

    def _keep_check(self, check: bench.Check) -> None:
        failed = "It failed the check, so cut nothing by it. Calibrate it, and press k."
        if self.phase == "open":
            self._cautions = [text for text in self._cautions if text != failed]
        if not check.passed:
            self._cautions.insert(0, failed)
        if check.directivity_db:
            self.session.answer({DIRECTIVITY: f"{check.directivity_db:g}"})


def _differs(shown: bench.Check, new: bench.Check) -> bool:
    change_db = abs((shown.directivity_db or 0) - (new.directivity_db or 0))
    return shown.passed != new.passed or change_db > 2
