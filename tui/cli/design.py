"""`design`."""

from typing import TYPE_CHECKING, Any

import click

from core.design.brief import Brief, Source, stock_for
from core.design.coupler import predict, why_first
from core.design.search import NOTHING_PAIRS, search
from core.errors import InputError
from core.parts import MARKETS, tube_in_hand
from core.storage.catalog import DEFAULT_CONNECTOR, load_catalog
from core.units import parse_count
from tui.cli.shared import (
    COUNT,
    SIZE,
    Console,
    Parsed,
    choice,
    frequency_options,
    take_frequency_mhz,
    target_option,
    with_console,
)

if TYPE_CHECKING:
    from core.sheet.report import Block


@click.command()
@click.option("--antennas", type=COUNT, required=True)
@frequency_options
@click.option("--type", type=COUNT, help="1 or 2. Default: both.")
@click.option("--shape", type=choice("square", "round"), help="Default: both.")
@click.option("--market", type=choice(*MARKETS), help="Default: all.")
@click.option("--owned", is_flag=True, help="Use only your own stock.")
@click.option("--owned-tubes", is_flag=True, help="Your own tubes, with any rod that is sold.")
@click.option("--inside", type=SIZE, help="Of a tube in hand: which rod suits it?")
@click.option("--washers", type=COUNT, default=0, help="PTFE washers in all. Default: 0.")
@click.option("--washer", type=SIZE, default=Brief.washer_mm, help="Their thickness. Default: 3.")
@click.option("--connector", metavar="NAME", default=DEFAULT_CONNECTOR, help="Default: N.")
@target_option
@click.option("--top", type=Parsed("k", lambda t: parse_count(t, "count", 1, 1000)), default=5)
@with_console
def design(console: Console, **given: Any) -> None:
    """Find the tubes and rods that match best, and tune them."""
    freq_mhz, own_tubes = take_frequency_mhz(given), given["owned"] or given["owned_tubes"]
    standard = not own_tubes and given["connector"] == DEFAULT_CONNECTOR
    catalog = load_catalog() if standard else console.context.catalog()
    source: Source = "own" if given["owned"] else "own tubes" if own_tubes else "shops"
    outers, inners = stock_for(catalog.parts, given["market"], source)
    if given["inside"] is not None:
        outers = [tube_in_hand(given["shape"] or "square", "aluminium", given["inside"], None)]
    brief = Brief(
        given["antennas"],
        freq_mhz,
        catalog.connector(given["connector"]),
        type=given["type"],
        shape=given["shape"],
        washers=given["washers"],
        washer_mm=given["washer"],
        target_db=given["target"],
    )
    matches = search(brief, outers, inners, given["top"])
    if not (inners and any(given["shape"] in (None, outer.shape) for outer in outers)):
        missing = f"{given['shape'] or 'outer'} tube" if inners else "rod"
        where = "Your stock" if own_tubes else "The catalog, for that market,"
        raise InputError(f"{where} has no {missing}. Add stock, or search more widely.")
    metals = catalog.resistivity_ohm_m
    candidates = [
        predict(m.geometry, m.outer, m.inner, brief.connector, freq_mhz, metals, brief.target_db)
        for m in matches
    ]
    why = why_first(matches, brief.connector, brief.target_db) if matches else NOTHING_PAIRS

    def blocks() -> "list[Block]":
        from core.sheet.facts import ranking_blocks

        return ranking_blocks(candidates, why, console.unit)

    document = {"freq_mhz": freq_mhz, "target_db": brief.target_db, "why_first": why}
    console.show({**document, "candidates": candidates}, blocks)
