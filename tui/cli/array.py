"""`array`: the wizard's whole design, from flags."""

from typing import Any

import click

from core.design.harness import STYLES
from core.design.plan import Plan
from core.errors import InputError
from core.parts import MARKETS
from core.text import either
from tui.cli.log import show_build
from tui.cli.shared import Console, choice, frequency_options, take_frequency_mhz, with_console


@click.command()
@click.option("--antennas", metavar="N", required=True, help="A count, or a tree such as 2x4.")
@frequency_options
@click.option("--topology", type=choice("1", "2", *STYLES), help="A type, or a cable transformer.")
@click.option("--shape", type=choice("square", "round"))
@click.option("--market", type=choice(*MARKETS), help="Default: eu.")
@click.option("--owned", is_flag=True, help="Use only your own stock.")
@click.option("--connector", metavar="NAME")
@click.option("--cable", metavar="NAME", help="Default: LMR-400.")
@click.option("--harness-cable", metavar="NAME", help="75 ohm. Default: RG-11.")
@click.option("--reach", metavar="LENGTH", help="Coupler to farthest antenna.")
@click.option("--trunk", metavar="LENGTH", help="In a tree, from coupler to coupler.")
@click.option("--layout", metavar="ROWSxCOLUMNS", help="In place of --reach and --trunk.")
@click.option("--vertical", metavar="LENGTH", help="The spacing of the rows.")
@click.option("--horizontal", metavar="LENGTH", help="The spacing of the columns.")
@click.option("--vertical-beamwidth", metavar="DEG", help="In place of --vertical.")
@click.option("--horizontal-beamwidth", metavar="DEG", help="In place of --horizontal.")
@click.option("--boom", metavar="LENGTH", help="The run along the boom. Default: 0.")
@click.option("--slack", metavar="LENGTH", help="Default: 200.")
@click.option("--phase-tolerance", "phase", metavar="DEG", help="Default: 5.")
@click.option("--save", "name", metavar="NAME", help="Save it in the log under this name.")
@with_console
def array(console: Console, owned: bool, **given: Any) -> None:
    """Design a whole feed: a coupler, a tree or a cable transformer."""
    if not (given["reach"] or given["layout"]):
        raise InputError("Give --reach, or --layout with the spacings or beamwidths.")
    given |= {"freq": repr(take_frequency_mhz(given)), "band": None, "stock": "own" * owned}
    texts = {name: str(value) for name, value in given.items() if value is not None}
    plan = Plan(texts, console.context.catalog()).for_every_level()
    plan.check_layout()
    if given["topology"] not in (None, *plan.topologies):
        raise InputError(
            f"--topology {given['topology']} cannot feed {given['antennas']} antennas. "
            f"Use {either(plan.topologies) if plan.topologies else 'no --topology'}."
        )
    build = plan.build
    if given["name"] is not None:
        build = console.context.log.add(build.with_details(name=given["name"]))
    show_build(console, build)
