"""How one coupler is made: every part, hole and joint.

The checks of fit, the drawings, the parts list and the steps all come from here. Distances along
the tube are from its datum end as sawn. Each end cap is a blank that sits inside the tube. Each pin
ends in a shoulder, which sets the rod's distance, and a thinner peg that enters a hole in the rod.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from core.coupler.hardware import (
    CAP_MM,
    SCREW_LENGTHS_MM,
    Thread,
    at_least,
    drill_for_wire_mm,
    fraction_name,
    stud_thread_for,
    thread_for,
)
from core.physics.geometry import Geometry, Mount, washers_by_arm
from core.stock.parts import Connector, Part
from core.units import Unit

FACES = "ABCD"  # the common's, the opposite one, then the other two
ACCESS_FACE, DRAIN_FACE = "B", "C"
DRAIN_MM = 2.0
COVER_MM = 2.0
SADDLE_CROWN_MM = 1.0  # any less leaves a feather edge around the cut-out
SAW_MM = 2.0  # a hacksaw's cut, and filing it square
LUG_MM = 0.5
SCREW_WASHER_MM = 0.5
_PEGS_MM = (0.5, 0.8, 1.0, 1.5, 2.0, 3.0, 4.0)  # brass wire
_LONGEST_BITE_MM = 4.0

Joint = Literal["soldered", "lug", "stud"]
Reached = Literal["on the bench", "from the open end", "through the access hole", "by turning"]


class Hole(NamedTuple):
    face: str
    along_mm: float
    across_mm: float  # from the face's centre line; on a round tube, from that plane
    diameter_mm: float | None  # None where the catalog does not know
    purpose: str
    tapped: Thread | None = None

    @property
    def width_mm(self) -> float:
        """Of the metal that it takes away."""
        return self.tapped.major_mm if self.tapped else self.diameter_mm or 0.0


class Socket(NamedTuple):
    name: str
    mount: Mount
    face: str  # a letter, or the name of its cap
    along_mm: float  # of the pin's axis, or of the rod's end face at an end mount
    joint: Joint
    reached: Reached
    peg_length_mm: float


class Cap(NamedTuple):
    name: str
    thickness_mm: float
    screws_at_mm: float
    has_socket: bool


class Screw(NamedTuple):
    thread: Thread
    length_mm: float
    spare_mm: float  # to take up with washers, so that it ends where it should

    @property
    def washers(self) -> int:
        """So that it ends at most a hair too far in, and never more than a washer short."""
        return math.ceil(max(self.spare_mm - 0.3, 0) / SCREW_WASHER_MM)


def peg_mm(pin_mm: float) -> float:
    """About the bore of the pin's solder cup."""
    return max((peg for peg in _PEGS_MM if peg <= 0.72 * pin_mm), default=_PEGS_MM[0])


def access_mm(inside_mm: float) -> float:
    return float(min(12, int(inside_mm) - 4))


def cover_length_mm(inside_mm: float, thread: Thread) -> float:
    """The hole, and a screw at each end with 1.5 mm of metal to spare."""
    return access_mm(inside_mm) + 3 + thread.major_mm + thread.head_mm + 1


def cap_bite_mm(inside_mm: float, hole_mm: float) -> float:
    """How deep a screw can go into a cap's edge, short of a hole or a screw in its middle."""
    return min(_LONGEST_BITE_MM, (inside_mm - hole_mm) / 2 - 0.5)


