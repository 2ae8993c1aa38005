"""From the answers about one coupler to its ranked choices and its prediction."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from core.design import workshop
from core.design.answers import Answers
from core.design.brief import Brief, Match, Source, stock_for, types_for
from core.design.connector_sizes import overridden
from core.design.coupler import Coupler, predict
from core.design.search import NOTHING_PAIRS, search
from core.errors import InputError, blaming
from core.parts import MATERIALS, Connector, Part, measured_part, tube_in_hand
from core.physics.circuit import equivalent_circuit
from core.physics.geometry import MAX_WASHERS, Mount
from core.physics.line import Shape, quarter_wave_mm
from core.physics.response import return_loss_db
from core.storage.catalog import DEFAULT_CONNECTOR, Catalog, load_catalog

CHOICES_SHOWN = 8
SHAPES: tuple[Shape, ...] = ("square", "round")
MOUNTS: tuple[Mount, ...] = ("side", "end")
SOURCES: tuple[Source, ...] = ("shops", "own", "own tubes")


@lru_cache(maxsize=64)
def _search(
    brief: Brief, outers: tuple[Part, ...], inners: tuple[Part, ...], top: int
) -> list[Match]:
    """The ranking leaves out the metal's loss. What is listed has to agree with the prediction."""
    found = []
    for match in search(brief, outers, inners, top):
        ohm_m = load_catalog().resistivity_ohm_m
        metals = ohm_m[match.outer.material], ohm_m[match.inner.material]
        s11 = equivalent_circuit(match.geometry, "full", metals).s11(brief.freq_mhz)
        found.append(replace(match, return_loss_db=float(return_loss_db(s11))))
    return found


@lru_cache(maxsize=64)
def _predict(match: Match, connector: Connector, freq_mhz: float, target_db: float) -> Coupler:
    metals = load_catalog().resistivity_ohm_m
    return predict(match.geometry, match.outer, match.inner, connector, freq_mhz, metals, target_db)


def pair_name(match: Match) -> str:
    return f"{match.outer.market} {match.outer.name} | {match.inner.market} {match.inner.name}"


@dataclass(frozen=True)
class Level:
    """One coupler of a design: the only one, or one level of a tree."""

    answers: Answers
    catalog: Catalog
    antennas: int
    freq_mhz: float
    target_db: float
    market: str

    @cached_property
    def connector(self) -> Connector:
        named = self.catalog.connector(self.answers.text("connector") or DEFAULT_CONNECTOR)
        return overridden(named, self.answers)

    def brief(self, type: int) -> Brief:
        """A mount that this type does not have is an answer that no longer holds."""
        answers = self.answers
        washers = answers.count("washers", "count of washers", 0, MAX_WASHERS)
        washer_mm = answers.length_mm("washer")
        wanted = workshop.washers_wanted(type, quarter_wave_mm(self.freq_mhz))
        return Brief(
            self.antennas,
            self.freq_mhz,
            self.connector,
            type=type,
            shape=None if self.tube_in_hand else answers.choice("shape", SHAPES),
            washers=wanted if washers is None else washers,
            washer_mm=Brief.washer_mm if washer_mm is None else washer_mm,
            target_db=self.target_db,
            common=answers.choice("common", MOUNTS) if type == 1 else None,
            ports=answers.choice("ports", MOUNTS) if type == self.antennas else None,
            overhang_mm=answers.length_mm("overhang"),
            gap_mm=answers.length_mm("gap"),
            end_gap_mm=answers.length_mm("end_gap"),
        )

    @cached_property
    def tube_in_hand(self) -> Part | None:
        inside_mm, wall_mm = self.answers.length_mm("inside"), self.answers.length_mm("wall")
        if inside_mm is None:
            return None
        shape = self.answers.choice("tube_shape", SHAPES) or "square"
        material = self.answers.choice("tube_material", MATERIALS) or "aluminium"
        return tube_in_hand(shape, material, inside_mm, wall_mm, self.answers.unit)

    @cached_property
    def rod_in_hand(self) -> Part | None:
        rod_mm = self.answers.length_mm("rod")
        material = self.answers.choice("rod_material", MATERIALS) or "brass"
        with blaming("rod"):
            return (
                None
                if rod_mm is None
                else measured_part("round", material, rod_mm, None, unit=self.answers.unit)
            )

    @cached_property
    def stock(self) -> tuple[tuple[Part, ...], tuple[Part, ...]]:
        """The outers and inners to choose from."""
        source = self.answers.choice("stock", SOURCES) or "shops"
        outers, inners = stock_for(self.catalog.parts, self.market, source)
        return (
            (self.tube_in_hand,) if self.tube_in_hand else tuple(outers),
            (self.rod_in_hand,) if self.rod_in_hand else tuple(inners),
        )

    def ranked(self, type: int) -> list[Match]:
        return _search(self.brief(type), *self.stock, CHOICES_SHOWN)

    @cached_property
    def type(self) -> int:
        """The one that was chosen if it still holds, or else the one with the better first pair."""
        types = types_for(self.antennas)
        types = [type for type in types if str(type) == self.answers.text("topology")] or types
        if len(types) == 1:
            return types[0]
        return min(types, key=lambda t: self.ranked(t)[0].rank if self.ranked(t) else math.inf)

    @property
    def signature(self) -> str:
        return f"{self.antennas} {self.freq_mhz:g} {self.type}"

    @cached_property
    def chosen(self) -> Match | None:
        """The pair that was picked. After a change of band or type it holds if it is on target."""
        names = self.answers.text("pair").split(" | ")
        outers, inners = (
            tuple(part for part in parts if f"{part.market} {part.name}".strip() == name.strip())
            for parts, name in zip(self.stock, (names[0], names[-1]), strict=True)
        )
        found = _search(self.brief(self.type), outers, inners, 1)
        same = self.answers.text("pair_for") == self.signature
        return next((m for m in found if same or m.return_loss_db >= self.target_db), None)

    @cached_property
    def choices(self) -> list[Match]:
        ranked = self.ranked(self.type)
        if self.chosen is None or pair_name(self.chosen) in map(pair_name, ranked):
            return ranked
        return [*ranked, self.chosen]

    def predicted(self, match: Match) -> Coupler:
        return _predict(match, self.connector, self.freq_mhz, self.target_db)

    @cached_property
    def better_pair(self) -> Match | None:
        """If other answers have left the chosen pair with little margin, and another has more."""
        db = self.coupler.return_loss_db
        if db >= self.target_db + 4:
            return None
        return next((match for match in self.choices[:1] if match.return_loss_db > db + 3), None)

    @cached_property
    def coupler(self) -> Coupler:
        if not (self.chosen or self.choices):
            raise InputError(NOTHING_PAIRS, "pair")
        return self.predicted(self.chosen or self.choices[0])
