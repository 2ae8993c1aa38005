"""The assembly steps, with ticks that are saved."""

from textual.app import ComposeResult

from core.feed.build import Build
from core.report.blocks import Line, Span, shown, wrap
from core.sheet.assembly import assembly_steps
from tui.shell.page import Page
from tui.shell.session import Session
from tui.widgets.keys import key


class ChecklistPage(Page):
    help_text = """
        The steps for this build's type and metal, in order. Each tick is saved at once, and shows
        on the build sheet. The sheet has the holes and their templates."""
    BINDINGS = [
        key("enter,space", "tick", "Tick", "Tick or untick this step; also Space"),
        key("down", "move(1)", "Step", display="↑↓"),
        key("up", "move(-1)"),
    ]

    def __init__(self, session: Session, build: Build) -> None:
        super().__init__(session)
        self.build, self.steps = build, assembly_steps(build, self.unit)
        undone = [i for i, step in enumerate(self.steps) if step.key not in build.steps_done]
        self.index, self._top = undone[0] if undone else 0, 0

    def top_lines(self, width: int) -> list[Line]:
        done = sum(step.key in self.build.steps_done for step in self.steps)
        self.heading = f"Assembly, {done} of {len(self.steps)} done: {self.build.name}"
        return super().top_lines(width)

    def body(self) -> ComposeResult:
        yield self.painted(self._paint, "fill")

    def _paint(self, width: int, height: int) -> list[Line]:
        lines: list[Line] = []
        for index, step in enumerate(self.steps):
            here, done, start = index == self.index, step.key in self.build.steps_done, len(lines)
            box = f"{'›' if here else ' '}[{'x' if done else ' '}]"
            for text in wrap(shown(step.text, self.ascii_only), min(width, 100) - 5):
                margin = box if len(lines) == start else "    "
                words: Span = f" {text}", "strong" if here else "dim" if done else ""
                lines.append([(margin, "chosen" if here and margin == box else ""), words])
            if here:
                self._top = min(max(self._top, len(lines) - height + 1), start)
        return lines[self._top :]

    def action_move(self, by: int) -> None:
        self.index = max(0, min(self.index + by, len(self.steps) - 1))
        self.repaint()

    async def action_tick(self) -> None:
        log, step = self.session.context.log, self.steps[self.index].key
        done = step not in self.build.steps_done
        self.build = await self.off_loop(lambda: log.tick(self.build.id or 0, step, done=done))
        self.action_move(1 if done else 0)
