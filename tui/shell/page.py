"""What every screen has: a heading, a line of explanation, a body, messages, and its keys."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import cached_property
from typing import Protocol, TypeVar, cast

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.screen import Screen
from textual.timer import Timer

from core.answers import BRANCH
from core.errors import InputError, QuarterwaveError
from core.report.blocks import Block, Line, Note, Tone, lay_out
from core.units import Unit
from tui.shell import route
from tui.shell.session import Session
from tui.widgets.keys import footer_lines, key
from tui.widgets.painted import Painted, Painter, fitted

Result = TypeVar("Result")
_TICK_S = 0.004


class Host(Protocol):
    """The app, which alone knows every page."""

    def make_page(self, name: str, *about: object) -> "Page": ...


class Page(Screen[None], inherit_bindings=False):
    heading = ""
    intro = ""
    help_text = ""
    shows_summary = False  # of the answers so far

    BINDINGS = [
        key("escape", "back", "Back", "Go back. Nothing that you typed is lost"),
        key("question_mark", "help", "Help", "This help; also F1"),
        key("f1", "help"),
        key("q", "app.quit", "Quit", "Quit; also Ctrl+C. The draft is kept"),
    ]
    _WHILE_TYPING = (key("f1", "", "Help", display="F1"), key("ctrl+c", "", "Quit", display="^C"))

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.ascii_only = session, session.context.ascii_only
        self.notice = Note("")
        self._frame = [self.painted(p) for p in (self._paint_top, self._paint_foot)]

    @property
    def unit(self) -> Unit:
        return self.session.unit

    @property
    def is_typing(self) -> bool:
        return self.focused is not None and self.focused.check_consume_key("a", "a")

    def painted(self, painter: Painter, classes: str = "") -> Painted:
        return Painted(painter, self.ascii_only, classes)

    def lines(self, blocks: Sequence[Block], width: int) -> list[Line]:
        return lay_out(blocks, width, self.ascii_only)

    def _suit_window(self) -> None:
        """Textual would set these after it has styled every widget, and then style them again."""
        app, size = self.app, self.app.size
        for length, steps in (
            (size.width, app.HORIZONTAL_BREAKPOINTS),
            (size.height, app.VERTICAL_BREAKPOINTS),
        ):
            self.add_class(max(step for step in steps or () if step[0] <= length)[1], update=False)

    def on_screen_resume(self, event: events.ScreenResume) -> None:
        event.refresh_styles = False  # they never change

    @cached_property
    def _update_timer(self) -> Timer:
        """A new page takes three ticks to settle. Nothing moves by itself, so they can be short."""
        return self.set_interval(_TICK_S, self._on_timer_update, pause=True)

    def _compositor_refresh(self) -> None:
        # Otherwise it is drawn only to be thrown away, or to be drawn again at once.
        if self.session.held_frames is None and not self._repaint_required:
            super()._compositor_refresh()

    def compose(self) -> ComposeResult:
        self._suit_window()
        yield self._frame[0]
        with Vertical(id="body"):
            yield from self.body()
        yield self._frame[1]

    def body(self) -> ComposeResult:
        yield from ()

    async def prepare(self) -> None:
        """Work out what is to be shown: before the page appears, and again on coming back to it."""

    async def off_loop(self, work: Callable[[], Result]) -> Result:
        """Anything that computes or touches a file runs in a thread, to keep the screen live."""
        return await self.session.worker.run(work)

    def likely_next(self) -> Sequence[Callable[[], object]]:
        """Work that the next key will probably want, to be done while the user reads."""
        return ()

    def top_lines(self, width: int) -> list[Line]:
        heading: Line = [(fitted(self.heading, width, self.ascii_only), "accent")]
        return [heading, *([self.summary_line(width)] if self.shows_summary else [])]

    def summary_line(self, width: int) -> Line:
        text = self.session.summary or "Quarterwave: a power divider for your stacked Yagis"
        if len(text) > width:
            text = text.replace(" antennas", " ant").replace(" · ", ", ")
        return [(fitted(text, width, self.ascii_only), "")]

    def _paint_top(self, width: int, height: int) -> list[Line]:
        intro = self.lines([Note(self.intro)], width) if self.intro else []
        return [*self.top_lines(width), [("─" * width, "dim")], *intro]

    def hint(self) -> str:
        return ""

    def described_keys(self) -> list[Binding]:
        """Those that work now: Enter first, and then the page's own before everyone's."""
        active = {b.binding.action: b.binding for b in reversed(self.active_bindings.values())}
        last = ("back", "help", "app.quit")
        described = [b for b in reversed(active.values()) if b.priority and b.tooltip]
        return sorted(
            described,
            key=lambda b: (
                not b.key.startswith("enter"),
                last.index(b.action) if b.action in last else -1,
            ),
        )

    def _paint_foot(self, width: int, height: int) -> list[Line]:
        keys = [binding for binding in self.described_keys() if binding.show]
        for usual, standby in zip(("help", "app.quit"), self._WHILE_TYPING, strict=True):
            keys += [standby] if all(binding.action != usual for binding in keys) else []
        note = self.notice if self.notice.text else Note(self.hint(), "dim")
        message = self.lines([note], width) if note.text else []
        if trouble := self.session.keeper.trouble:
            message += self.lines([Note(f"! The draft is not being kept. {trouble}", "bad")], width)
        return message + footer_lines(keys, width, self.ascii_only)

    def repaint_frame(self) -> None:
        for part in self._frame:
            part.repaint()

    def repaint(self) -> None:
        for part in self.query(Painted):
            part.repaint()

    def tell(self, text: str, tone: Tone = "good") -> None:
        """Shown above the keys until the next command."""
        self.notice = Note(text, tone)
        self.repaint_frame()

    def complain(self, error: QuarterwaveError) -> None:
        self.tell(f"! {error}", "bad")

    def hold_frames(self) -> None:
        """Textual paints a new screen two or three times as it settles. The app lets go once the
        key has been dealt with, and one frame is sent."""
        if self.session.held_frames is None:
            self.session.held_frames = ExitStack()
            self.session.held_frames.enter_context(self.app.batch_update())

    async def open(self, page: "Page") -> None:
        await page.prepare()
        self.hold_frames()
        await self.app.push_screen(page)

    def named_page(self, name: str, *about: object) -> "Page":
        return cast(Host, self.app).make_page(name, *about)

    async def ask_for(self, name: str, *about: object) -> None:
        """Open another page by its name in tui/app.py."""
        await self.open(self.named_page(name, *about))

    async def show_step(self, under: "Page | None" = None) -> "Page":
        """Put the session's step in place of all open pages. It is left hidden `under` another
        page, if one is given."""
        app = self.app
        page, trouble = await self._nearest_step()
        self.hold_frames()
        while len(app.screen_stack) > 2:
            await app.pop_screen()
        await app.switch_screen(page)
        if under:
            await page.open(under)
        if trouble:
            page.complain(trouble)
        return page

    async def _nearest_step(self) -> tuple["Page", InputError | None]:
        """If an earlier answer has stopped holding, as when its stock was removed, this is the
        nearest step before it that can be shown, with the reason."""
        session, trouble = self.session, None
        sequence = route.steps(session)
        if session.step not in sequence:
            session.step = sequence[0]
        while True:
            try:
                page = self.named_page(session.step.removeprefix(BRANCH))
                session.summary = await self.off_loop(lambda: route.summary(session))
                await page.prepare()
                return page, trouble
            except InputError as error:
                if session.step == sequence[0]:
                    raise
                trouble = trouble or error
                session.step = sequence[sequence.index(session.step) - 1]

    async def close(self, message: str = "") -> None:
        app, under = self.app, self.app.screen_stack[-2]
        self.hold_frames()
        await app.pop_screen()
        if isinstance(under, Page):
            await under.prepare()
            under.repaint()
            under.tell(message)

    async def action_back(self) -> None:
        await self.close()

    async def action_help(self) -> None:
        await self.ask_for("help", self)

    async def action_ask_for(self, name: str) -> None:
        await self.ask_for(name)
