"""`measure` and its subcommands."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

import click

from core.answers import Answers
from core.errors import InputError
from core.feed import questions as ask
from core.feed.build import Build
from core.measure.compare import cables_of, compare, new_measurements
from core.measure.delay import measure_cables
from core.measure.formats.reader import LIMIT_MB, parse_swr_readings, read_sweep
from core.measure.measurement import Measurement, Target, of_cables
from core.measure.questions import CABLE_LENGTH, DIRECTIVITY
from core.measure.sweep import Sweep
from core.records import to_json
from core.report import measurement_text
from core.report.blocks import Block, Note, Table, warning
from core.units import format_frequency
from tui.cli.flags import asks
from tui.cli.shared import COUNT, ID, Console, choice, with_console

_FREQ = replace(ask.FREQ, help="For phase errors.")
_CABLE = replace(ask.CABLE, help="Its velocity factor turns delays into mm.", default="")
_of_option = click.option(
    "--of",
    type=choice("whole", "coupler", "branch"),
    default="whole",
    help="In a tree: its feed coupler or a branch coupler, measured alone.",
)


def _read(console: Console, files: Sequence[str]) -> list[tuple[str, Sweep]]:
    names = ["standard input" if file == "-" else PurePath(file).name for file in files]
    return [
        (name, read_sweep(console.read(file, LIMIT_MB), name))
        for name, file in zip(names, files, strict=True)
    ]


def _report(
    console: Console, build: Build, stored: list[Measurement], new: list[Measurement], of: Target
) -> None:
    """The comparison comes first, so that a failure in it saves nothing."""
    measurements = stored + new
    comparison = compare(build, measurements, console.context.catalog().parts, of, console.unit)
    if new:
        console.context.log.attach(build.id or 0, new)
    console.show(
        {"id": build.id, **to_json(comparison)},
        lambda: [
            *measurement_text.match_blocks(comparison),
            measurement_text.measured_plot(build, measurements, of).picture(),
            *measurement_text.further_blocks(comparison, console.unit),
        ],
    )


@click.group()
def measure() -> None:
    """Read analyser sweeps, compare them with a build, and match cables."""


@measure.command()
@click.argument("file")
@with_console
def read(console: Console, file: str) -> None:
    """Say what a Touchstone or CSV sweep holds."""
    [(_, sweep)] = _read(console, [file])
    best_hz, best_db = sweep.best_match or (None, None)
    first_hz, last_hz = sweep.freq_hz[[0, -1]]
    facts = [
        ("Points", str(len(sweep.freq_hz))),
        ("From", f"{format_frequency(first_hz / 1e6)} to {format_frequency(last_hz / 1e6)}"),
        ("Ports", f"{sweep.s.shape[1]}, against {sweep.reference_ohm[0]:g} Ω"),
        ("Phase", "yes" if sweep.has_phase else "no"),
    ]
    if best_hz is not None:
        facts.append(("Best match", f"{best_db:.2f} dB at {format_frequency(best_hz / 1e6)}"))
    document = {
        "points": len(sweep.freq_hz),
        "first_hz": first_hz,
        "last_hz": last_hz,
        "best_match_hz": best_hz,
        "best_return_loss_db": best_db,
        "ports": sweep.s.shape[1],
        "reference_ohm": sweep.reference_ohm[0],
        "has_phase": sweep.has_phase,
        "notes": sweep.notes,
    }
    console.show(document, lambda: [Table(facts), *map(warning, sweep.notes)])


@measure.command()
@click.argument("id", type=ID)
@click.argument("files", nargs=-1, required=True)
@click.option("--port", type=COUNT, help="The antenna port of the first S21. Default: the next.")
@asks(DIRECTIVITY)
@_of_option
@with_console
def attach(
    console: Console,
    id: int,
    files: tuple[str, ...],
    port: int | None,
    answers: Answers,
    of: Target,
) -> None:
    """Store sweeps with a build, compare them, and advise."""
    log = console.context.log
    build, sweeps = log.get(id), _read(console, files)
    stored = log.measurements(id)
    new = new_measurements(build, stored, sweeps, of, port, answers[DIRECTIVITY])
    _report(console, build, stored, new, of)


@measure.command()
@click.argument("id", type=ID)
@click.argument("readings", nargs=-1, required=True)
@asks(DIRECTIVITY)
@_of_option
@with_console
def swr(console: Console, id: int, readings: tuple[str, ...], answers: Answers, of: Target) -> None:
    """The same from an SWR meter: 420=1.16 432=1.25 450=1.4."""
    build, sweep = console.context.log.get(id), parse_swr_readings(" ".join(readings))
    new = new_measurements(
        build, [], [("SWR meter", sweep)], of, None, answers[DIRECTIVITY], meter=True
    )
    _report(console, build, console.context.log.measurements(id), new, of)


@measure.command()
@click.argument("id", type=ID)
@_of_option
@with_console
def show(console: Console, id: int, of: Target) -> None:
    """Compare a build with its latest measurements."""
    log = console.context.log
    _report(console, log.get(id), log.measurements(id), [], of)


@measure.command()
@click.argument("files", nargs=-1, required=True)
@asks(_FREQ, CABLE_LENGTH, _CABLE, ask.VF)
@click.option("--build", "id", type=ID, help="Save with this build, and use its figures.")
@with_console
def cable(
    console: Console,
    files: tuple[str, ...],
    answers: Answers,
    id: int | None,
) -> None:
    """The delay of open or shorted cables, and how to trim a set."""
    freq, length, cable, vf = (
        answers[_FREQ],
        answers[CABLE_LENGTH],
        answers[_CABLE],
        answers[ask.VF],
    )
    if length == 0:
        raise InputError("--length is zero. Give the cable's length, or leave it out.")
    sweeps = _read(console, files)
    vf = vf or (console.context.catalog().cable(cable).velocity_factor if cable else None)
    if cable and ask.VF in answers:
        console.no_effect("--cable", "--vf decides")
    if freq and id is not None:
        console.no_effect("--freq", "the build's frequency is used")
    if id is None:
        cables = measure_cables(sweeps, freq, length, vf)
    else:
        cables = cables_of(console.context.log.get(id), sweeps, length, vf)
        console.context.log.attach(id, [of_cables(cables)])
    blocks: list[Block] = measurement_text.measured_cable_blocks(cables, console.unit)
    if len(cables) > 1 and None in (cables[0].phase_error_deg, cables[0].trim_mm):
        blocks.append(
            Note("For phase errors give --freq, and for trims --cable, --vf or --length.")
        )
    console.show({"cables": cables}, lambda: blocks)
