"""From the answers about one coupler to its ranked choices and its prediction."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from core.answers import UNIT, Answers
from core.coupler import ranking, workshop
from core.coupler.prediction import Coupler, predict
from core.coupler.requirements import Match, Requirements, stock_for, types_for, types_to_try
from core.coupler.search import search, why_nothing
from core.errors import InputError, blaming
from core.feed import questions as ask
from core.physics.circuit import equivalent_circuit
from core.physics.line import quarter_wave_mm
from core.physics.response import return_loss_db
from core.physics.shares import arm_shares, unbalance
from core.stock.catalog import Catalog, load_catalog
from core.stock.parts import Connector, Part, measured_part, tube_in_hand
from core.text import quoted

Stock = tuple[tuple[Part, ...], tuple[Part, ...]]  # outers and inners

CHOICES_SHOWN = 8


@lru_cache(maxsize=64)
def _search(
    needs: Requirements, outers: tuple[Part, ...], inners: tuple[Part, ...], top: int
) -> list[Match]:
    return [_with_loss(match, needs.freq_mhz) for match in search(needs, outers, inners, top)]


def _with_loss(match: Match, freq_mhz: float) -> Match:
    """The ranking leaves out the metal's loss. What is listed has to agree with the prediction."""
    ohm_m = load_catalog().resistivity_ohm_m
    metals = ohm_m[match.outer.material], ohm_m[match.inner.material]
    circuit = equivalent_circuit(match.geometry, "full", metals)
    db = float(return_loss_db(circuit.s11(freq_mhz)))
    return replace(
        match,
        return_loss_db=db,
        worst_case_return_loss_db=min(match.worst_case_return_loss_db, db),
        unbalance_db=float(unbalance(arm_shares(circuit, freq_mhz))[0]),
    )


@lru_cache(maxsize=64)
def _predict(match: Match, connector: Connector, freq_mhz: float, target_db: float) -> Coupler:
    metals = load_catalog().resistivity_ohm_m
    return predict(match.geometry, match.outer, match.inner, connector, freq_mhz, metals, target_db)


def overridden(connector: Connector, answers: Answers) -> Connector:
    """It counts as measured once every size that is drilled to is given."""
    given = [size for size in (*ask.CONNECTOR_SIZES, *ask.BACK) if answers[size] is not None]
    sizes = {f"{size.name}_mm": answers[size] for size in given}
    if ask.INSULATOR in given and connector.boss_length_mm is None:
        sizes.setdefault("boss_length_mm", 0.0)
    whole = all(size in given for size in ask.FLANGE_SIZES)
    return replace(connector, **sizes, confidence="measured" if whole else connector.confidence)


def pair_name(match: Match | Coupler) -> str:
    return " | ".join(f"{part.market} {part.name}" for part in (match.outer, match.inner)).strip()


def signature_of(antennas: int, freq_mhz: float, type: int) -> str:
    """Of the design for which a pair is picked."""
    return f"{antennas} {freq_mhz:g} {type}"


def _named(stock: Stock, pair: str) -> Stock:
    """The parts that `pair_name` gave this name. Their markets may be left out."""

    def called(parts: tuple[Part, ...], name: str) -> tuple[Part, ...]:
        return tuple(p for p in parts if name.strip() in (p.name, f"{p.market} {p.name}"))

    names = pair.split(" | ")
    return called(stock[0], names[0]), called(stock[1], names[-1])


