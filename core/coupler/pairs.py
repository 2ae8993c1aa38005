"""Pairs of tube and inner for one type, shape and way of mounting, tuned and ranked at once.

Every likely pair is tuned once, with a plain mounting. The most promising then have their cut-out,
shim, overhang and end gap tried in turn, and only those are ranked.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.coupler import fit, mountings, ranking, workshop
from core.coupler.construction import SAW_MM, peg_mm
from core.coupler.hardware import CAP_MM
from core.coupler.pairing import FEW_TUBES, pair_up
from core.coupler.requirements import Match, Requirements, sold_with
from core.coupler.tolerances import worst_case_gamma
from core.coupler.tuning import cut_length_mm, tuned_length_mm
from core.physics.checked_range import CHECKED_KD, range_checks
from core.physics.circuit import equivalent_circuit
from core.physics.geometry import Geometry
from core.physics.line import Array, impedances_ohm, quarter_wave_mm, wavenumber_per_mm
from core.physics.response import gamma_at, return_loss_db
from core.physics.shares import arm_shares, unbalance
from core.stock.parts import Part

_PAIRS_A_CHOICE, _RODS_A_TUBE = 3, 2
_PLAIN = 0.5  # a pair that ranks this well has nothing to gain from another mounting
_MOUNTING_MENDS = 0.06  # of |S11|, for each unit of kD
_TWO_MARKETS = 1e-3  # of two like pairs, the one that a single market sells goes first


class Pairs:
    """Each array has one entry for each pair. A lower `rank` is better; infinity is no coupler."""

    def __init__(
        self,
        needs: Requirements,
        like: Geometry,
        outers: Sequence[Part],
        inners: Sequence[Part],
        top: int,
    ) -> None:
        self.needs, self.like, self.inners = needs, like, inners
        self.k_per_mm = float(wavenumber_per_mm(needs.freq_mhz))
        self._choose_tubes(outers)
        about_mm = like.type * quarter_wave_mm(needs.freq_mhz)
        inner_costs = [_inner_cost(inner, about_mm, needs.freq_mhz) for inner in inners]
        self.tube, self.rod = pair_up(needs, like, self.outers, inners, inner_costs)
        self.rank = np.zeros(0)
        if not len(self.tube):
            return
        self.mm = self._plain_sizes()
        self.on_hand_mm = np.array(
            [of(lambda part: part.length_mm) for of in (self._of_tubes, self._of_rods)]
        )
        self.cost = self._cost_of_parts(inner_costs)
        self.db, self.tuning_rank = np.zeros(len(self.tube)), np.full(len(self.tube), np.inf)
        self._try(np.arange(len(self.tube)), {})
        self._keep(self._shortlist(_PAIRS_A_CHOICE * top))
        if len(self.tube):
            self._vary_mountings()
            self._rank()

    def _choose_tubes(self, outers: Sequence[Part]) -> None:
        """Those that can seat the sockets. If none can, those that were typed in are kept, to be
        shown with the reason."""
        needs, like = self.needs, self.like
        seated = [
            pair
            for pair in zip(outers, mountings.seats(needs, like, outers), strict=True)
            if pair[1]
        ]
        self.fitting = bool(seated)
        if needs.typed_in and not seated:
            seated = list(
                zip(outers, mountings.seats(needs, like, outers, fitting=False), strict=True)
            )
        # Where there are plenty of better tubes, the others could only rank below them.
        checked = [pair for pair in seated if pair[0].inside_mm * self.k_per_mm <= CHECKED_KD]
        seated = checked if len(checked) > FEW_TUBES else seated
        self.outers, self.seats = [outer for outer, _ in seated], [seats for _, seats in seated]

    def _of_tubes(self, size: Callable[[Part], float | None]) -> Array:
        return np.array(list(map(size, self.outers)), float)[self.tube]

    def _of_rods(self, size: Callable[[Part], float | None]) -> Array:
        return np.array(list(map(size, self.inners)), float)[self.rod]

    def _plain_sizes(self) -> dict[str, Array]:
        """With the smallest hole, and a shim that sinks any proud back, which is near to flush."""
        needs, like, count = self.needs, self.like, len(self.tube)
        seat = np.array([mountings.plainest(needs, seats) for seats in self.seats])[self.tube]
        mm = {
            "inside_mm": self._of_tubes(lambda part: part.inside_mm),
            "wall_mm": self._of_tubes(lambda part: part.wall_mm),
            "cap_mm": self._of_tubes(lambda part: mountings.cap_mm(needs, like, part)),
            "cutout_mm": seat[:, 0],
            "shim_mm": seat[:, 1],
            "rod_mm": self._of_rods(lambda part: part.outside_mm),
            "overhang_mm": np.full(count, mountings.overhangs_mm(needs, like)[0]),
            "end_gap_mm": np.full(count, mountings.end_gaps_mm(needs, like)[0]),
            "length_mm": np.zeros(count),
        }
        if needs.shim_mm is None:
            proud_mm = np.minimum((like.boss_length_mm or 0) - mm["wall_mm"], 3)
            crowding_mm = fit.LEAST_AIR_MM - self._air_mm(mm) + mm["shim_mm"]
            mm["shim_mm"] = np.maximum.reduce([mm["shim_mm"], proud_mm, crowding_mm])
        return mm | {"gap_mm": mountings.gap_mm(needs, mm["overhang_mm"])}

    def _air_mm(self, mm: dict[str, Array]) -> Array:
        """Between a side socket's back and the solder on the rod."""
        like = self.like
        room_mm = mm["wall_mm"] + mm["shim_mm"] + (mm["inside_mm"] - mm["rod_mm"]) / 2
        return np.asarray(room_mm - (like.boss_length_mm or 0) - like.insulator_mm - like.solder_mm)

    def _cost_of_parts(self, inner_costs: Sequence[float]) -> Array:
        inside_mm, rod_mm = self.mm["inside_mm"], self.mm["rod_mm"]
        cost = self._of_tubes(lambda part: workshop.cost(workshop.outer_snags(part)))
        cost += np.take(inner_costs, self.rod)
        # The longer the pins are in wavelengths, the more the match hangs on how they are soldered.
        cost += 8 * np.maximum(self.k_per_mm * inside_mm - 0.6, 0)
        if self.like.shape == "round" and self.needs.shape is None:
            cost += ranking.ROUND
        if not self.needs.one_market:
            pairs = zip(self.tube.tolist(), self.rod.tolist(), strict=True)
            at_home = [
                sold_with(self.outers[t].market, self.inners[r], strictly=True) for t, r in pairs
            ]
            cost += np.where(at_home, 0, _TWO_MARKETS)
        tight = (inside_mm - rod_mm) / 2 < fit.LEAST_CLEARANCE_MM
        thin = rod_mm < peg_mm(self.like.pin_mm) + 2 * fit.LEAST_METAL_MM
        return np.asarray(
            cost + np.where(tight | thin | (not self.fitting), ranking.UNBUILDABLE, 0)
        )

    def _goal_db(self, inside_mm: Array) -> Array:
        return ranking.goal_db(self.needs.target_db, self.needs.freq_mhz, self.k_per_mm * inside_mm)

    def _try(self, pair: Array, changes: dict[str, Array]) -> None:
        """Tune these pairs with these changes, and keep what beats each pair's best so far."""
        needs, like, freq_mhz = self.needs, self.like, self.needs.freq_mhz
        mm = {name: sizes[pair] for name, sizes in self.mm.items()} | changes
        mm["gap_mm"] = mountings.gap_mm(needs, mm["overhang_mm"])
        circuit = equivalent_circuit(like, "full", None, 0.0, **mm)
        ends, half_wave_mm = circuit.ends(freq_mhz), 2 * quarter_wave_mm(freq_mhz)
        length_mm = tuned_length_mm(circuit, freq_mhz, ends=ends)
        short_mm = fit.shortest_arm_mm(like, needs.connector) + 0.5 - length_mm
        extra = np.ceil(np.maximum(short_mm, 0) / half_wave_mm)
        if extra.any():
            length_mm = tuned_length_mm(circuit, freq_mhz, length_mm + extra * half_wave_mm, ends)
        mm["length_mm"] = cut_length_mm(length_mm)
        db = return_loss_db(replace(circuit, length_mm=mm["length_mm"]).s11(freq_mhz, ends))

        rank = mountings.cost(needs, like, mm) + 2 * extra
        rank += ranking.of_match(db, needs.target_db, self._goal_db(mm["inside_mm"]))
        rank += np.where(self._unchecked(mm), ranking.UNCHECKED, 0)
        air_mm = self._air_mm(mm)
        rank += np.where(air_mm < fit.LEAST_AIR_MM - 1e-9, ranking.UNBUILDABLE, 0)
        rank[(air_mm <= 0) | self._too_short(pair, mm)] = np.inf

        order = np.lexsort((rank, pair))  # np.unique would cost the import of numpy.ma
        best = order[np.diff(pair[order], prepend=-1) > 0]
        best = best[rank[best] < self.tuning_rank[pair[best]]]
        self.tuning_rank[pair[best]], self.db[pair[best]] = rank[best], db[best]
        for name, sizes in mm.items():
            self.mm[name][pair[best]] = sizes[best]

    def _unchecked(self, mm: dict[str, Array]) -> Array:
        checks = range_checks(self.like, self.needs.freq_mhz, **mm)
        return np.asarray(sum(failed for _, failed in checks) > 0)

    def _too_short(self, pair: Array, mm: dict[str, Array]) -> Array:
        """Whether the pieces on hand are."""
        like = self.like
        rod_mm = tube_mm = like.type * mm["length_mm"]
        for mount in like.end_mounts:
            if mount == "side":
                rod_mm = rod_mm + mm["overhang_mm"]
                tube_mm = tube_mm + mm["overhang_mm"] + mm["gap_mm"] + CAP_MM["mm"]
            else:
                tube_mm = tube_mm + mm["end_gap_mm"] + mm["cap_mm"]
        tubes_mm, rods_mm = self.on_hand_mm[:, pair]
        return np.asarray((tube_mm > tubes_mm) | (rod_mm + SAW_MM > rods_mm))

    def _shortlist(self, count: int) -> Array:
        """By the rank that each pair might reach. Its worst case is estimated from ΔZ/Z."""
        needs, inside_mm, rod_mm = self.needs, self.mm["inside_mm"], self.mm["rod_mm"]
        gamma = 10 ** (-self.db / 20)
        hoped = np.maximum(gamma - _MOUNTING_MENDS * self.k_per_mm * inside_mm, gamma_at(60))
        strays = self._of_tubes(lambda part: part.plus_mm) / inside_mm
        strays += self._of_rods(lambda part: part.plus_mm) / rod_mm
        worst = hoped + 60 * strays / impedances_ohm(inside_mm / rod_mm, self.like.shape)
        estimate = self.cost + 30 * gamma
        estimate += ranking.of_match(
            return_loss_db(hoped), needs.target_db, self._goal_db(inside_mm)
        )
        estimate += ranking.of_worst_case(return_loss_db(worst), needs.target_db)
        estimate += np.where(self._unchecked(self.mm), ranking.UNCHECKED, 0)
        tried = np.flatnonzero(np.isfinite(self.tuning_rank))
        order = tried[np.lexsort((estimate[tried], self.tube[tried]))]
        place = np.arange(len(order)) - np.searchsorted(self.tube[order], self.tube[order])
        # Each tube's likeliest rods come before any tube's others.
        hopeful = order[np.lexsort((estimate[order], place >= _RODS_A_TUBE))]
        # Hope may be too much for this back, so the nearest matches as they stand go too.
        nearest = tried[np.argsort(gamma[tried] + self.cost[tried] / ranking.MISSES)]
        return np.array(sorted({*hopeful[:count], *nearest[: count // 4]}), int)

    def _keep(self, pair: Array) -> None:
        self.tube, self.rod, self.cost = self.tube[pair], self.rod[pair], self.cost[pair]
        self.mm = {name: sizes[pair] for name, sizes in self.mm.items()}
        self.db, self.on_hand_mm = self.db[pair], self.on_hand_mm[:, pair]
        # A shim that only sank the back is no size that is sold, so such a pair starts afresh.
        thinnest_mm = [self.seats[tube][0].shim_mm for tube in self.tube.tolist()]
        self.tuning_rank = np.where(
            self.mm["shim_mm"] == thinnest_mm, self.tuning_rank[pair], np.inf
        )

    def _vary_mountings(self) -> None:
        """Holes first, then the rod's ends. Only what is still short of the goal gets a shim."""
        seats = self.seats

        def try_seats(pairs: Array, *, thinnest: bool) -> None:
            rows = [
                (i, *seat)
                for i, tube in zip(pairs.tolist(), self.tube[pairs].tolist(), strict=True)
                for seat in seats[tube]
                if (seat.shim_mm == seats[tube][0].shim_mm) == thinnest
            ]
            if rows:
                pair, cutout_mm, shim_mm = np.array(rows).T
                self._try(pair.astype(int), {"cutout_mm": cutout_mm, "shim_mm": shim_mm})

        def try_ends(pairs: Array) -> None:
            ends = [
                (overhang_mm, end_gap_mm)
                for overhang_mm in mountings.overhangs_mm(self.needs, self.like)
                for end_gap_mm in mountings.end_gaps_mm(self.needs, self.like)
            ]
            if len(ends) > 1 and len(pairs):
                overhang_mm, end_gap_mm = np.repeat(ends, len(pairs), axis=0).T
                self._try(
                    np.tile(pairs, len(ends)),
                    {"overhang_mm": overhang_mm, "end_gap_mm": end_gap_mm},
                )

        try_seats(np.flatnonzero(self.tuning_rank > _PLAIN), thinnest=True)
        try_ends(np.flatnonzero(np.isfinite(self.tuning_rank) & (self.tuning_rank > _PLAIN)))
        wanting = np.flatnonzero(self.tuning_rank >= ranking.THIN_MARGIN)
        try_seats(wanting, thinnest=False)
        try_ends(wanting[np.isfinite(self.tuning_rank[wanting])])

    def _rank(self) -> None:
        needs, like, mm = self.needs, self.like, self.mm
        others = {name: sizes for name, sizes in mm.items() if name not in ("inside_mm", "rod_mm")}
        minus, plus = (lambda part: part.minus_mm), (lambda part: part.plus_mm)
        gamma = worst_case_gamma(
            like,
            needs.freq_mhz,
            (mm["inside_mm"] - self._of_tubes(minus), mm["inside_mm"] + self._of_tubes(plus)),
            (mm["rod_mm"] - self._of_rods(minus), mm["rod_mm"] + self._of_rods(plus)),
            **others,
        )
        self.worst_db, self.unchecked = (
            np.minimum(return_loss_db(gamma), self.db),
            self._unchecked(mm),
        )
        sound = ranking.of_worst_case(self.worst_db, needs.target_db) + self.cost
        if like.per_arm > 1:
            circuit = equivalent_circuit(like, "full", None, 0.0, **mm)
            sound += ranking.of_unbalance(*unbalance(arm_shares(circuit, needs.freq_mhz)))
        # Once the target is missed, only how near a pair comes matters.
        ease = np.where(self.cost >= ranking.UNBUILDABLE, self.cost, self.cost % ranking.FRAGILE)
        self.rank = self.tuning_rank + np.where(self.db < needs.target_db, ease, sound)
        self.rank -= np.where((self.db < needs.target_db) & self.unchecked, ranking.UNCHECKED, 0)

    def match(self, i: int) -> Match:
        outer, inner = self.outers[self.tube[i]], self.inners[self.rod[i]]
        geometry = self.like.with_sizes({name: float(mm[i]) for name, mm in self.mm.items()})
        z0_ohm = float(impedances_ohm(outer.inside_mm / inner.outside_mm, outer.shape))
        figures = float(self.db[i]), float(self.worst_db[i]), float(self.rank[i])
        return Match(geometry, outer, inner, z0_ohm, *figures, bool(self.unchecked[i]))


@lru_cache(maxsize=1024)
def _inner_cost(inner: Part, length_mm: float, freq_mhz: float) -> float:
    cost = workshop.cost(workshop.inner_snags(inner, length_mm, freq_mhz))
    if inner.material == "aluminium" and inner.outside_mm < 5:
        return cost + ranking.UNBUILDABLE
    if inner.material == "aluminium" and freq_mhz > workshop.LUGS_MATTER_MHZ:
        return cost + ranking.UNCHECKED
    is_very_heavy = not inner.wall_mm and workshop.mass_g(inner, length_mm) > workshop.VERY_HEAVY_G
    return cost + ranking.VERY_HEAVY if is_very_heavy else cost
