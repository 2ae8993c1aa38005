"""What makes a coupler awkward or impossible to build, and what that costs in the ranking."""

import math
from typing import NamedTuple

from core.physics.geometry import Geometry, washers_by_arm
from core.physics.line import Values
from core.stock.parts import Connector, Part

UNBUILDABLE = 100.0
GRAVE = 5.0  # from this cost up, a snag is a warning and no mere remark
LEAST_CLEARANCE_MM = 1.5
LONGEST_SPAN_MM = 600.0  # a 10 mm brass rod sags 0.2 mm over this, and as the fourth power
_FLANGE_PROUD_MM = 0.5  # a 25.4 mm flange on a 25 mm face is common practice
_AVAILABILITY = {
    "listed": (1.0, "is in size tables, but few shops list it"),
    "rare": (3.0, "is hard to find"),
}


class Snag(NamedTuple):
    cost: float  # about as bad as losing this many dB
    text: str


def pin_mm(connector: Connector) -> float:
    """Where the catalog has no solder pin, a stand-in that the builder is told to measure."""
    return connector.pin_mm or (7.0 if connector.name == "7/16" else 3.0)


def _availability(part: Part, role: str) -> list[Snag]:
    cost, text = _AVAILABILITY.get(part.availability, (0.0, ""))
    return [Snag(cost, f"The {role} {text}.")] if cost else []


def outer_snags(outer: Part, connector: Connector) -> list[Snag]:
    snags = _availability(outer, "tube")
    if connector.flange_mm > outer.outside_mm + _FLANGE_PROUD_MM:
        text = f"The {connector.flange_mm:g} mm flange is wider than the tube."
        snags.append(Snag(UNBUILDABLE, f"{text} Use a smaller connector or a larger tube."))
    elif (connector.cutout_mm or 0) > outer.inside_mm:
        snags.append(Snag(UNBUILDABLE, "The connector's cut-out is wider than the tube's inside."))
    if outer.shape == "round":
        snags.append(Snag(3.0, "A round tube needs a saddle or a flat for each flange."))
    elif outer.material != "aluminium" and outer.market:
        snags.append(Snag(1.5, f"Square {outer.material} is dear, and few shops have it."))
    elif (outer.wall_mm or 0) < 1.5:
        snags.append(Snag(1.0, "The wall is thin for tapped screws."))
    if outer.outside_mm > 36:
        snags.append(Snag(min((outer.outside_mm - 34) / 6, 4.0), "The tube is large and heavy."))
    return snags


def inner_snags(inner: Part) -> list[Snag]:
    snags = _availability(inner, "inner")
    solid = inner.wall_mm is None
    if inner.material == "aluminium":
        if inner.outside_mm < 5:
            snags.append(Snag(UNBUILDABLE, "Aluminium this thin takes neither solder nor M3."))
        elif solid:
            snags.append(Snag(1.5, "Aluminium takes no solder: its ends are tapped M3 for lugs."))
        else:
            snags.append(Snag(3.0, "Aluminium tube takes no solder, and needs plugs to tap."))
    elif solid and inner.outside_mm > 12:
        snags.append(Snag(0.6, "A solid rod this thick needs a torch to solder."))
    elif not solid:
        snags.append(Snag(0.3, "The inner is hollow: close its ends."))
    if "coil" in inner.note:
        snags.append(Snag(2.0, "The inner comes in a soft coil and has to be straightened."))
    return snags


def shortest_arm_mm(geometry: Geometry, connector: Connector) -> float:
    """Two side flanges share a face, and need room between them; one needs only its own half."""
    both_side = geometry.common == geometry.ports == "side"
    flanges_mm = connector.flange_mm + 1 if both_side else connector.flange_mm / 2
    per_arm = washers_by_arm(geometry.type, geometry.washers)[0]
    washers_mm = (per_arm + 1) * (geometry.washer_mm + geometry.pin_mm) if per_arm else 0
    return max(flanges_mm, washers_mm)


def clearance_mm(inside_mm: Values, rod_mm: Values) -> Values:
    return (inside_mm - rod_mm) / 2


def washers_wanted(type: int, length_mm: float) -> int:
    return type * (math.ceil(length_mm / LONGEST_SPAN_MM) - 1)


def remarks(geometry: Geometry, outer: Part, inner: Part, connector: Connector) -> list[Snag]:
    """Everything awkward about one coupler, worst first."""
    snags = outer_snags(outer, connector) + inner_snags(inner)
    if clearance_mm(geometry.inside_mm, geometry.rod_mm) < LEAST_CLEARANCE_MM:
        snags.append(
            Snag(UNBUILDABLE, f"The rod clears the wall by under {LEAST_CLEARANCE_MM} mm.")
        )
    if geometry.length_mm < shortest_arm_mm(geometry, connector):
        snags.append(Snag(UNBUILDABLE, "The flanges do not fit on the arm: add a half wave."))
    behind_mm = geometry.overhang_mm + geometry.gap_mm
    if "side" in geometry.end_mounts and 2 * behind_mm < connector.flange_mm - _FLANGE_PROUD_MM:
        snags.append(Snag(UNBUILDABLE, "A flange runs past the tube's end: widen the gap."))
    wanted = washers_wanted(geometry.type, geometry.length_mm)
    if geometry.washers < wanted:
        snags.append(Snag(GRAVE, f"A rod this long sags: design it with {wanted} PTFE washers."))
    if geometry.washers % geometry.type:
        snags.append(Snag(GRAVE, "An odd number of washers makes the two arms unequal."))
    return sorted(snags, reverse=True)


def grave_texts(snags: list[Snag]) -> list[str]:
    return [snag.text for snag in snags if snag.cost >= GRAVE]


def connector_cautions(connector: Connector, freq_mhz: float) -> list[str]:
    cautions = []
    if connector.impedance_ohm != 50:
        kind = f"{connector.impedance_ohm:g} Ω" if connector.impedance_ohm else "not constant"
        cautions.append(
            f"The {connector.name}'s impedance is {kind}, and the model takes it as 50 Ω. "
            "Expect a worse match than predicted."
        )
    if connector.top_mhz and freq_mhz > connector.top_mhz:
        cautions.append(f"The {connector.name} is meant for {connector.top_mhz:g} MHz at most.")
    if connector.pin_mm is None:
        cautions.append(f"The {connector.name}'s pin diameter is not known: measure yours.")
    return cautions
