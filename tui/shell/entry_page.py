"""A small form that hands its entries to whoever opened it."""

from collections.abc import Awaitable, Callable, Sequence
from typing import Any

from core.answers import Answers, Question
from tui.shell.form_page import FormPage
from tui.shell.session import Session
from tui.widgets.fields import field_for


class EntryPage(FormPage):
    """`entered` returns a message. If it fails, the page stays open."""

    def __init__(
        self,
        session: Session,
        heading: str,
        intro: str,
        questions: Sequence[Question[Any]],
        entered: Callable[[Answers], Awaitable[str]],
    ) -> None:
        super().__init__(session)
        self.heading, self.intro, self._entered = heading, intro, entered
        fields = [field_for(question, self.unit) for question in questions]
        self.make_form(fields, session.answers, self.scratch(heading))

    async def submit(self, values: dict[str, str]) -> None:
        await self.close(await self._entered(Answers(values)))
