"""`sheet`."""

from pathlib import PurePath

import click

from core.design.connector_sizes import with_flanges
from core.sheet.sheet import FORMATS, Paper, render_sheet
from tui.cli.geometry import flange_options
from tui.cli.shared import ID, Console, choice, output_option, with_console


@click.command()
@click.argument("id", type=ID)
@click.option("--format", type=choice(*FORMATS), help="Default: text, or as FILE's name ends.")
@click.option("--paper", type=choice("a4", "letter"), default="a4", help="Default: a4.")
@flange_options
@output_option
@with_console
def sheet(
    console: Console,
    id: int,
    format: str | None,
    paper: Paper,
    output: str | None,
    **sizes: str | None,
) -> None:
    """Print a build sheet, or the predicted Touchstone file."""
    ending = PurePath(output or "").suffix.lower()[1:]
    by_name = "touchstone" if ending[1:-1].isdigit() else ending if ending in FORMATS else "text"
    format = format or by_name
    build, plain = with_flanges(console.context.log.get(id), sizes), console.context.ascii_only
    ports = build.feed.antennas + 1
    content = render_sheet(build, format, console.unit, paper, ascii_only=plain)
    console.deliver(content, output, binary=format == "pdf")
    if by_name == format == "touchstone" and ending != f"s{ports}p":
        click.echo(f"It has {ports} ports: other programs expect the ending .s{ports}p.", err=True)
