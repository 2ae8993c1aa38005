"""`line`, `analyze` and `cables`."""

from typing import Any

import click

from core.design import coupler as couplers
from core.errors import InputError
from core.physics.circuit import Model
from core.physics.line import Shape, la0by_impedance_ohm, line_impedance_ohm
from core.records import to_json
from core.sheet import describe, facts
from core.sheet.report import Note, Table
from core.storage.catalog import DEFAULT_CONNECTOR, load_catalog
from core.units import parse_count
from tui.cli.geometry import cable_options, geometry_options, take_cables, take_coupler
from tui.cli.shared import (
    SIZE,
    Console,
    Parsed,
    choice,
    frequency_options,
    take_frequency_mhz,
    target_option,
    with_console,
)


@click.command()
@click.option("--inside", type=SIZE, required=True, help="The tube's inside size.")
@click.option("--rod", type=SIZE, required=True, help="The rod's diameter.")
@click.option("--shape", type=choice("square", "round"), default="square", help="Default: square.")
@click.option("--offset", type=SIZE, default=0.0, help="Of the rod, toward a wall.")
@click.option("--corner-radius", type=SIZE, default=0.0, help="Inside a square tube.")
@with_console
def line(
    console: Console, inside: float, rod: float, shape: Shape, offset: float, corner_radius: float
) -> None:
    """The exact impedance of a rod in a tube."""
    if shape == "round" and corner_radius:
        raise InputError("A round tube has no corners. Leave out --corner-radius.")
    z0_ohm = line_impedance_ohm(inside, rod, shape, offset, corner_radius)
    la0by_ohm = la0by_impedance_ohm(inside, rod) if shape == "square" else None
    console.show(
        {"z0_ohm": z0_ohm, "z0_la0by_ohm": la0by_ohm},
        lambda: [Table(facts.impedance_facts(z0_ohm, la0by_ohm))],
    )


@click.command()
@geometry_options
@frequency_options
@click.option("--model", type=choice("full", "ideal"), default="full", help="Ideal: no junctions.")
@target_option
@with_console
def analyze(console: Console, model: Model, **given: Any) -> None:
    """The match, loss and power limit of a coupler."""
    freq_mhz = take_frequency_mhz(given)
    standard = given["connector"] == DEFAULT_CONNECTOR
    coupler = take_coupler(
        given, load_catalog() if standard else console.context.catalog(), freq_mhz
    )
    if model == "full":
        console.show(coupler, lambda: facts.coupler_blocks(coupler, console.unit))
        return
    ideal = couplers.analyze(coupler.geometry, freq_mhz, model, target_db=given["target"])
    console.show(
        {**to_json(ideal), "geometry": coupler.geometry},
        lambda: [
            Note("As an ideal line, with no junctions and no loss:"),
            Table(facts.response_facts(ideal, console.unit)),
        ],
    )


@click.command()
@frequency_options
@cable_options(required=True)
@click.option("--antennas", type=Parsed("n", lambda t: parse_count(t, "count", 2, 64)), default=2)
@with_console
def cables(console: Console, **given: Any) -> None:
    """The length, tolerance and loss of phasing cables."""
    cut = take_cables(given, console.context.catalog(), take_frequency_mhz(given))
    console.show(cut, lambda: describe.cable_blocks(cut, console.unit))
