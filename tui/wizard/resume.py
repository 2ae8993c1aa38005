"""The offer to go on with an unfinished design."""

from textual.app import ComposeResult

from core.log.drafts import Draft
from tui.shell.dialogs import confirm
from tui.shell.page import Page
from tui.shell.session import OPEN_QUESTION, Session
from tui.widgets.keys import key
from tui.widgets.picker import Column, Picker

Row = tuple[Draft, bool] | None  # with whether a window has it open; None starts afresh


def _about(row: Row) -> str:
    if row is None:
        return "Start a new design"
    draft, in_use = row
    texts = {**draft.answers, **draft.typing}
    about = filter(None, (texts.get("builder"), texts.get("name"), draft.summary))
    return ("Copy: " if in_use else "Resume: ") + (" · ".join(about) or "just begun")


class ResumePage(Page):
    heading = "Resume"
    intro = "An unfinished design was kept. Resume it where it stopped?"
    help_text = """
        A design is kept as a draft from its first answer until it is saved. Starting a new design
        leaves the drafts as they are.

        A draft marked Copy is still open in another window. That may be someone else on this login,
        or your own connection that has not yet timed out. You get a copy; theirs is untouched."""
    BINDINGS = [
        key("enter", "choose", "Choose"),
        key("n", "back", "New design"),
        key("d", "discard", "Discard", "Discard this draft"),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        columns = [
            Column[Row]("", _about),
            Column[Row]("At step", lambda row: row[0].step.replace("_", " ") if row else ""),
            Column[Row]("Last change", lambda row: row[0].saved if row else "", from_width=70),
        ]
        self.picker = Picker(columns, self.ascii_only, classes="fill apart")

    def body(self) -> ComposeResult:
        yield self.picker

    async def prepare(self) -> None:
        drafts = await self.off_loop(self.session.drafts.mine)
        self.session.waiting = [row for row in drafts if row[0].uid != self.session.uid]
        self.picker.show([*sorted(self.session.waiting, key=lambda row: row[1]), None])

    async def action_choose(self) -> None:
        if (row := self.picker.current) is None:
            await self.close()
            return
        await self.off_loop(lambda: self.session.resume(row[0]))
        self.session.waiting.remove(row)
        step = await self.show_step()
        question = self.session.typing.get(OPEN_QUESTION)
        if question in ("frequency", "in_hand", "sizes", "array", "phasing"):
            await step.run_action(question)

    async def action_discard(self) -> None:
        row = self.picker.current
        if row is None or row[1]:
            self.tell("Only a draft that no window has open can be discarded.", "warn")
            return

        async def discard() -> None:
            await self.off_loop(lambda: self.session.drafts.discard(row[0].uid))
            await self.prepare()

        await confirm(self, f"Discard the draft of {row[0].saved}?", "discard", discard)
