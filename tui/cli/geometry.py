"""The options that describe one coupler and its cables, for `analyze`, `cables` and `log add`."""

from dataclasses import fields
from typing import Any

import click

from core.design.answers import Answers
from core.design.cables import DEFAULT_PHASE_TOLERANCE_DEG, CableSet, phasing_cables
from core.design.connector_sizes import overridden
from core.design.coupler import Coupler, predict
from core.design.workshop import pin_mm
from core.parts import measured_part, tube_in_hand
from core.physics.geometry import Geometry
from core.stock_entry import parse_material
from core.storage.catalog import DEFAULT_CONNECTOR, Catalog
from tui.cli.shared import COUNT, LONG, SIZE, Decorator, Parsed, choice, number, options

_METAL = Parsed("metal", parse_material)

geometry_options = options(
    click.option("--type", type=COUNT, required=True, help="1: fed at an end. 2: in the middle."),
    click.option("--antennas", type=COUNT, required=True),
    click.option("--inside", "inside_mm", type=SIZE, required=True, help="The tube's inside size."),
    click.option("--rod", "rod_mm", type=SIZE, required=True, help="The rod's diameter."),
    click.option("--length", "length_mm", type=LONG, required=True, help="One arm, pin to pin."),
    click.option("--shape", type=choice("square", "round"), help="Default: square."),
    click.option("--common", type=choice("side", "end"), help="Default: side."),
    click.option("--ports", type=choice("side", "end"), help="Default: side."),
    click.option("--pin", "pin_mm", type=SIZE, help="Its diameter. Default: the connector's."),
    click.option("--overhang", "overhang_mm", type=SIZE, help="Rod past a side pin. Default: 4."),
    click.option("--gap", "gap_mm", type=SIZE, help="Rod end to cap. Default: 10."),
    click.option(
        "--end-gap", "end_gap_mm", type=SIZE, help="The same at an end mount. Default: 3."
    ),
    click.option("--washers", type=COUNT, help="PTFE washers in all. Default: 0."),
    click.option("--washer", "washer_mm", type=SIZE, help="Their thickness. Default: 3."),
    click.option("--wall", type=SIZE, help="The tube's wall. Default: 2 is assumed."),
    click.option("--outer-material", type=_METAL, default="aluminium", help="Default: aluminium."),
    click.option("--inner-material", type=_METAL, default="brass", help="Default: brass."),
    click.option("--connector", metavar="NAME", default=DEFAULT_CONNECTOR, help="Default: N."),
)
flange_options = options(
    click.option("--flange", metavar="LENGTH", help="Your connector's flange, side to side."),
    click.option("--hole-spacing", metavar="LENGTH", help="Between its screw holes."),
    click.option("--hole", metavar="LENGTH", help="The diameter of those."),
    click.option("--cutout", metavar="LENGTH", help="The hole that it needs in the tube."),
)


def cable_options(*, required: bool) -> Decorator:
    return options(
        click.option("--cable", metavar="NAME", required=required, help="As RG-213 or LMR400."),
        click.option("--reach", type=LONG, required=required, help="Coupler to farthest antenna."),
        click.option(
            "--phase-tolerance",
            type=number("phase tolerance", 0.01, 90),
            default=DEFAULT_PHASE_TOLERANCE_DEG,
            help="Degrees. Default: 5.",
        ),
        click.option("--half-waves", is_flag=True, help="Cut to a whole number of half waves."),
        click.option(
            "--vf", "--velocity-factor", type=number("velocity factor", 0.3, 1), help="As measured."
        ),
    )


def take_coupler(given: dict[str, Any], catalog: Catalog, freq_mhz: float) -> Coupler:
    texts = {name: value for name, value in given.items() if isinstance(value, str)}
    connector = overridden(catalog.connector(given["connector"]), Answers(texts))
    sizes = {f.name: given[f.name] for f in fields(Geometry) if given[f.name] is not None}
    geometry = Geometry(**{"pin_mm": pin_mm(connector), **sizes})
    parts = (
        tube_in_hand(geometry.shape, given["outer_material"], geometry.inside_mm, given["wall"]),
        measured_part("round", given["inner_material"], geometry.rod_mm, None),
    )
    return predict(
        geometry, *parts, connector, freq_mhz, catalog.resistivity_ohm_m, given["target"]
    )


def take_cables(given: dict[str, Any], catalog: Catalog, freq_mhz: float) -> CableSet:
    return phasing_cables(
        catalog.cable(given["cable"]),
        freq_mhz,
        given["reach"],
        given["antennas"],
        half_waves=given["half_waves"],
        tolerance_deg=given["phase_tolerance"],
        velocity_factor=given["vf"],
    )
