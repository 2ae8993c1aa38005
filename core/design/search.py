"""Pair every tube with every inner, tune each pair, and rank them as a builder would."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from core.design import workshop
from core.design.tolerances import worst_case_gamma
from core.design.tuning import cut_length_mm, tuned_length_mm
from core.errors import InputError
from core.parts import Connector, Part
from core.physics import junctions
from core.physics.circuit import equivalent_circuit, wavenumber_per_mm
from core.physics.geometry import (
    ANTENNA_COUNTS,
    Geometry,
    Mount,
    check_mounts,
    check_topology,
    ideal_impedance_ohm,
)
from core.physics.line import Array, Shape, impedances_ohm, quarter_wave_mm
from core.physics.response import DEFAULT_TARGET_DB, return_loss_db
from core.text import either
from core.units import check_frequency_mhz

Source = Literal["shops", "own", "own tubes"]

NOTHING_PAIRS = (
    "No tube and rod here pair up: the rod has to fit the tube, and both must be long enough. "
    "Add stock, or search the whole catalog."
)
MODEL_MARGIN_DB = 6.0  # above the target, so that the model's own error cannot spoil a first cut
_GOOD_ENOUGH_DB = 40.0
# The catalog has few inners of its own for these markets; metric rod is sold in both.
_ALSO_SOLD = {"uk": "eu", "au": "eu"}


@dataclass(frozen=True)
class Brief:
    """What a coupler has to do. Whatever is None is for the search to choose."""

    antennas: int
    freq_mhz: float
    connector: Connector
    type: int | None = None
    shape: Shape | None = None
    washers: int = 0
    washer_mm: float = 3.0
    target_db: float = DEFAULT_TARGET_DB
    common: Mount | None = None
    ports: Mount | None = None
    overhang_mm: float | None = None
    gap_mm: float | None = None
    end_gap_mm: float | None = None


@dataclass(frozen=True)
class Match:
    """One tuned pair."""

    geometry: Geometry
    outer: Part
    inner: Part
    z0_ohm: float
    return_loss_db: float
    worst_case_return_loss_db: float
    rank: float  # lower is better
    unchecked: bool  # outside the range checked against the solver


def types_for(antennas: int) -> list[int]:
    types = [type for type, counts in ANTENNA_COUNTS.items() if antennas in counts]
    if not types:
        counts = either(sorted({n for counts in ANTENNA_COUNTS.values() for n in counts}))
        raise InputError(
            f"One coupler feeds {counts} antennas, not {antennas}. "
            "For more, `quarterwave array` builds a tree.",
            "antennas",
        )
    return types


def stock_for(
    parts: Sequence[Part], market: str | None, source: Source | None = None
) -> tuple[list[Part], list[Part]]:
    """The outers and the inners to be had in a market, or in any. Own stock has no market."""
    outers = [p for p in parts if p.can_be_outer and (not market or p.market in (market, ""))]
    inners = [p for p in parts if p.can_be_inner and _sold_with(market or "", p)]
    if source:
        outers = [p for p in outers if bool(p.market) == (source == "shops")]
    if source in ("shops", "own"):
        inners = [p for p in inners if bool(p.market) == (source == "shops")]
    return outers, inners


def _sold_with(market: str, inner: Part) -> bool:
    return not market or inner.market in ("", market, _ALSO_SOLD.get(market))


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
            pairs = _Pairs(brief, type, shape, tubes, inners)
            groups += [pairs] if len(pairs.tube) else []
    ranked = sorted(
        (float(rank), g, i) for g, pairs in enumerate(groups) for i, rank in enumerate(pairs.rank)
    )
    return _distinct([(groups[g], i) for rank, g, i in ranked if math.isfinite(rank)], top)


def _distinct(ranked: list[tuple["_Pairs", int]], top: int) -> list[Match]:
    """Near-twins are passed over, and only come back when there is little else to show."""
    chosen: list[tuple[_Pairs, int]] = []
    tiers = [int(pairs.rank[i] // _MISSES) for pairs, i in ranked]
    for tier in sorted(set(tiers)):
        peers = [entry for entry, own in zip(ranked, tiers, strict=True) if own == tier]
        for apart in (0.1, 0.01):
            for pairs, i in peers:
                if len(chosen) < top and not any(
                    other is pairs and pairs.alike(i, j, apart) for other, j in chosen
                ):
                    chosen.append((pairs, i))
    return sorted((pairs.match(i) for pairs, i in chosen), key=lambda match: match.rank)


def _layouts(brief: Brief, type: int, shape: Shape) -> Iterator[tuple[float, Geometry]]:
    """The practical ways to mount the connectors, the plainest first, each with its cost."""
    pin_mm = workshop.pin_mm(brief.connector)
    plain_mm = max(4.0, math.ceil(pin_mm / 2 + 1))
    overhangs = {plain_mm: 0.0, plain_mm - 1: 0.3, 7.0: 0.4, 10.0: 0.6}
    check_mounts(type, brief.antennas, brief.common or "side", brief.ports or "side")
    mounts: list[tuple[Mount, Mount]] = [(brief.common or "side", brief.ports or "side")]
    if type == 1 and brief.common is None:
        mounts.append(("end", mounts[0][1]))
    if type == brief.antennas and brief.ports is None:
        mounts.append((mounts[0][0], "end"))
    for common, ports in mounts:
        ends = {3.0: 1.5, 5.0: 1.7} if "end" in (common, ports) else {3.0: 0.0}
        for end_gap_mm, end_cost in _unless_given(brief.end_gap_mm, ends):
            sides = overhangs if ports == "side" else {plain_mm: 0.0}
            for overhang_mm, cost in _unless_given(brief.overhang_mm, sides):
                room_mm = max(10.0, math.ceil(brief.connector.flange_mm / 2 - overhang_mm))
                geometry = Geometry(
                    *(type, brief.antennas, 100.0, 50.0, 10_000.0),  # sizes come with each pair
                    shape=shape,
                    common=common,
                    ports=ports,
                    pin_mm=pin_mm,
                    overhang_mm=float(overhang_mm),
                    gap_mm=float(room_mm) if brief.gap_mm is None else brief.gap_mm,
                    end_gap_mm=end_gap_mm,
                    washers=brief.washers,
                    washer_mm=brief.washer_mm,
                )
                yield cost + end_cost, geometry


def _unless_given(given: float | None, costs: dict[float, float]) -> list[tuple[float, float]]:
    return list(costs.items()) if given is None else [(given, 0.0)]


# Steps in rank, each larger than all below it together.
_FRAGILE, _THIN_MARGIN, _UNCHECKED, _MISSES, _UNBUILDABLE = 1e3, 2e3, 4e3, 8e3, 16e3


class _Pairs:
    """All pairs of one type and shape, tuned and ranked at once. Arrays have one entry a pair."""

    def __init__(
        self, brief: Brief, type: int, shape: Shape, outers: list[Part], inners: Sequence[Part]
    ) -> None:
        self.brief, self.outers, self.inners = brief, outers, inners
        self.layouts = list(_layouts(brief, type, shape))
        inner_cost = [sum(snag.cost for snag in workshop.inner_snags(p)) for p in inners]
        self.tube, self.rod = self._pair_up(inner_cost)
        if not len(self.tube):
            return
        self.inside_mm = self._of_tubes("inside_mm")
        self.rod_mm = self._of_rods("outside_mm")
        outer_cost = [sum(s.cost for s in workshop.outer_snags(p, brief.connector)) for p in outers]
        tight = workshop.clearance_mm(self.inside_mm, self.rod_mm) < workshop.LEAST_CLEARANCE_MM
        self.cost: Array = workshop.UNBUILDABLE * np.asarray(tight)
        self.cost += np.take(outer_cost, self.tube) + np.take(inner_cost, self.rod)
        # The longer the pins are in wavelengths, the more the match hangs on how they are soldered.
        self.cost += 8 * np.maximum(wavenumber_per_mm(brief.freq_mhz) * self.inside_mm - 0.6, 0)
        self._tune()
        self._rank()

    def _of_tubes(self, name: str) -> Array:
        return np.array([getattr(part, name) for part in self.outers], float)[self.tube]

    def _of_rods(self, name: str) -> Array:
        return np.array([getattr(part, name) for part in self.inners], float)[self.rod]

    def _pair_up(self, inner_cost: list[float]) -> tuple[Array, Array]:
        """Each tube with the best-made inner of each diameter that comes near the impedance."""
        plain = self.layouts[0][1]
        wanted_ohm = ideal_impedance_ohm(plain.type, plain.antennas)
        by_merit = sorted(
            range(len(self.inners)),
            key=lambda i: inner_cost[i] + 4 * (self.inners[i].minus_mm + self.inners[i].plus_mm),
        )
        tubes, rods = [np.zeros(0, int)], [np.zeros(0, int)]
        for market in sorted({outer.market for outer in self.outers}):
            best = {
                (self.inners[i].outside_mm, self.inners[i].length_mm): i
                for i in reversed(by_merit)
                if _sold_with(market, self.inners[i])
            }
            if not best:
                continue
            rod = np.array(sorted(best.values()))
            tube = np.array([i for i, outer in enumerate(self.outers) if outer.market == market])
            inside_mm = np.array([self.outers[i].inside_mm for i in tube])[:, None]
            rod_mm = np.array([self.inners[i].outside_mm for i in rod])
            miss = np.abs(np.log(impedances_ohm(inside_mm / rod_mm, plain.shape) / wanted_ohm))
            fits = (inside_mm - rod_mm >= 1) & (inside_mm > max(plain.pin_mm, 1.02 * rod_mm.min()))
            miss = np.where(fits, miss, np.inf)
            # Junctions shift the best impedance, and more so the higher the frequency.
            window = miss.min(axis=1, keepdims=True) + 0.12 + self.brief.freq_mhz / 6000
            rows, columns = np.nonzero(fits & (miss <= window))
            tubes.append(tube[rows])
            rods.append(rod[columns])
        return np.concatenate(tubes), np.concatenate(rods)

    def _tune(self) -> None:
        """Give each pair its best layout. Those that the plainest suits are not tried further."""
        freq_mhz, count = self.brief.freq_mhz, len(self.tube)
        half_wave_mm = 2 * quarter_wave_mm(freq_mhz)
        self.layout, self.length_mm = np.zeros(count, int), np.zeros(count)
        self.db, self.layout_rank = np.zeros(count), np.full(count, np.inf)
        tube_on_hand_mm, rod_on_hand_mm = self._of_tubes("length_mm"), self._of_rods("length_mm")
        trying = np.arange(count)
        for index, (cost, layout) in enumerate(self.layouts):
            sizes = {"inside_mm": self.inside_mm[trying], "rod_mm": self.rod_mm[trying]}
            circuit = equivalent_circuit(layout, "full", None, 0.0, **sizes)
            length_mm = tuned_length_mm(circuit, freq_mhz)
            short_mm = workshop.shortest_arm_mm(layout, self.brief.connector) + 0.5 - length_mm
            extra = np.ceil(np.maximum(short_mm, 0) / half_wave_mm)
            if extra.any():
                length_mm = tuned_length_mm(circuit, freq_mhz, length_mm + extra * half_wave_mm)
            length_mm = cut_length_mm(length_mm)
            db = return_loss_db(replace(circuit, length_mm=length_mm).s11(freq_mhz))
            checks = junctions.range_checks(layout, freq_mhz, length_mm=length_mm, **sizes)
            rank = cost + 2 * extra + self._match_rank(db)
            rank += _UNCHECKED * (sum(failed for _, failed in checks) > 0)
            longer_mm = layout.type * (length_mm - layout.length_mm)
            rank[layout.tube_length_mm + longer_mm > tube_on_hand_mm[trying]] = np.inf
            rank[layout.rod_length_mm + longer_mm > rod_on_hand_mm[trying]] = np.inf
            better = rank < self.layout_rank[trying]
            won = trying[better]
            self.layout[won], self.layout_rank[won] = index, rank[better]
            self.length_mm[won], self.db[won] = length_mm[better], db[better]
            hopeless = self.cost[trying] >= self.cost.min() + workshop.UNBUILDABLE / 2
            trying = trying[(self.layout_rank[trying] > 0.3) & ~hopeless]
            if not len(trying):
                break

    def _match_rank(self, db: Array) -> Array:
        target_db = self.brief.target_db
        shortfall = np.maximum(max(_GOOD_ENOUGH_DB, target_db + MODEL_MARGIN_DB) - db, 0)
        misses = (db < target_db) * (_MISSES + 10 * (target_db - db))
        return np.asarray(
            0.25 * shortfall + _THIN_MARGIN * (db < target_db + MODEL_MARGIN_DB) + misses
        )

    def _rank(self) -> None:
        inside = (
            self.inside_mm - self._of_tubes("minus_mm"),
            self.inside_mm + self._of_tubes("plus_mm"),
        )
        rod = self.rod_mm - self._of_rods("minus_mm"), self.rod_mm + self._of_rods("plus_mm")
        self.worst_db = np.zeros(len(self.tube))
        for index, (_, layout) in enumerate(self.layouts):
            using = np.flatnonzero((self.layout == index) & np.isfinite(self.layout_rank))
            if len(using):
                gamma = worst_case_gamma(
                    layout,
                    self.brief.freq_mhz,
                    (inside[0][using], inside[1][using]),
                    (rod[0][using], rod[1][using]),
                    length_mm=self.length_mm[using],
                )
                self.worst_db[using] = np.minimum(return_loss_db(gamma), self.db[using])
        spare_db = self.worst_db - self.brief.target_db
        fragile = np.where(spare_db < 0, _FRAGILE - 3 * spare_db, 0.3 * np.maximum(6 - spare_db, 0))
        # Once the target is missed, only how near a pair comes matters.
        rank = np.where(
            self.db < self.brief.target_db, self._match_rank(self.db), self.layout_rank + fragile
        )
        self.rank = rank + self.cost + _UNBUILDABLE * (self.cost >= workshop.UNBUILDABLE)
        self.rank[~np.isfinite(self.layout_rank)] = np.inf

    def alike(self, i: int, j: int, apart: float) -> bool:
        return bool(
            abs(self.inside_mm[i] / self.inside_mm[j] - 1) < apart
            and abs(self.rod_mm[i] / self.rod_mm[j] - 1) < 1.5 * apart
        )

    def match(self, i: int) -> Match:
        outer, inner = self.outers[self.tube[i]], self.inners[self.rod[i]]
        geometry = replace(
            self.layouts[self.layout[i]][1],
            inside_mm=outer.inside_mm,
            rod_mm=inner.outside_mm,
            length_mm=float(self.length_mm[i]),
        )
        z0_ohm = float(impedances_ohm(outer.inside_mm / inner.outside_mm, outer.shape))
        figures = float(self.db[i]), float(self.worst_db[i]), float(self.rank[i])
        unchecked = any(
            failed for _, failed in junctions.range_checks(geometry, self.brief.freq_mhz)
        )
        return Match(geometry, outer, inner, z0_ohm, *figures, unchecked)