@dataclass(frozen=True)
class CouplerPlan:
    """One coupler of a design: the only one, or one level of a tree."""

    answers: Answers
    catalog: Catalog
    antennas: int
    freq_mhz: float
    target_db: float
    market: str | None  # None searches them all

    @cached_property
    def connector(self) -> Connector:
        return overridden(self.catalog.connector(self.answers[ask.CONNECTOR]), self.answers)

    @property
    def _is_pair_named(self) -> bool:
        """Outright, and not by picking it from a list. It is then all there is to choose."""
        return ask.PAIR in self.answers and ask.PAIR_FOR not in self.answers

    def needs(self, type: int | None) -> Requirements:
        answers, washers = self.answers, self.answers[ask.WASHERS]
        if washers is None:
            washers = workshop.washers_wanted(type, quarter_wave_mm(self.freq_mhz)) if type else 0
        return Requirements(
            self.antennas,
            self.freq_mhz,
            self.connector,
            type=type,
            shape=None if self.tube_in_hand else answers[ask.SHAPE],
            washers=washers,
            washer_mm=answers[ask.WASHER],
            target_db=self.target_db,
            common=answers[ask.COMMON],
            ports=answers[ask.PORTS],
            overhang_mm=answers[ask.OVERHANG],
            gap_mm=answers[ask.GAP],
            end_gap_mm=answers[ask.END_GAP],
            cutout_mm=answers[ask.CUTOUT],
            shim_mm=answers[ask.SHIM],
            cap_mm=answers[ask.CAP],
            solder_mm=answers[ask.SOLDER],
            unit="in" if self.market == "us" else "mm",
            typed_in=ask.INSIDE in answers or ask.ROD in answers or self._is_pair_named,
        )

    @cached_property
    def tube_in_hand(self) -> Part | None:
        answers = self.answers
        inside_mm, wall_mm = answers[ask.INSIDE], answers[ask.WALL]
        if inside_mm is None:
            return None
        shape = answers[ask.TUBE_SHAPE] or answers[ask.SHAPE] or "square"
        return tube_in_hand(shape, answers[ask.TUBE_MATERIAL], inside_mm, wall_mm, answers[UNIT])

    @cached_property
    def rod_in_hand(self) -> Part | None:
        rod_mm, material = self.answers[ask.ROD], self.answers[ask.ROD_MATERIAL]
        if rod_mm is None:
            return None
        with blaming(ask.ROD.name):
            return measured_part("round", material, rod_mm, None, unit=self.answers[UNIT])

    @cached_property
    def stock(self) -> Stock:
        """The outers and inners to choose from."""
        outers, inners = stock_for(self.catalog.parts, self.market, self.answers[ask.STOCK])
        stock = (
            (self.tube_in_hand,) if self.tube_in_hand else tuple(outers),
            (self.rod_in_hand,) if self.rod_in_hand else tuple(inners),
        )
        if not self._is_pair_named:
            return stock
        pair = self.answers.text(ask.PAIR)
        named = _named(stock, pair)
        if not all(named):
            raise InputError(
                f"{quoted(pair)} names no tube and rod in this stock. Write 'TUBE | ROD', with "
                "the names that `quarterwave stock list` shows.",
                ask.PAIR.name,
            )
        return named

    def first(self, type: int) -> Match | None:
        """The head of that type's choices, which is far quicker to find than all of them."""
        return next(iter(_search(self.needs(type), *self.stock, 1)), None)

    @cached_property
    def type(self) -> int:
        """The one that was chosen if it still holds, or else the one with the better first pair."""
        asked = self.answers.text(ask.TOPOLOGY)
        types = [type for type in types_for(self.antennas) if str(type) == asked]
        types = types or types_to_try(self.needs(None))
        if len(types) == 1:
            return types[0]
        return min(types, key=lambda t: first.rank if (first := self.first(t)) else math.inf)

    @property
    def signature(self) -> str:
        return signature_of(self.antennas, self.freq_mhz, self.type)

    @cached_property
    def chosen(self) -> Match | None:
        """The pair that was picked. After a change of band or type it holds if it is on target."""
        pair, same = self.answers.text(ask.PAIR), self.answers[ask.PAIR_FOR] == self.signature
        if not (pair and all(stock := _named(self.stock, pair))):
            return None
        needs = self.needs(self.type)
        found = _search(replace(needs, typed_in=same or needs.typed_in), *stock, 1)
        return next((m for m in found if same or m.return_loss_db >= self.target_db), None)

    @property
    def why_nothing(self) -> str:
        return why_nothing(self.needs(self.type), *self.stock)

    @cached_property
    def choices(self) -> list[Match]:
        ranked = _search(self.needs(self.type), *self.stock, CHOICES_SHOWN)
        if self.chosen is None:
            return ranked
        name = pair_name(self.chosen)
        listed = [self.chosen if pair_name(match) == name else match for match in ranked]
        return listed if self.chosen in listed else [*listed, self.chosen]

    def with_loss(self, match: Match) -> Match:
        return _with_loss(match, self.freq_mhz)

    def predicted(self, match: Match) -> Coupler:
        return _predict(match, self.connector, self.freq_mhz, self.target_db)

    @cached_property
    def better_pair(self) -> Match | None:
        """If other answers have left the chosen pair unfit or with little margin, and another is
        better off."""
        if self.chosen is None or self.chosen.rank < ranking.THIN_MARGIN:
            return None
        first = self.choices[0]
        fits_better = first.rank < ranking.UNBUILDABLE <= self.chosen.rank
        return (
            first if fits_better or first.return_loss_db > self.chosen.return_loss_db + 3 else None
        )

    @cached_property
    def coupler(self) -> Coupler:
        match = self.chosen or self.first(self.type)
        if match is None:
            raise InputError(self.why_nothing, ask.PAIR.name)
        return self.predicted(match)
