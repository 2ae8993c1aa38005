"""What to do about a coupler that missed its target."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from core.coupler import workshop
from core.coupler.prediction import Coupler
from core.coupler.requirements import stock_for
from core.coupler.tuning import (
    CUT_STEP_MM,
    cut_length_mm,
    ideal_rod_and_length_mm,
    tuned_length_mm,
    with_rods,
)
from core.measure.diagnosis import Suspects
from core.physics.circuit import equivalent_circuit
from core.physics.geometry import Geometry
from core.physics.line import Array, impedances_ohm
from core.physics.response import gamma_at, return_loss_db
from core.stock.parts import Part
from core.units import Unit, format_length, format_return_loss, format_size

_SURE = 0.95  # the share of the suspects that must agree
_WORTHWHILE = 0.002  # in |S11|


@dataclass(frozen=True)
class Advice:
    verdict: Literal["leave it alone", "adjust", "cannot tell"]
    text: str
    length: Literal["too long", "too short"] | None = None
    length_change_mm: float | None = None  # to each arm; negative is shorter
    impedance: Literal["high", "low", "off"] | None = None
    impedance_error_ohm: float | None = None
    rod: Part | None = None  # to change to, if the rod in the coupler is as planned
    rod_change_mm: float | None = None  # in diameter, whatever that rod really is
    expected_return_loss_db: float | None = None


def length_advice(
    change_mm: float, what: str, unit: Unit
) -> tuple[Literal["too long", "too short"], str]:
    amount = format_length(abs(change_mm), unit)
    if change_mm < 0:
        return "too long", f"Too long: shorten {what} by {amount}."
    return "too short", f"Too short: lengthen {what} by {amount}."


def _likeliest(geometry: Geometry, suspects: Suspects) -> Geometry:
    return replace(
        geometry,
        inside_mm=max(float(suspects.weight @ suspects.inside_mm), 1.02 * geometry.rod_mm),
        length_mm=float(suspects.weight @ suspects.length_mm),
    )


def _gamma(
    geometry: Geometry, suspects: Suspects, freq_mhz: float, change_mm: float, rod_mm: float
) -> Array:
    """What each suspect would reflect after a change."""
    sizes = {"inside_mm": suspects.inside_mm, "length_mm": suspects.length_mm + change_mm}
    circuit = equivalent_circuit(geometry, "full", None, 0.0, rod_mm=rod_mm, **sizes)
    return np.asarray(np.abs(circuit.s11(freq_mhz)))


def _stock_rod(
    coupler: Coupler, actual: Geometry, parts: Sequence[Part]
) -> tuple[Part, float] | None:
    """The rod that would match best, and the change of length to go with it."""
    by_its_size = "eu" if coupler.geometry.rod_mm % 0.5 == 0 else "us"
    market = coupler.outer.market or coupler.inner.market or by_its_size
    rods = [
        (rod, sum(snag.cost for snag in workshop.inner_snags(rod)))
        for rod in stock_for(parts, market)[1]
        if workshop.clearance_mm(actual.inside_mm, rod.outside_mm) >= workshop.LEAST_CLEARANCE_MM
        and (rod.length_mm or np.inf) >= actual.rod_length_mm
    ]
    if not rods:
        return None
    lengths_mm, gamma = with_rods(
        actual, coupler.freq_mhz, np.array([r.outside_mm for r, _ in rods])
    )
    best = int(np.argmin(gamma + 0.002 * np.array([cost for _, cost in rods])))
    return rods[best][0], float(cut_length_mm(lengths_mm[best] - actual.length_mm))


def advise(
    coupler: Coupler, suspects: Suspects, target_db: float, parts: Sequence[Part], unit: Unit
) -> Advice:
    """A change is advised only if it would improve nearly every coupler that fits the trace."""
    geometry, freq_mhz = coupler.geometry, coupler.freq_mhz
    now = _gamma(geometry, suspects, freq_mhz, 0, geometry.rod_mm)

    def outcome(change_mm: float, rod_mm: float) -> float | None:
        after = _gamma(geometry, suspects, freq_mhz, change_mm, rod_mm)
        expected = float(suspects.weight @ after)
        helps = suspects.weight @ (after < now - _WORTHWHILE) >= _SURE
        return expected if helps and expected < 0.9 * float(suspects.weight @ now) else None

    circuit = equivalent_circuit(geometry, inside_mm=suspects.inside_mm)
    changes_mm = tuned_length_mm(circuit, freq_mhz, suspects.length_mm) - suspects.length_mm
    change_mm = float(cut_length_mm(float(suspects.weight @ changes_mm)))
    trimmed = outcome(change_mm, geometry.rod_mm)
    if trimmed is not None and trimmed < 0.8 * gamma_at(target_db):
        return _worded(geometry, unit, change_mm, trimmed)

    # At its best length a line of too high an impedance is helped by a thicker rod.
    best_now, thicker = (
        _gamma(
            geometry, replace(suspects, length_mm=suspects.length_mm + changes_mm), freq_mhz, 0, d
        )
        for d in (geometry.rod_mm, geometry.rod_mm * 1.002)
    )
    high = thicker < best_now
    share_high = float(suspects.weight @ high)
    side = high if share_high > 0.5 else ~high
    actual = _likeliest(geometry, suspects.only(side))
    right_mm, _ = ideal_rod_and_length_mm(actual, freq_mhz)
    ohms = impedances_ohm(actual.inside_mm / np.array([geometry.rod_mm, right_mm]), geometry.shape)
    error_ohm = float(ohms[0] - ohms[1])
    base = _worded(geometry, unit, change_mm, trimmed) if trimmed is not None else None
    if max(share_high, 1 - share_high) < _SURE:
        text = (
            f"The impedance is about {abs(error_ohm):.1f} Ω off, but this sweep cannot tell high "
            "from low. Check tube and rod with calipers, or sweep wider, with phase."
        )
        if base:
            return replace(base, text=f"{base.text} {text}", impedance="off")
        if float(suspects.weight @ best_now) < gamma_at(target_db):
            return Advice(
                "cannot tell", "This sweep cannot tell length from impedance. Sweep wider."
            )
        return Advice("cannot tell", text, impedance="off")

    way: Literal["high", "low"] = "high" if share_high > 0.5 else "low"
    thicker_mm = round(right_mm - geometry.rod_mm, 2)
    # A sweep cannot tell a wrong rod from a wrong tube, and the two want different rods.
    text = (
        f"The impedance is {abs(error_ohm):.1f} Ω too {way}: it wants a rod "
        f"{format_length(abs(thicker_mm), unit)} {'thicker' if thicker_mm > 0 else 'thinner'}. "
        f"Measure yours. If it is {format_size(geometry.rod_mm, unit)} as planned,"
    )
    found: dict[str, Any] = {
        "impedance": way,
        "impedance_error_ohm": error_ohm,
        "rod_change_mm": thicker_mm,
    }
    if choice := _stock_rod(coupler, actual, parts):
        rod, with_rod_mm = choice
        # Spare the builder a change of length that the new rod hardly needs.
        alone, both = outcome(0, rod.outside_mm), outcome(with_rod_mm, rod.outside_mm)
        if alone is not None and alone < max(0.5 * gamma_at(target_db), (both or 1) + _WORTHWHILE):
            with_rod_mm, both = 0.0, alone
        if (
            both is not None
            and both < (trimmed or 1) - _WORTHWHILE
            and rod.outside_mm != geometry.rod_mm
        ):
            change = _worded(geometry, unit, with_rod_mm, both, f"{text} change to {rod.name}.")
            return replace(change, rod=rod, **found)
    text += f" no stock rod is nearer: have one turned to {format_length(right_mm, unit)}."
    base = replace(base, text=f"{base.text} {text}") if base else Advice("adjust", text)
    return replace(base, **found)


def _worded(
    geometry: Geometry, unit: Unit, change_mm: float, gamma: float, before: str = ""
) -> Advice:
    db = float(return_loss_db(gamma))
    sentences, length = [before] if before else [], None
    if abs(change_mm) >= CUT_STEP_MM:
        arms = "each arm" if geometry.type == 2 else "the arm"
        length, text = length_advice(change_mm, f"{arms}, pin to pin,", unit)
        sentences.append(text)
    sentences.append(f"Expect about {format_return_loss(min(db, 40))} (simulated).")
    return Advice(
        "adjust",
        " ".join(sentences),
        length,
        change_mm if length else None,
        expected_return_loss_db=db,
    )
