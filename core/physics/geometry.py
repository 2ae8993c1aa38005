"""A coupler's dimensions, and which of them are possible."""

import math
from dataclasses import dataclass
from typing import Literal

from core.errors import InputError
from core.text import either

Shape = Literal["square", "round"]
Mount = Literal["side", "end"]

SYSTEM_OHM = 50.0
TIGHTEST_RATIO = 1.01
ANTENNA_COUNTS = {1: (2, 3, 4), 2: (2, 4, 6, 8)}
MAX_WASHERS = 20


def check_topology(type: int, antennas: int) -> None:
    if type not in ANTENNA_COUNTS:
        raise InputError(f"There is no Type {type}. Use Type 1 or Type 2.", "type")
    if antennas not in ANTENNA_COUNTS[type]:
        other = 3 - type
        mend = f"Use Type {other}." if antennas in ANTENNA_COUNTS[other] else "Use one of those."
        raise InputError(
            f"A Type {type} coupler feeds {either(ANTENNA_COUNTS[type])} antennas, "
            f"not {antennas}. {mend}",
            "antennas",
        )


def check_mounts(type: int, antennas: int, common: str, ports: str) -> None:
    for field, mount in (("common", common), ("ports", ports)):
        if mount not in ("side", "end"):
            raise InputError(f"There is no mount '{mount}'. Use side or end.", field)
    if common == "end" and type == 2:
        raise InputError("A Type 2 is fed in the middle, not at an end. Use side.", "common")
    if ports == "end" and antennas != type:
        raise InputError(
            f"An end cap holds one connector, and each arm here has {antennas // type}. Use side.",
            "ports",
        )


def check_cross_section(
    inside_mm: float, rod_mm: float, offset_mm: float = 0.0, corner_radius_mm: float = 0.0
) -> None:
    for field, name, value in (("inside", "inside size", inside_mm), ("rod", "rod", rod_mm)):
        if not 0.1 <= value <= 1000:
            raise InputError(f"The {name} is {value:g} mm. Give 0.1 to 1000 mm.", field)
    if inside_mm < rod_mm * TIGHTEST_RATIO:
        raise InputError(
            f"A {rod_mm:g} mm rod does not fit in a tube that is {inside_mm:g} mm inside. "
            "Use a thinner rod or a larger tube.",
            "rod",
        )
    clearance_mm = (inside_mm - rod_mm) / 2
    if not 0 <= offset_mm < clearance_mm:
        raise InputError(
            f"An offset of {offset_mm:g} mm is impossible: the rod touches the wall at "
            f"{clearance_mm:g} mm. Give a smaller one."
        )
    if not 0 <= corner_radius_mm <= inside_mm / 2:
        raise InputError(
            f"A corner radius of {corner_radius_mm:g} mm does not fit the tube. "
            f"Give 0 to {inside_mm / 2:g} mm, half the inside size."
        )


def ideal_impedance_ohm(type: int, antennas: int) -> float:
    """50/√N for Type 1 and 100/√N for Type 2, from Z² = Z_in Z_out (LA0BY)."""
    return SYSTEM_OHM * type / math.sqrt(antennas)


@dataclass(frozen=True)
class Geometry:
    """One coupler. A Type 1 has one arm and a Type 2 two; docs/model.md draws every dimension."""

    type: int
    antennas: int
    inside_mm: float
    rod_mm: float
    length_mm: float
    shape: Shape = "square"
    common: Mount = "side"
    ports: Mount = "side"
    pin_mm: float = 3.0
    overhang_mm: float = 4.0
    gap_mm: float = 10.0
    end_gap_mm: float = 3.0
    washers: int = 0
    washer_mm: float = 3.0

    def __post_init__(self) -> None:
        check_topology(self.type, self.antennas)
        check_mounts(self.type, self.antennas, self.common, self.ports)
        check_cross_section(self.inside_mm, self.rod_mm)
        if self.shape not in ("square", "round"):
            raise InputError(f"There is no shape '{self.shape}'. Use square or round.", "shape")
        if self.inside_mm < self.pin_mm and self.inside_mm < 3:
            raise InputError(
                f"A tube of {self.inside_mm:g} mm inside has no room for the pin. "
                f"For inches, write {self.inside_mm:g}in.",
                "inside",
            )
        for field, name, value, low, high in (
            ("length", "arm length", self.length_mm, 1, 20_000),
            ("pin", "pin diameter", self.pin_mm, 0.1, self.inside_mm),
            ("overhang", "overhang", self.overhang_mm, 0, 200),
            ("gap", "gap", self.gap_mm, 0.1, 200),
            ("end_gap", "end gap", self.end_gap_mm, 0.1, 200),
            ("washer", "washer thickness", self.washer_mm, 0.1 if self.washers else 0, 200),
        ):
            if not low <= value <= high:
                raise InputError(f"The {name} is {value:g} mm. Give {low:g} to {high:g} mm.", field)
        if not 0 <= self.washers <= MAX_WASHERS:
            raise InputError(f"{self.washers} washers? Give 0 to {MAX_WASHERS}.", "washers")
        per_arm = washers_by_arm(self.type, self.washers)[0]
        if per_arm and (per_arm + 1) * self.washer_mm >= self.length_mm:
            raise InputError(
                f"Washers of {self.washer_mm:g} mm, {per_arm} to an arm, do not fit on "
                f"{self.length_mm:g} mm. Use fewer or thinner ones.",
                "washers",
            )

    @property
    def per_arm(self) -> int:
        return self.antennas // self.type

    @property
    def end_mounts(self) -> tuple[Mount, Mount]:
        """The mounts at the tube's two ends. The first is the datum end."""
        return (self.common if self.type == 1 else self.ports), self.ports

    def overhang_at_mm(self, mount: Mount) -> float:
        return self.overhang_mm if mount == "side" else 0.0

    def gap_at_mm(self, mount: Mount) -> float:
        return self.gap_mm if mount == "side" else self.end_gap_mm

    @property
    def rod_length_mm(self) -> float:
        return self.type * self.length_mm + sum(map(self.overhang_at_mm, self.end_mounts))

    @property
    def tube_length_mm(self) -> float:
        """Between the inner faces of the two end caps."""
        return self.rod_length_mm + sum(map(self.gap_at_mm, self.end_mounts))


def washers_by_arm(type: int, washers: int) -> tuple[int, ...]:
    """Washers are shared between the arms, and evenly spaced along each."""
    return (washers,) if type == 1 else ((washers + 1) // 2, washers // 2)
