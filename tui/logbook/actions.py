"""What can be done with a build, alike from the list and from its own page."""

from core.errors import InputError
from core.feed.build import Build
from core.feed.starting_again import answers_from
from core.text import quoted
from tui.logbook.checklist import ChecklistPage
from tui.logbook.edit import EditPage
from tui.shell.dialogs import confirm
from tui.shell.page import Page
from tui.widgets.keys import key


class BuildActions(Page):
    BINDINGS = [
        key("p", "sheet", "Sheet", "The build sheet: on screen, PDF, SVG, text, Touchstone"),
        key("a", "assemble", "Assemble", "The assembly steps, to tick off"),
        key("m", "measure", "Measure", "Compare with a sweep, and match the cables"),
        key("e", "edit", "Edit", "Change the name, builder, date, status or notes"),
        key("n", "design_again", "New", "Start a new design from this one"),
        key("d", "delete", "Delete", "Delete it; it can be restored"),
    ]

    def build_id(self) -> int | None:
        raise NotImplementedError

    async def deleted(self, message: str) -> None:
        raise NotImplementedError

    async def fetch(self) -> Build:
        id = self.build_id()
        if id is None:
            raise InputError("No build is chosen.")
        return await self.off_loop(lambda: self.session.context.log.get(id))

    async def action_sheet(self) -> None:
        await self.ask_for("sheet", await self.fetch())

    async def action_assemble(self) -> None:
        await self.open(ChecklistPage(self.session, await self.fetch()))

    async def action_measure(self) -> None:
        await self.ask_for("measure", await self.fetch())

    async def action_edit(self) -> None:
        await self.open(EditPage(self.session, await self.fetch()))

    async def action_design_again(self) -> None:
        build = await self.fetch()
        if build.feed.is_lone_cable:
            await self.ask_for("one cable", build.answers)
            return
        catalog = self.session.plan.catalog
        self.session.start(await self.off_loop(lambda: answers_from(build, catalog)))
        step = await self.show_step()
        step.tell(f"The answers are those of {quoted(build.name)}, which stays as it is.")

    async def action_delete(self) -> None:
        build = await self.fetch()

        async def delete() -> None:
            await self.off_loop(
                lambda: self.session.context.log.set_deleted(build.id or 0, deleted=True)
            )
            await self.deleted(f"Deleted build {build.id}. In the log, x shows deleted builds.")

        await confirm(self, f"Delete build {build.id}, {quoted(build.name)}?", "delete", delete)
