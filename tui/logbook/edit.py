"""A build's name, builder, date, status and notes."""

from core.feed.build import Build
from core.feed.questions import DETAILS
from core.report import build_text
from tui.shell.form_page import FormPage
from tui.shell.session import Session
from tui.widgets.fields import detail_fields


class EditPage(FormPage):
    intro = "The sizes and predictions stay as they were saved."

    def __init__(self, session: Session, build: Build) -> None:
        super().__init__(session)
        self.build, self.heading = build, f"Edit {build_text.title(build)}"
        details = {q.name: getattr(build, q.name) for q in DETAILS}
        self.make_form(detail_fields(build), details, self.scratch(build.uid))

    def typed(self) -> None:
        self.session.keep_scratch(self.build.uid, self.form.fields)

    async def submit(self, values: dict[str, str]) -> None:
        changes = {name: text for name, text in values.items() if text != getattr(self.build, name)}
        await self.off_loop(lambda: self.session.context.log.edit(self.build.id or 0, **changes))
        self.form.forget_typing()
        self.typed()
        await self.close("Changed.")
