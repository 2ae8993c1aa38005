"""Every pair of tube and inner for one type and shape, tuned and ranked at once."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from core.coupler import workshop
from core.coupler.requirements import Match, Requirements, sold_with
from core.coupler.tolerances import worst_case_db, worst_case_gamma
from core.coupler.tuning import cut_length_mm, tuned_length_mm
from core.physics import junctions
from core.physics.circuit import equivalent_circuit
from core.physics.geometry import Geometry, Mount, Shape, ideal_impedance_ohm
from core.physics.line import Array, impedances_ohm, quarter_wave_mm, wavenumber_per_mm
from core.physics.response import return_loss_db
from core.stock.parts import Part

MODEL_MARGIN_DB = 6.0  # above the target, so that the model's own error cannot spoil a first cut
_GOOD_ENOUGH_DB = 40.0
# Steps in rank, each larger than all below it together.
_FRAGILE, _THIN_MARGIN, _UNCHECKED, MISSES, _UNBUILDABLE = 1e3, 2e3, 4e3, 8e3, 16e3
_FEW_TUBES = 8  # with more than this, effort goes only to each tube's likeliest rods
_LIKELIEST = 3
_TWO_MARKETS = 1e-3  # of two like pairs, the one that a single market sells goes first
_END_SIZES = ("overhang_mm", "gap_mm", "end_gap_mm")


def _layouts(needs: Requirements, type: int, shape: Shape) -> Iterator[tuple[float, Geometry]]:
    """The practical ways to mount the connectors, the plainest first, each with its cost."""
    pin_mm = workshop.pin_mm(needs.connector)
    plain_mm = max(4.0, math.ceil(pin_mm / 2 + 1))
    overhangs = {plain_mm: 0.0, plain_mm - 1: 0.3, 7.0: 0.4, 10.0: 0.6}
    common = needs.common if type == 1 else None
    ports = needs.ports if type == needs.antennas else None
    mounts: list[tuple[Mount, Mount]] = [(common or "side", ports or "side")]
    if type == 1 and needs.common is None:
        mounts.append(("end", mounts[0][1]))
    if type == needs.antennas and needs.ports is None:
        mounts.append((mounts[0][0], "end"))
    for common, ports in mounts:
        ends = {3.0: 1.5, 5.0: 1.7} if "end" in (common, ports) else {3.0: 0.0}
        for end_gap_mm, end_cost in _unless_given(needs.end_gap_mm, ends):
            sides = overhangs if ports == "side" else {plain_mm: 0.0}
            for overhang_mm, cost in _unless_given(needs.overhang_mm, sides):
                room_mm = max(10.0, math.ceil(needs.connector.flange_mm / 2 - overhang_mm))
                geometry = Geometry(
                    *(type, needs.antennas, 100.0, 50.0, 10_000.0),  # sizes come with each pair
                    shape=shape,
                    common=common,
                    ports=ports,
                    pin_mm=pin_mm,
                    overhang_mm=float(overhang_mm),
                    gap_mm=float(room_mm) if needs.gap_mm is None else needs.gap_mm,
                    end_gap_mm=end_gap_mm,
                    washers=needs.washers,
                    washer_mm=needs.washer_mm,
                )
                yield cost + end_cost, geometry


def _unless_given(given: float | None, costs: dict[float, float]) -> list[tuple[float, float]]:
    return list(costs.items()) if given is None else [(given, 0.0)]


class Pairs:
    """Each array has one entry for each pair. A lower `rank` is better; infinity is no coupler."""

    def __init__(
        self,
        needs: Requirements,
        type: int,
        shape: Shape,
        outers: list[Part],
        inners: Sequence[Part],
    ) -> None:
        self.needs, self.inners = needs, inners
        costs, layouts = zip(*_layouts(needs, type, shape), strict=True)
        self.layout_cost, self.layouts = np.array(costs), list[Geometry](layouts)
        tubes = [(sum(s.cost for s in workshop.outer_snags(p, needs.connector)), p) for p in outers]
        usable = [tube for tube in tubes if tube[0] < workshop.UNBUILDABLE]
        widest_mm = junctions.CHECKED_KD / wavenumber_per_mm(needs.freq_mhz)
        checked = [tube for tube in usable if tube[1].inside_mm <= widest_mm]
        # Where there are plenty of better tubes, the others could only rank below them.
        tubes = next((some for some in (checked, usable) if len(some) > _FEW_TUBES), tubes)
        self.outers = [part for _, part in tubes]
        inner_cost = [sum(snag.cost for snag in workshop.inner_snags(p)) for p in inners]
        self.tube, self.rod = self._pair_up(inner_cost)
        if not len(self.tube):
            return
        self.inside_mm, self.rod_mm = self._of_tubes("inside_mm"), self._of_rods("outside_mm")
        self.on_hand_mm = self._of_tubes("length_mm"), self._of_rods("length_mm")
        tight = workshop.clearance_mm(self.inside_mm, self.rod_mm) < workshop.LEAST_CLEARANCE_MM
        cost = np.take([cost for cost, _ in tubes], self.tube) + np.take(inner_cost, self.rod)
        # The longer the pins are in wavelengths, the more the match hangs on how they are soldered.
        long_pins = np.maximum(wavenumber_per_mm(needs.freq_mhz) * self.inside_mm - 0.6, 0)
        two_markets = [
            not sold_with(self.outers[tube].market, inners[rod], strictly=True)
            for tube, rod in zip(self.tube.tolist(), self.rod.tolist(), strict=True)
        ]
        cost = cost + np.where(two_markets, _TWO_MARKETS, 0)
        self.cost = cost + np.where(tight, workshop.UNBUILDABLE, 0) + 8 * long_pins

        count = len(self.tube)
        self.layout, self.layout_rank = np.zeros(count, int), np.full(count, np.inf)
        self.length_mm, self.db, self.worst_db = np.zeros((3, count))
        mounts: dict[object, list[int]] = {}
        for index, layout in enumerate(self.layouts):
            mounts.setdefault(layout.end_mounts, []).append(index)
        for layouts_of_mount in mounts.values():
            self._tune(layouts_of_mount)
        for layouts_of_mount in mounts.values():
            self._find_worst_cases(layouts_of_mount)
        self.rank = self._rank()

    def _of_tubes(self, name: str) -> Array:
        return np.array([getattr(part, name) for part in self.outers], float)[self.tube]

    def _of_rods(self, name: str) -> Array:
        return np.array([getattr(part, name) for part in self.inners], float)[self.rod]

    def _pair_up(self, inner_cost: list[float]) -> tuple[Array, Array]:
        """Each tube with the best-made inner of each diameter that comes near the impedance."""
        plain = self.layouts[0]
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
                if sold_with(market, self.inners[i], strictly=self.needs.one_market)
            }
            if not best:
                continue
            rod = np.array(sorted(best.values()))
            tube = np.array([i for i, outer in enumerate(self.outers) if outer.market == market])
            inside_mm = np.array([self.outers[i].inside_mm for i in tube])[:, None]
            rod_mm = np.array([self.inners[i].outside_mm for i in rod])
            miss = np.log(impedances_ohm(inside_mm / rod_mm, plain.shape) / wanted_ohm)
            fits = (inside_mm - rod_mm >= 1) & (inside_mm > np.maximum(plain.pin_mm, 1.02 * rod_mm))
            # Junctions raise the best impedance, the more so the wider the tube is in wavelengths.
            kd = wavenumber_per_mm(self.needs.freq_mhz) * inside_mm
            beyond = np.where(fits, np.maximum(miss - 0.7 * kd, -miss - 0.1 * kd), np.inf)
            near = beyond <= np.maximum(beyond.min(axis=1, keepdims=True), 0) + 0.12
            rows, columns = np.nonzero(fits & (near | (len(self.outers) <= _FEW_TUBES)))
            tubes.append(tube[rows])
            rods.append(rod[columns])
        return np.concatenate(tubes), np.concatenate(rods)

    def _end_sizes(self, layout: Array) -> dict[str, Array]:
        return {n: np.array([getattr(g, n) for g in self.layouts])[layout] for n in _END_SIZES}

    def _tune(self, layouts: list[int]) -> None:
        """One way of mounting: its plainest layout for every pair, and then its variations."""
        everyone, plainest, *variations = np.arange(len(self.tube)), *layouts
        db = self._try(everyone, np.full(len(everyone), plainest))
        order = np.lexsort((-db, self.tube))
        place = np.arange(len(order)) - np.searchsorted(self.tube[order], self.tube[order])
        likely = order[(place < _LIKELIEST) | (len(self.outers) <= _FEW_TUBES)]
        if variations:
            self._try(np.tile(likely, len(variations)), np.repeat(variations, len(likely)))

    def _try(self, pair: Array, layout: Array) -> Array:
        """Tune these pairs in these layouts, keep what beats each pair's best, and give the dB."""
        like, freq_mhz = self.layouts[layout[0]], self.needs.freq_mhz
        half_wave_mm = 2 * quarter_wave_mm(freq_mhz)
        sizes = {"inside_mm": self.inside_mm[pair], "rod_mm": self.rod_mm[pair]}
        sizes |= self._end_sizes(layout)
        circuit = equivalent_circuit(like, "full", None, 0.0, **sizes)
        length_mm = tuned_length_mm(circuit, freq_mhz)
        short_mm = workshop.shortest_arm_mm(like, self.needs.connector) + 0.5 - length_mm
        extra = np.ceil(np.maximum(short_mm, 0) / half_wave_mm)
        if extra.any():
            length_mm = tuned_length_mm(circuit, freq_mhz, length_mm + extra * half_wave_mm)
        length_mm = cut_length_mm(length_mm)
        db = return_loss_db(replace(circuit, length_mm=length_mm).s11(freq_mhz))

        checks = junctions.range_checks(like, freq_mhz, length_mm=length_mm, **sizes)
        rank = self.layout_cost[layout] + 2 * extra + self._match_rank(db)
        rank += np.where(sum(failed for _, failed in checks), _UNCHECKED, 0)
        longer_mm = like.type * (length_mm - like.length_mm)
        needed_mm = np.array([(g.tube_length_mm, g.rod_length_mm) for g in self.layouts])[layout].T
        for needed, on_hand in zip(needed_mm, self.on_hand_mm, strict=True):
            rank[needed + longer_mm > on_hand[pair]] = np.inf

        by_rank = np.argsort(rank, kind="stable")
        best = by_rank[np.unique(pair[by_rank], return_index=True)[1]]
        best = best[rank[best] < self.layout_rank[pair[best]]]
        won = pair[best]
        self.layout[won], self.layout_rank[won] = layout[best], rank[best]
        self.length_mm[won], self.db[won] = length_mm[best], db[best]
        return db

    def _match_rank(self, db: Array) -> Array:
        target_db = self.needs.target_db
        shortfall = np.maximum(max(_GOOD_ENOUGH_DB, target_db + MODEL_MARGIN_DB) - db, 0)
        misses = np.where(db < target_db, MISSES + 10 * (target_db - db), 0)
        return np.asarray(
            0.25 * shortfall + np.where(db < target_db + MODEL_MARGIN_DB, _THIN_MARGIN, 0) + misses
        )

    def _find_worst_cases(self, layouts: list[int]) -> None:
        """For the pairs on target, which are ranked by it."""
        on_target = np.isfinite(self.layout_rank) & (self.db >= self.needs.target_db)
        pair = np.flatnonzero(
            on_target & (layouts[0] <= self.layout) & (self.layout <= layouts[-1])
        )
        inside, rod = self.inside_mm[pair], self.rod_mm[pair]
        gamma = worst_case_gamma(
            self.layouts[layouts[0]],
            self.needs.freq_mhz,
            (inside - self._of_tubes("minus_mm")[pair], inside + self._of_tubes("plus_mm")[pair]),
            (rod - self._of_rods("minus_mm")[pair], rod + self._of_rods("plus_mm")[pair]),
            length_mm=self.length_mm[pair],
            **self._end_sizes(self.layout[pair]),
        )
        self.worst_db[pair] = return_loss_db(gamma)

    def _rank(self) -> Array:
        spare_db = self.worst_db - self.needs.target_db
        fragile = np.where(spare_db < 0, _FRAGILE - 3 * spare_db, 0.3 * np.maximum(6 - spare_db, 0))
        # Once the target is missed, only how near a pair comes matters.
        missed = self.db < self.needs.target_db
        rank = np.where(missed, self._match_rank(self.db), self.layout_rank + fragile)
        rank += self.cost + np.where(self.cost >= workshop.UNBUILDABLE, _UNBUILDABLE, 0)
        return np.where(np.isfinite(self.layout_rank), rank, np.inf)

    def alike(self, i: int, j: int, apart: float) -> bool:
        return bool(
            abs(self.inside_mm[i] / self.inside_mm[j] - 1) < apart
            and abs(self.rod_mm[i] / self.rod_mm[j] - 1) < 1.5 * apart
        )

    def match(self, i: int) -> Match:
        outer, inner = self.outers[self.tube[i]], self.inners[self.rod[i]]
        geometry = replace(
            self.layouts[self.layout[i]],
            inside_mm=outer.inside_mm,
            rod_mm=inner.outside_mm,
            length_mm=float(self.length_mm[i]),
        )
        z0_ohm = float(impedances_ohm(outer.inside_mm / inner.outside_mm, outer.shape))
        worst_db = self.worst_db[i] or worst_case_db(geometry, outer, inner, self.needs.freq_mhz)
        figures = float(self.db[i]), float(min(worst_db, self.db[i])), float(self.rank[i])
        unchecked = any(
            failed for _, failed in junctions.range_checks(geometry, self.needs.freq_mhz)
        )
        return Match(geometry, outer, inner, z0_ohm, *figures, unchecked)