@dataclass(frozen=True)
class Construction:
    geometry: Geometry
    outer: Part
    inner: Part
    connector: Connector
    unit: Unit = "mm"  # decides the screws

    @property
    def thread(self) -> Thread:
        return thread_for(self.connector.hole_mm, self.unit)

    @property
    def lug_thread(self) -> Thread:
        return thread_for(3.2, self.unit)

    @property
    def stud_thread(self) -> Thread:
        return stud_thread_for(self.peg_mm, self.unit)

    @property
    def is_aluminium(self) -> bool:
        return self.inner.material == "aluminium"

    @property
    def is_split(self) -> bool:
        """Aluminium takes no solder, so a Type 2's rod is two halves with a lug between."""
        return self.is_aluminium and self.geometry.type == 2

    @property
    def has_access(self) -> bool:
        return self.geometry.type == 2 and not self.is_split

    @property
    def drains_midway(self) -> bool:
        """A drain belongs just inside the datum cap, unless a flange lies there."""
        return self.geometry.type == 2 and self.geometry.per_arm > FACES.index(DRAIN_FACE)

    @property
    def packing_mm(self) -> float:
        """The shim, or a saddle's crown, under each side flange."""
        if self.geometry.has_backs:
            return self.geometry.shim_mm
        return SADDLE_CROWN_MM if self.geometry.shape == "round" else 0.0

    @property
    def packing_width_mm(self) -> float:
        return min(self.connector.flange_mm, self.outer.outside_mm)

    @property
    def saddle_depth_mm(self) -> float:
        """Of the block that it is filed from."""
        radius_mm, half_mm = self.outer.outside_mm / 2, self.packing_width_mm / 2
        return self.packing_mm + radius_mm - math.sqrt(radius_mm**2 - half_mm**2)

    @property
    def flange_thickness_mm(self) -> float:
        """Assumed: no maker's drawing was found."""
        return 2.0 if self.connector.flange_mm > 15 else 1.5

    @property
    def peg_mm(self) -> float:
        return peg_mm(self.geometry.pin_mm)

    @property
    def peg_drill_mm(self) -> float:
        return drill_for_wire_mm(self.peg_mm, self.unit)

    @cached_property
    def caps(self) -> tuple[Cap, Cap]:
        g = self.geometry
        near_mm, far_mm = (
            g.cap_mm if mount == "end" and g.has_backs else CAP_MM["mm"] for mount in g.end_mounts
        )
        far_at_mm = near_mm + g.tube_length_mm + far_mm / 2
        return (
            Cap("datum cap", near_mm, near_mm / 2, g.end_mounts[0] == "end"),
            Cap("far cap", far_mm, far_at_mm, g.end_mounts[1] == "end"),
        )

    @property
    def tube_cut_mm(self) -> float:
        return self.geometry.tube_length_mm + sum(cap.thickness_mm for cap in self.caps)

    @property
    def rod_starts_mm(self) -> float:
        return self.caps[0].thickness_mm + self.geometry.gap_at_mm(self.geometry.end_mounts[0])

    @property
    def rod_half_mm(self) -> float:
        return (self.geometry.rod_length_mm - LUG_MM) / 2

    @property
    def rod_needed_mm(self) -> float:
        return 2 * self.rod_half_mm + SAW_MM if self.is_split else self.geometry.rod_length_mm

    @cached_property
    def stations_mm(self) -> list[float]:
        """Each end of each arm."""
        g = self.geometry
        first_mm = self.rod_starts_mm + g.overhang_at_mm(g.end_mounts[0])
        return [first_mm + arm * g.length_mm for arm in range(g.type + 1)]

    @cached_property
    def sockets(self) -> list[Socket]:
        """The common, and then the antennas in the order of the Touchstone file's ports."""
        g, stations = self.geometry, self.stations_mm
        places = [(g.common, 0, stations[1] if g.type == 2 else stations[0])]
        for at_mm in (stations[0], stations[-1]) if g.type == 2 else (stations[-1],):
            places += [(g.ports, face, at_mm) for face in range(g.per_arm)]
        return [self._socket(number, *place) for number, place in enumerate(places)]

    def _socket(self, number: int, mount: Mount, face: int, at_mm: float) -> Socket:
        g, name = self.geometry, f"antenna {number}" if number else "common"
        if mount == "end":
            is_first = at_mm == self.stations_mm[0]
            cap = self.caps[0] if is_first else self.caps[1]
            # Once the rod is in the tube, no iron can reach a joint behind a cap.
            if is_first and not self.is_aluminium:
                return Socket(name, mount, cap.name, at_mm, "soldered", "on the bench", 4.0)
            return Socket(name, mount, cap.name, at_mm, "stud", "by turning", 4.0)
        in_middle = g.type == 2 and not number
        if in_middle and self.is_split:
            return Socket(name, mount, FACES[face], at_mm, "lug", "on the bench", 0.0)
        reached: Reached = "through the access hole" if in_middle else "from the open end"
        # A lone peg goes right through. Those that share a station stop short of each other.
        alone = not number or g.per_arm == 1
        length_mm = g.rod_mm if alone else math.floor(g.rod_mm - self.peg_mm - 0.5) / 2
        joint: Joint = "lug" if self.is_aluminium else "soldered"
        return Socket(name, mount, FACES[face], at_mm, joint, reached, length_mm)

    @property
    def side_sockets(self) -> list[Socket]:
        return [socket for socket in self.sockets if socket.mount == "side"]

    def shoulder_mm(self, mount: Mount) -> float:
        """From the flange's seating face to where the pin meets the rod."""
        if mount == "end":
            cap_mm = next(cap.thickness_mm for cap in self.caps if cap.has_socket)
            return cap_mm + self.geometry.end_gap_mm
        return self.packing_mm + self.geometry.wall_mm + self.geometry.reach_at_mm(mount)

    @property
    def rod_holes(self) -> list[tuple[float, str]]:
        """From the rod's own datum end, each with the faces that it runs between."""
        ways = {"A": "A to B", "B": "A to B", "C": "C to D", "D": "C to D"}
        pegged = [socket for socket in self.side_sockets if socket.peg_length_mm]
        return sorted({(s.along_mm - self.rod_starts_mm, ways[s.face]) for s in pegged})

    @property
    def washers_mm(self) -> list[float]:
        """Their middles, from the rod's own datum end."""
        g = self.geometry
        return [
            start_mm - self.rod_starts_mm + g.length_mm * n / (count + 1)
            for start_mm, count in zip(
                self.stations_mm, washers_by_arm(g.type, g.washers), strict=False
            )
            for n in range(1, count + 1)
        ]

    def flange_holes(self, face: str, at_mm: float) -> list[Hole]:
        half_mm, thread = self.connector.hole_spacing_mm / 2, self.thread
        screws = [
            Hole(face, at_mm + along, across, thread.tap_mm, "flange", thread)
            for along in (-half_mm, half_mm)
            for across in (-half_mm, half_mm)
        ]
        return [Hole(face, at_mm, 0.0, self.geometry.cutout_mm, "cutout"), *screws]

    @property
    def access_mm(self) -> float:
        return access_mm(self.geometry.inside_mm)

    @property
    def cover_mm(self) -> tuple[float, float]:
        """Along the tube, and across it."""
        width_mm = min(self.access_mm + 6, self.outer.outside_mm)
        return cover_length_mm(self.geometry.inside_mm, self.thread), width_mm

    @property
    def access_holes(self) -> list[Hole]:
        if not self.has_access:
            return []
        at_mm, thread = self.stations_mm[1], self.thread
        aside_mm = (self.access_mm + thread.major_mm) / 2 + 1.5
        screws = [
            Hole(ACCESS_FACE, at_mm + side * aside_mm, 0.0, thread.tap_mm, "cover", thread)
            for side in (-1, 1)
        ]
        return [Hole(ACCESS_FACE, at_mm, 0.0, self.access_mm, "access"), *screws]

    @cached_property
    def holes(self) -> list[Hole]:
        """Every hole in the tube, in the order of drilling: each drill is fitted once."""
        holes = [h for s in self.side_sockets for h in self.flange_holes(s.face, s.along_mm)]
        holes += [
            Hole(face, cap.screws_at_mm, 0.0, self.thread.clear_mm, "cap")
            for cap in self.caps
            for face in FACES
        ]
        drain_mm = self.stations_mm[1] if self.drains_midway else self.caps[0].thickness_mm + 2.5
        holes += [*self.access_holes, Hole(DRAIN_FACE, drain_mm, 0.0, DRAIN_MM, "drain")]
        holes = [hole._replace(along_mm=round(hole.along_mm, 3)) for hole in holes]
        return sorted(holes, key=lambda h: (h.diameter_mm or math.inf, h.face, h.along_mm))

    def _screw_through(self, grip_mm: float) -> Screw:
        """One that ends flush with the inside."""
        length_mm = at_least(grip_mm - 0.3, SCREW_LENGTHS_MM[self.unit])
        return Screw(self.thread, length_mm, max(length_mm - grip_mm, 0))

    def flange_screw(self, mount: Mount) -> Screw:
        g = self.geometry
        metal_mm = self.shoulder_mm(mount) - g.reach_at_mm(mount)
        if mount == "side" and g.shape == "round":  # the inside wall curves away under the screw
            nearest_mm = (self.connector.hole_spacing_mm - self.thread.major_mm) / 2
            radius_mm = g.inside_mm / 2
            metal_mm += radius_mm - math.sqrt(max(radius_mm**2 - nearest_mm**2, 0))
        return self._screw_through(self.flange_thickness_mm + metal_mm)

    def cap_plate(self, cap: Cap) -> str:
        """A plain cap may be a little thicker than drawn, and stand out of the tube."""
        return fraction_name(cap.thickness_mm if cap.has_socket else CAP_MM[self.unit], self.unit)

    def cap_stands_out_mm(self, cap: Cap) -> float:
        return 0.0 if cap.has_socket else CAP_MM[self.unit] - cap.thickness_mm

    def cap_bite_mm(self, cap: Cap) -> float:
        hole_mm = self.geometry.cutout_mm or 0 if cap.has_socket else self.thread.major_mm
        return cap_bite_mm(self.geometry.inside_mm, hole_mm)

    def cap_screw(self, cap: Cap) -> Screw:
        return self._screw_through(self.geometry.wall_mm + self.cap_bite_mm(cap))

    @property
    def screws(self) -> list[Screw]:
        """Every one that ends flush with the inside, or at the foot of its hole."""
        screws = [self.flange_screw(socket.mount) for socket in self.sockets] * 4
        screws += [self.cap_screw(cap) for cap in self.caps] * len(FACES)
        # Two hold the cover, and one the plug under it.
        return screws + [self.cover_screw] * 3 if self.has_access else screws

    @property
    def cover_screw(self) -> Screw:
        return self._screw_through(COVER_MM + self.geometry.wall_mm)
