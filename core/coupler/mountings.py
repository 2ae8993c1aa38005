"""The practical ways to mount the sockets, and what each costs in ease of building."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from core.coupler import fit
from core.coupler.construction import SADDLE_CROWN_MM
from core.coupler.hardware import CAP_MM, DRILLS_MM, SHIMS_MM, at_least
from core.coupler.requirements import Requirements
from core.coupler.sockets import BACKS_MATTER_MHZ, back_of, ordinary_solder_mm
from core.coupler.workshop import pin_mm
from core.physics.geometry import BORE_PINS, Geometry, Mount, Shape
from core.physics.line import Array
from core.stock.parts import Part
from core.units import Unit

_END_MOUNT, _SHIM, _TIGHT_HOLE = 1.5, 6.0, 10.0
_ROOMY_MM = 1000.0


class Seat(NamedTuple):
    cutout_mm: float
    shim_mm: float


def mounts(needs: Requirements, type: int) -> Iterator[tuple[Mount, Mount]]:
    """Of the common and of the antennas, the plainest first."""
    common = needs.common if type == 1 else "side"
    ports = needs.ports if type == needs.antennas else "side"
    yield common or "side", ports or "side"
    if common is None or ports is None:
        yield common or "end", ports or "end"


def pattern(needs: Requirements, type: int, shape: Shape, common: Mount, ports: Mount) -> Geometry:
    """All that the couplers of one kind have in common. Their sizes come with each pair."""
    pin = pin_mm(needs.connector)
    return Geometry(
        *(type, needs.antennas, _ROOMY_MM, 10.0, 10 * _ROOMY_MM),
        shape=shape,
        common=common,
        ports=ports,
        pin_mm=pin,
        end_gap_mm=200.0,
        washers=needs.washers,
        washer_mm=needs.washer_mm,
        **back_of(needs.connector)._asdict(),
        cutout_mm=needs.cutout_mm or 150.0,
        solder_mm=ordinary_solder_mm(pin) if needs.solder_mm is None else needs.solder_mm,
    )


def overhangs_mm(needs: Requirements, like: Geometry) -> list[float]:
    if needs.overhang_mm is not None:
        return [needs.overhang_mm]
    plain_mm = max(4.0, float(math.ceil(like.pin_mm / 2 + like.solder_mm + 0.5)))
    if "side" not in like.end_mounts:
        return [plain_mm]
    return [
        plain_mm,
        *(mm for mm in (plain_mm - 1, 7.0, 10.0) if mm > like.pin_mm / 2 + like.solder_mm),
    ]


def gap_mm(needs: Requirements, overhang_mm: Array) -> Array:
    """Enough for the flange to lie short of the cap."""
    if needs.gap_mm is not None:
        return np.full(len(overhang_mm), needs.gap_mm)
    return np.asarray(np.maximum(10.0, np.ceil(needs.connector.flange_mm / 2 - overhang_mm)))


def end_gaps_mm(needs: Requirements, like: Geometry) -> list[float]:
    if needs.end_gap_mm is not None:
        return [needs.end_gap_mm]
    if "end" not in like.end_mounts:
        return [Geometry.end_gap_mm]
    proud_mm = (like.boss_length_mm or 0) + like.insulator_mm - (needs.cap_mm or CAP_MM["mm"])
    least_mm = max(3.0, float(math.ceil(proud_mm + like.solder_mm + fit.LEAST_AIR_MM)))
    return [least_mm, least_mm + 2]


def cap_mm(needs: Requirements, like: Geometry, outer: Part) -> float:
    if needs.cap_mm is not None:
        return needs.cap_mm
    return CAP_MM[workshop_unit(needs, outer)] if "end" in like.end_mounts else Geometry.cap_mm


def workshop_unit(needs: Requirements, outer: Part) -> Unit:
    """Of the drills and the plate that the builder can buy."""
    return "in" if outer.market == "us" else needs.unit


def any_back_cutout_mm(needs: Requirements) -> float | None:
    """Where the back is not known and hardly matters, the hole had better pass any socket."""
    unknown = needs.connector.boss_length_mm is None and needs.freq_mhz < BACKS_MATTER_MHZ
    return needs.connector.cutout_mm if unknown else None


def _every_seat(needs: Requirements, like: Geometry, unit: Unit) -> list[Seat]:
    pin, listed_mm = like.pin_mm, needs.connector.cutout_mm or 0.0
    if like.boss_length_mm:
        wanted_mm = [like.boss_mm + 0.05, like.boss_mm + 1]
    elif like.insulator_mm:
        wanted_mm = [BORE_PINS * pin + 0.05, 4.2 * pin]
    else:
        wanted_mm = [pins * pin for pins in (2.25, 2.6, 3.0, 3.6, 4.3)]
    wanted_mm += [listed_mm - 0.2] if listed_mm > wanted_mm[0] else []
    cutouts_mm = sorted({at_least(mm, DRILLS_MM[unit]) for mm in wanted_mm})
    shims_mm = list(SHIMS_MM[unit] if "side" in like.mounts else [0.0])
    if like.shape == "round":
        shims_mm = [mm for mm in shims_mm if mm > 0.75 * SADDLE_CROWN_MM]
    return [
        Seat(cutout_mm, shim_mm)
        for shim_mm in (shims_mm if needs.shim_mm is None else [needs.shim_mm])
        for cutout_mm in (cutouts_mm if needs.cutout_mm is None else [needs.cutout_mm])
    ]


def seats(
    needs: Requirements, like: Geometry, outers: Sequence[Part], *, fitting: bool = True
) -> list[list[Seat]]:
    """For each tube: each cut-out and shim, the thinnest shim and the smallest hole first."""
    by_unit = {unit: _every_seat(needs, like, unit) for unit in (needs.unit, "in")}
    plain = fit.seating_of(like, 0.0, 0.0)

    def seats_on(outer: Part) -> list[Seat]:
        def fits(cutout_mm: float, shim_mm: float) -> bool:
            seating = fit.Seating(plain.mounts, plain.adjacent, cutout_mm, shim_mm, *plain[4:])
            return not any(fit.faults_across(outer, needs.connector, seating))

        every = by_unit[workshop_unit(needs, outer)]
        (smallest_mm, thinnest_mm), (largest_mm, thickest_mm) = every[0], every[-1]
        # A smaller hole or a thicker shim never fits worse, so few need trying.
        if not fitting or fits(largest_mm, thinnest_mm):
            return every
        if not fits(smallest_mm, thickest_mm):
            return []
        cutouts_mm = [mm for mm in {seat.cutout_mm for seat in every} if fits(mm, thickest_mm)]
        shims_mm = [mm for mm in {seat.shim_mm for seat in every} if fits(smallest_mm, mm)]
        return [s for s in every if s.cutout_mm in cutouts_mm and s.shim_mm in shims_mm]

    return list(map(seats_on, outers))


def plainest(needs: Requirements, seats: list[Seat]) -> Seat:
    wide_mm = any_back_cutout_mm(needs) or 0.0
    return next((seat for seat in seats if seat.cutout_mm >= wide_mm - 0.2), seats[0])


def cost(needs: Requirements, like: Geometry, mm: Mapping[str, Array]) -> Array:
    total = 0.25 * np.sqrt(np.abs(mm["overhang_mm"] - overhangs_mm(needs, like)[0]))
    if "end" in like.end_mounts:
        total = total + _END_MOUNT + 0.1 * (mm["end_gap_mm"] - end_gaps_mm(needs, like)[0])
    if like.shape == "square":  # a round tube has its saddles anyway
        total = total + np.where(mm["shim_mm"] > 0, _SHIM, 0)
    if wide_mm := any_back_cutout_mm(needs):
        total = total + np.where(mm["cutout_mm"] < wide_mm - 0.2, _TIGHT_HOLE, 0)
    return np.asarray(total + 0.1 * mm["shim_mm"] + 0.005 * mm["cutout_mm"])
