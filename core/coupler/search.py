"""The best tubes and rods for a needs, in the order that a builder would try them."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

from core.coupler.pairs import MISSES, Pairs
from core.coupler.requirements import Match, Requirements, types_for
from core.physics.geometry import check_topology
from core.stock.parts import Part
from core.units import check_frequency_mhz

NOTHING_PAIRS = (
    "No tube and rod here pair up: it takes a tube and a rod that fits it, both long enough. "
    "Add stock, or search the whole catalog."
)


def search(
    needs: Requirements, outers: Sequence[Part], inners: Sequence[Part], top: int = 5
) -> list[Match]:
    """The best `top` choices that differ from each other, best first.

    The order is: can be built at all; meets the target; is within the model's checked range;
    has a margin for the model's error; still meets the target at the stock's worst. Within that,
    ease of building is weighed against the match.
    """
    check_frequency_mhz(needs.freq_mhz)
    if needs.type is not None:
        check_topology(needs.type, needs.antennas)
    markets = {outer.market for outer in outers}
    if len(markets) > 1:
        # A tube whose market sells no rods of its own comes in only if nothing else will do.
        with_rods = {inner.market for inner in inners} | {""}
        at_home = [outer for outer in outers if outer.market in with_rods]
        found = _ranked(replace(needs, one_market=True), at_home, inners, top)
        if len(found) == top and found[-1].return_loss_db >= needs.target_db:
            return found
    return _ranked(needs, outers, inners, top)


def _ranked(
    needs: Requirements, outers: Sequence[Part], inners: Sequence[Part], top: int
) -> list[Match]:
    groups = []
    for type in [needs.type] if needs.type else types_for(needs.antennas):
        for shape in (needs.shape,) if needs.shape else ("square", "round"):
            tubes = [outer for outer in outers if outer.shape == shape]
            pairs = Pairs(needs, type, shape, tubes, inners)
            groups += [pairs] if len(pairs.tube) else []
    ranked = sorted(
        (rank, g, i) for g, pairs in enumerate(groups) for i, rank in enumerate(pairs.rank.tolist())
    )
    return _distinct([(groups[g], i) for rank, g, i in ranked if math.isfinite(rank)], top)


def _distinct(ranked: list[tuple[Pairs, int]], top: int) -> list[Match]:
    """Near-twins are passed over, and only come back when there is little else to show."""
    chosen: list[tuple[Pairs, int]] = []
    for _, tier in itertools.groupby(ranked, lambda entry: entry[0].rank[entry[1]] // MISSES):
        peers = list(tier)
        for apart, (pairs, i) in itertools.product((0.1, 0.01), peers):
            if len(chosen) == top:
                break
            if not any(other is pairs and pairs.alike(i, j, apart) for other, j in chosen):
                chosen.append((pairs, i))
    return sorted((pairs.match(i) for pairs, i in chosen), key=lambda match: match.rank)
