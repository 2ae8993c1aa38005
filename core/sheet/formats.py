"""A build's sheet in each of its file formats."""

from core.errors import InputError
from core.feed.build import Build
from core.report.blocks import Heading, as_text
from core.sheet.contents import Paper, build_sheet
from core.sheet.svg import render_svg
from core.sheet.touchstone import render_touchstone
from core.text import either, quoted
from core.units import Unit

FORMATS = ("text", "pdf", "svg", "touchstone")


def suggested_name(build: Build, format: str) -> str:
    ending = {"text": "txt", "touchstone": f"s{build.feed.antennas + 1}p"}.get(format, format)
    return f"build-{build.id or 'draft'}.{ending}"


def render_sheet(
    build: Build,
    format: str = "text",
    unit: Unit = "mm",
    paper: Paper = "a4",
    *,
    ascii_only: bool = False,
) -> bytes:
    """The build sheet as `text`, `pdf` or `svg`, or the predicted N+1-port as `touchstone`."""
    if format not in FORMATS:
        raise InputError(f"There is no format {quoted(format)}. Use {either(FORMATS)}.")
    if format == "touchstone":
        return render_touchstone(build)
    sheet = build_sheet(build, unit)
    if format == "pdf":
        from core.sheet.pdf import render_pdf  # reportlab is slow to load

        return render_pdf(sheet, paper)
    if format == "svg":
        return render_svg(sheet)
    return as_text([Heading(sheet.title), *sheet.blocks], 79, ascii_only).encode()


def font_notice(build: Build) -> str:
    """About any of the builder's own letters that a PDF cannot show."""
    from core.sheet.pdf import lacking_letters

    names = [build.name, build.builder, build.notes, *(c.cable for c in build.feed.cable_sets)]
    for coupler in build.feed.couplers:
        names += [coupler.outer.name, coupler.inner.name, coupler.connector.name]
    lacking = lacking_letters("".join(names))
    mend = "Install the DejaVu fonts if they are missing, or use the SVG or the text sheet."
    return f"The PDF's font lacks {quoted(lacking)}, so others stand in. {mend}" if lacking else ""
