"""Forms whose entries are answers: steps themselves, or side questions that a step opens."""

import contextlib
from collections.abc import Iterator, MutableMapping, Sequence
from typing import Any

from core.answers import Question
from core.errors import InputError
from core.feed.coupler_plan import CouplerPlan
from core.feed.feed_plan import Plan
from core.feed.questions import Questions, Situation
from tui.shell import route
from tui.shell.form_page import FormPage
from tui.shell.session import OPEN_QUESTION, Session
from tui.widgets.fields import field_for
from tui.widgets.form import Field
from tui.widgets.keys import key
from tui.wizard.step import Step


class _Typing(MutableMapping[str, str]):
    """The draft's half-typed text for one level of a tree."""

    def __init__(self, session: Session, prefix: str) -> None:
        self._texts, self._prefix = session.typing, prefix

    def __getitem__(self, name: str) -> str:
        return self._texts[self._prefix + name]

    def __setitem__(self, name: str, text: str) -> None:
        self._texts[self._prefix + name] = text

    def __delitem__(self, name: str) -> None:
        del self._texts[self._prefix + name]

    def __iter__(self) -> Iterator[str]:
        return (n.removeprefix(self._prefix) for n in self._texts if n.startswith(self._prefix))

    def __len__(self) -> int:
        return sum(1 for _ in self)


class AnswerPage(FormPage):
    """`trial` is the plan with the form's entries in it, as last seen to be sound."""

    shows_summary = True
    questions: Questions = ()
    opened_by = ""  # the step's action, to open a side question again on resuming
    per_level = False  # whether a tree asks this of each of its couplers

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.prefix = route.prefix_of(session.step) if self.per_level else ""
        self.trial = session.plan

    def field(self, question: Question[Any]) -> Field:
        return field_for(question, self.unit)

    def fields(self) -> Sequence[Field]:
        return [self.field(question) for question in self.questions]

    def show_those_for(self, situation: Situation, *also: Question[Any]) -> None:
        shown = [q.name for q in self.questions if q.applies_to(situation) or q in also]
        self.form.show_only(shown)

    def work_out(self, plan: Plan) -> object:
        """Touch the figures that depend on the entries, so that a mistake is raised."""
        raise NotImplementedError

    def adapt(self) -> None:
        """Suit the fields to `trial`."""

    def level_in(self, plan: Plan) -> CouplerPlan:
        return plan.level(self.prefix)

    def texts(self, values: dict[str, str]) -> dict[str, str]:
        return {self.prefix + name: text for name, text in values.items()}

    async def prepare(self) -> None:
        if not hasattr(self, "form"):
            fields = await self.off_loop(self.fields)
            answers = {f.name: self.session.answers.get(self.prefix + f.name, "") for f in fields}
            self.make_form(fields, answers, _Typing(self.session, self.prefix))
            with contextlib.suppress(InputError):
                await self.off_loop(lambda: self.work_out(self.trial))
                self.adapt()
        await self.try_out()

    async def action_back(self) -> None:
        if self.session.typing.pop(OPEN_QUESTION, None):
            self.session.keep()
        await super().action_back()

    def typed(self) -> None:
        if self.opened_by:
            self.session.typing[OPEN_QUESTION] = self.opened_by
        self.session.keep()

    async def preview(self, values: dict[str, str]) -> None:
        plan = self.session.plan.changed(self.texts(values))
        await self.off_loop(lambda: self.work_out(plan))
        self.trial = plan
        self.adapt()

    async def submit(self, values: dict[str, str]) -> None:
        await self.preview(values)
        self.form.forget_typing()
        self.session.typing.pop(OPEN_QUESTION, None)
        self.session.accept(self.texts(values), self.trial)
        await self.accepted()

    async def accepted(self) -> None:
        await self.show_step()


class FormStep(AnswerPage, Step):
    BINDINGS = [key("enter", "submit", "Next")]

    async def accepted(self) -> None:
        await self.go(1)
