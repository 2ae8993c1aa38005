"""`log` and its subcommands."""

import json
import sys
from typing import Any

import click

from core.design.answers import DETAILS
from core.design.build import STATUSES, Build, Feed, new_build
from core.errors import InputError, located
from core.sheet import describe
from core.sheet.report import Heading, Note, Table
from core.storage import transfer
from core.storage.log import build_to_json
from core.text import counted, quoted
from core.units import format_return_loss
from tui.cli.geometry import (
    cable_options,
    flange_options,
    geometry_options,
    take_cables,
    take_coupler,
)
from tui.cli.shared import (
    ID,
    Console,
    choice,
    frequency_options,
    options,
    output_option,
    take_frequency_mhz,
    target_option,
    with_console,
)

_detail_options = options(
    click.option("--builder", metavar="TEXT"),
    click.option("--date", metavar="YYYY-MM-DD"),
    click.option("--notes", metavar="TEXT"),
    click.option("--status", type=choice(*STATUSES)),
)


def _details(given: dict[str, Any]) -> dict[str, str]:
    return {name: given[name] for name in DETAILS if given[name] is not None}


def show_build(console: Console, build: Build) -> None:
    measurements = console.context.log.measurements(build.id) if build.id else []
    console.show(
        {**build_to_json(build), "measurements": measurements},
        lambda: [
            Heading(describe.title(build)),
            Note(describe.headline(build)),
            *describe.build_blocks(build, console.unit),
            *[Note(f"`quarterwave measure show {build.id}` has its measurements.")]
            * bool(measurements),
        ],
    )


@click.group()
def log() -> None:
    """Save, find, export and back up builds."""


@log.command()
@geometry_options
@flange_options
@frequency_options
@click.option("--name", metavar="TEXT", required=True)
@_detail_options
@cable_options(required=False)
@target_option
@with_console
def add(console: Console, **given: Any) -> None:
    """Save a coupler of known dimensions."""
    freq_mhz, catalog = take_frequency_mhz(given), console.context.catalog()
    if (given["cable"] is None) != (given["reach"] is None):
        raise InputError("--cable and --reach go together. Give both or neither.")
    coupler = take_coupler(given, catalog, freq_mhz)
    cables = None if given["cable"] is None else take_cables(given, catalog, freq_mhz)
    edges_mhz = catalog.band_edges_mhz(freq_mhz, given["region"])
    feed = Feed(coupler, cables=cables)
    build = new_build(feed, freq_mhz, given["target"], edges_mhz, **_details(given))
    show_build(console, console.context.log.add(build))


@log.command("list")
@click.option("--search", metavar="WORDS", default="", help="Only builds with all of these.")
@click.option("--deleted", is_flag=True, help="The deleted ones, which can be restored.")
@with_console
def list_builds(console: Console, search: str, deleted: bool) -> None:
    """List the builds."""
    entries = console.context.log.entries(search, deleted=deleted)
    rows = [
        (
            str(e.id),
            e.name,
            f"{e.freq_mhz:.1f}",
            e.topology,
            format_return_loss(e.return_loss_db),
            e.status,
            e.date,
        )
        for e in entries
    ]
    header = ("Id", "Name", "MHz", "Topology", "Predicted", "Status", "Date")
    console.show(
        [entry._asdict() for entry in entries],
        lambda: [
            Table(rows, header, numeric=(0, 2, 4))
            if rows
            else Note("No builds" + " hold those words" * bool(search) + ".")
        ],
    )


@log.command()
@click.argument("id", type=ID)
@with_console
def show(console: Console, id: int) -> None:
    """Show one build."""
    show_build(console, console.context.log.get(id))


@log.command()
@click.argument("id", type=ID)
@click.option("--name", metavar="TEXT")
@_detail_options
@with_console
def edit(console: Console, id: int, **given: Any) -> None:
    """Change a build's name, builder, date, notes or status."""
    show_build(console, console.context.log.edit(id, **_details(given)))


@log.command()
@click.argument("id", type=ID)
@with_console
def delete(console: Console, id: int) -> None:
    """Delete a build. It can be restored."""
    console.context.log.set_deleted(id, True)
    text = f"Deleted. `quarterwave log restore {id}` brings it back."
    console.say({"id": id, "deleted": True}, text)


@log.command()
@click.argument("id", type=ID)
@with_console
def restore(console: Console, id: int) -> None:
    """Bring back a deleted build."""
    build = console.context.log.set_deleted(id, False)
    console.say({"id": id, "deleted": False}, f"Restored {describe.title(build)}.")


@log.command()
@click.option("--format", type=choice("json", "csv"), help="Default: json, or csv for FILE.csv.")
@output_option
@with_console
def export(console: Console, format: str | None, output: str | None) -> None:
    """Write out all your data as JSON, or the builds as CSV."""
    store = console.context.store
    if format == "csv" or (format is None and (output or "").lower().endswith(".csv")):
        console.deliver(transfer.export_csv(store), output)
        return
    text = json.dumps(transfer.export_json(store), separators=(",", ":")) + "\n"
    if output in (None, "-"):
        click.echo(text, nl=False)
    else:
        console.deliver(text.encode(), output)


@log.command("import")
@click.argument("file")
@with_console
def import_(console: Console, file: str) -> None:
    """Add what a JSON export holds. Nothing is overwritten."""
    content = console.read(file, transfer.LIMIT_MB)
    with located(quoted(file)):
        done = transfer.import_json(console.context.store, content)
    text = (
        f"Added {counted(done.builds_added, 'build')}, "
        f"{counted(done.measurements_added, 'measurement')} and "
        f"{counted(done.stock_added, 'stock item')}."
    )
    if done.builds_already_there:
        text += f" Already here, and left as they are: {done.builds_already_there}."
    if done.new_ids:
        text += f" Given new ids, since theirs were taken: {len(done.new_ids)}."
    console.say(done, text)


@log.command()
@click.argument("file", required=False)
@output_option
@with_console
def backup(console: Console, file: str | None, output: str | None) -> None:
    """Copy the log, even while it is in use.

    With no FILE the copy goes to standard output or, if that is a terminal, beside the log.
    """
    store, output = console.context.store, output or file
    if output is None and (sys.stdout.isatty() or console.as_json):
        output = str(store.path.with_name(store.backup_name("backup")))
    console.deliver(store.snapshot(), output, binary=True)
