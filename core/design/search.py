"""The best tubes and rods for a brief, in the order that a builder would try them."""

import itertools
import math
from collections.abc import Sequence

from core.design.brief import Brief, Match, types_for
from core.design.pairs import MISSES, Pairs
from core.parts import Part
from core.physics.geometry import check_topology
from core.units import check_frequency_mhz

NOTHING_PAIRS = (
    "No tube and rod here pair up: it takes a tube and a rod that fits it, both long enough. "
    "Add stock, or search the whole catalog."
)


def search(
    brief: Brief, outers: Sequence[Part], inners: Sequence[Part], top: int = 5
) -> list[Match]:
    """The best `top` choices that differ from each other, best first.

    The order is: can be built at all; meets the target; is within the model's checked range;
    has a margin for the model's error; still meets the target at the stock's worst. Within that,
    ease of building is weighed against the match.
    """
    check_frequency_mhz(brief.freq_mhz)
    if brief.type is not None:
        check_topology(brief.type, brief.antennas)
    groups = []
    for type in [brief.type] if brief.type else types_for(brief.antennas):
        for shape in (brief.shape,) if brief.shape else ("square", "round"):
            tubes = [outer for outer in outers if outer.shape == shape]
            pairs = Pairs(brief, type, shape, tubes, inners)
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
