"""A build's name, builder, date, status and notes."""

from core.design.answers import DETAILS
from core.design.build import STATUSES, Build
from core.sheet import describe
from core.text import MAX_NOTES
from tui.form_page import FormPage
from tui.session import Session
from tui.widgets.form import Field


def detail_fields(build: Build) -> list[Field]:
    return [
        Field("name", "Name", "Something to find it by.", default=build.name, prose=True),
        Field("builder", "Builder", "A name or a call sign.", prose=True),
        Field("notes", "Notes", "Anything worth keeping.", prose=True, limit=MAX_NOTES),
        Field("date", "Date", "Year first, as 2026-03-31.", default=build.date),
        Field("status", "Status", "Where it stands.", {status: status for status in STATUSES}),
    ]


class EditPage(FormPage):
    intro = "The sizes and predictions stay as they were saved."

    def __init__(self, session: Session, build: Build) -> None:
        super().__init__(session)
        self.build, self.heading = build, f"Edit {describe.title(build)}"
        details = {name: getattr(build, name) for name in DETAILS}
        self.make_form(detail_fields(build), details, self.scratch(build.uid))

    def typed(self) -> None:
        self.session.keep_scratch(self.build.uid, DETAILS)

    async def submit(self, values: dict[str, str]) -> None:
        changes = {name: text for name, text in values.items() if text != getattr(self.build, name)}
        await self.off_loop(lambda: self.session.context.log.edit(self.build.id or 0, **changes))
        self.form.forget_typing()
        self.typed()
        await self.close("Changed.")
