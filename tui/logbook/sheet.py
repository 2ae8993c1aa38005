"""Showing a build sheet, or writing it to a file."""

from dataclasses import replace

from core.answers import Answers
from core.feed.build import Build
from core.feed.connector_sizes import with_flanges
from core.feed.questions import FLANGE_SIZES
from core.report.blocks import Line, Note
from core.sheet.contents import Paper, build_sheet
from core.sheet.formats import font_notice, render_sheet, suggested_name
from core.text import quoted
from tui.shell.dialogs import TextPage, confirm
from tui.shell.form_page import FormPage
from tui.shell.session import Session
from tui.widgets.fields import fields_like
from tui.widgets.form import Field

_FORMATS = {
    "pdf": "PDF, with drilling templates",
    "screen": "on this screen",
    "text": "text file",
    "svg": "SVG, with drilling templates",
    "touchstone": "Touchstone, as predicted",
}


class SheetPage(FormPage):
    heading = "Build sheet"
    intro = "The parts, cuts, holes and assembly steps, for the bench."
    help_text = """
        The PDF and the SVG have a dimensioned drawing and drilling templates at full size. Print
        them at 100 %, and check the 100 mm ruler before you drill. Connectors vary by maker:
        measure yours, and type in any size that differs.

        The file is written on the computer that Quarterwave runs on."""

    def __init__(self, session: Session, build: Build) -> None:
        super().__init__(session)
        self.build = build
        paper = "letter" if session.plan.market == "us" else "a4"
        fields = [
            Field("format", "Format", "", _FORMATS),
            Field("paper", "Paper", "", {"a4": "A4", "letter": "Letter"}, paper),
            Field("file", "File", "", default=suggested_name(build, "pdf"), prose=True),
        ]
        for coupler in build.feed.couplers[:1]:
            fields += fields_like(
                FLANGE_SIZES,
                self.unit,
                replace(coupler.connector, cutout_mm=coupler.geometry.cutout_mm),
            )
        self.make_form(fields, {}, self.scratch(f"sheet {build.id}"))

    async def prepare(self) -> None:
        await self.preview(self.form.values)

    async def preview(self, values: dict[str, str]) -> None:
        format = values["format"]
        self.form.suggest({"file": suggested_name(self.build, format)})
        unasked = (["paper"] if format != "pdf" else []) + (["file"] if format == "screen" else [])
        unasked += [size.name for size in FLANGE_SIZES if format == "touchstone"]
        self.form.show_only([name for name in values if name not in unasked])
        with_flanges(self.build, Answers(values))

    def paint_outcome(self, width: int, height: int) -> list[Line]:
        format = self.form.values["format"]
        if self.build.id is None or format == "screen":
            return []
        command = f"quarterwave sheet {self.build.id} --format {format}"
        command += f" > {suggested_name(self.build, format)}"
        text = f"Or, from your own computer:\nssh HOST {command}"
        return self.lines([Note(text, "dim")], width)

    async def submit(self, values: dict[str, str]) -> None:
        format, files = values["format"], self.session.context.files
        build = with_flanges(self.build, Answers(values))
        if format == "screen":
            sheet = await self.off_loop(lambda: build_sheet(build, self.unit))
            await self.open(TextPage(self.session, sheet.title, sheet.blocks))
            return
        name = values["file"].strip() or suggested_name(self.build, format)
        paper: Paper = "letter" if values["paper"] == "letter" else "a4"

        def render() -> bytes:
            return render_sheet(build, format, self.unit, paper, ascii_only=self.ascii_only)

        async def write() -> None:
            path = await self.off_loop(lambda: files.write(name, render()))
            lacking = font_notice(build) if format == "pdf" else ""
            await self.close(f"Wrote {name if files.root else path}\n{lacking}".strip())

        if files.exists(name):
            await confirm(self, f"{quoted(name)} exists. Replace it?", "replace", write)
        else:
            await write()
