"""`sheet`."""

from pathlib import PurePath

import click

from core.answers import Answers
from core.feed.build import Build
from core.feed.connector_sizes import with_flanges
from core.feed.questions import FLANGE_SIZES
from core.sheet.contents import Paper
from core.sheet.formats import FORMATS, font_notice, render_sheet
from core.units import Unit
from tui.cli.flags import asks
from tui.cli.shared import ID, Console, choice, output_option, with_console


def _holes(build: Build, unit: Unit) -> dict[str, list[dict[str, object]]]:
    keys = ("face", "along_mm", "across_mm", "diameter_mm", "purpose")
    listed = [
        [{key: getattr(hole, key) for key in keys} for hole in coupler.construction(unit).holes]
        for coupler in build.feed.couplers
    ]
    return dict(zip(("holes", "branch_holes"), listed or [[]], strict=False))


@click.command()
@click.argument("id", type=ID)
@click.option("--format", type=choice(*FORMATS), help="Default: text, or as FILE's name ends.")
@click.option("--paper", type=choice("a4", "letter"), help="Default: a4.")
@asks(*FLANGE_SIZES)
@output_option
@with_console
def sheet(
    console: Console,
    id: int,
    format: str | None,
    paper: Paper | None,
    output: str | None,
    answers: Answers,
) -> None:
    """Print a build sheet, or the predicted Touchstone file."""
    ending = PurePath(output or "").suffix.lower()[1:]
    by_name = "touchstone" if ending[1:-1].isdigit() else ending if ending in FORMATS else "text"
    format = format or by_name
    build, plain = with_flanges(console.context.log.get(id), answers), console.context.ascii_only
    if paper and format != "pdf":
        console.no_effect("--paper", "it is for a PDF")
    for size in FLANGE_SIZES:
        if size in answers and (format == "touchstone" or not build.feed.couplers):
            console.no_effect(size.flag, "it is for the sheet of a rigid coupler")
    ports = build.feed.antennas + 1
    content = render_sheet(build, format, console.unit, paper or "a4", ascii_only=plain)
    console.deliver(content, output, binary=format == "pdf", **_holes(build, console.unit))
    if format == "pdf" and (lacking := font_notice(build)):
        console.notice(lacking)
    if by_name == format == "touchstone" and ending != f"s{ports}p":
        console.notice(f"It has {ports} ports: other programs expect the ending .s{ports}p.")
