"""The best tubes and rods for what is needed, in the order that a builder would try them."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from core.coupler import mountings, ranking
from core.coupler.construction import Construction
from core.coupler.fit import faults
from core.coupler.pairs import Pairs
from core.coupler.requirements import Match, Requirements, types_to_try
from core.physics.geometry import check_topology
from core.stock.parts import Part
from core.units import check_frequency_mhz

NOTHING_PAIRS = (
    "No tube and rod here pair up: it takes a tube and a rod that fits it, both long enough. "
    "Add stock, or search the whole catalog."
)

# The first choice and the first few come from the same pairs, so they agree and share the work.
_FEW = 8
_pairs = lru_cache(maxsize=16)(Pairs)


def search(
    needs: Requirements, outers: Sequence[Part], inners: Sequence[Part], top: int = 5
) -> list[Match]:
    """The best `top` choices that differ from each other, best first.

    One that cannot be built is left out, unless it was typed in. ranking.py has the order.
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
    """Round tubes and end mounts are only searched where they might earn a place."""
    groups: list[Pairs] = []
    found: list[Match] = []
    for shape in (needs.shape,) if needs.shape else ("square", "round"):
        tubes = tuple(outer for outer in outers if outer.shape == shape)
        if not tubes or _is_enough(found, top):
            continue
        # Square tubes rank the same whether or not they were asked for, so the work is shared.
        wanted = replace(needs, shape=None) if shape == "square" else needs
        for type in types_to_try(needs):
            for common, ports in mountings.mounts(needs, type):
                like = mountings.pattern(needs, type, shape, common, ports)
                groups.append(_pairs(wanted, like, tubes, tuple(inners), max(top, _FEW)))
                if groups[-1].rank.min(initial=math.inf) < ranking.THIN_MARGIN:
                    break
        found = _distinct(groups, top)
    return [match for match in found if match.rank < ranking.UNBUILDABLE] or found


def _is_enough(square: list[Match], top: int) -> bool:
    """No round tube could come first, and every choice is on target and in the model's range."""
    return (
        len(square) == top
        and square[0].rank < ranking.ROUND
        and square[-1].rank < ranking.UNCHECKED
    )


def _distinct(groups: list[Pairs], top: int) -> list[Match]:
    """Near-twins are passed over, and only come back when there is little else to show."""
    ranked = sorted(
        ((rank, pairs, i) for pairs in groups for i, rank in enumerate(pairs.rank.tolist())),
        key=lambda entry: entry[0],
    )
    chosen: list[Match] = []
    unfit: dict[tuple[Pairs, int], Match] = {}
    for _, tier in itertools.groupby(
        (entry for entry in ranked if math.isfinite(entry[0])),
        lambda entry: entry[0] // ranking.MISSES,
    ):
        peers = list(tier)
        for apart, (_, pairs, i) in itertools.product((0.1, 0.01), peers):
            if len(chosen) == top or any(_alike(pairs, i, match, apart) for match in chosen):
                continue
            match = pairs.match(i)
            if not faults(_construction(match, pairs.needs)):
                chosen.append(match)
            elif pairs.needs.typed_in:
                unfit[pairs, i] = replace(match, rank=match.rank + ranking.UNBUILDABLE)
    # Only now, so that a mounting that cannot be built hides none that can.
    for (pairs, i), match in unfit.items():
        if len(chosen) < top and not any(_alike(pairs, i, other, 0.01) for other in chosen):
            chosen.append(match)
    return sorted(chosen, key=lambda match: match.rank)


def _construction(match: Match, needs: Requirements) -> Construction:
    return Construction(match.geometry, match.outer, match.inner, needs.connector)


def _alike(pairs: Pairs, i: int, match: Match, apart: float) -> bool:
    other = match.geometry
    return bool(
        (pairs.like.type, pairs.like.shape) == (other.type, other.shape)
        and abs(pairs.mm["inside_mm"][i] / other.inside_mm - 1) < apart
        and abs(pairs.mm["rod_mm"][i] / other.rod_mm - 1) < 1.5 * apart
    )


def why_nothing(needs: Requirements, outers: Sequence[Part], inners: Sequence[Part]) -> str:
    """For a search that found nothing: what stands in the way of the nearest pair."""
    for match in search(replace(needs, typed_in=True), outers, inners, 1):
        for reason in faults(_construction(match, needs)):
            return f"Nothing here can be built. With {match.outer.name}: {reason}"
    return NOTHING_PAIRS
