"""Every hole in a coupler, by face and by distance from the datum end."""

from dataclasses import dataclass

from core.coupler.prediction import Coupler
from core.physics.geometry import Geometry
from core.stock.parts import Connector

FACES = "ABCD"  # the common's, the opposite one, then the other two
FACE_KEY = {
    "square": "Call any face A. B is opposite, and C and D are the other two.",
    "round": "Face A is any line along the tube. B is at 180°, C at 90° and D at 270°.",
}
DRAIN_MM = 2.0
PLATE_MM = 2.0  # the thinnest end cap that holds a thread
# The largest screw that passes a flange's hole, and its tapping drill.
_SCREWS = ((4.1, "M4", 3.3), (3.05, "M3", 2.5), (2.55, "M2.5", 2.05), (0.0, "M2", 1.6))


@dataclass(frozen=True)
class Hole:
    purpose: str
    along_mm: float  # from the datum end; on a cap, from its centre
    across_mm: float  # from the face's centre line
    diameter_mm: float | None  # None where the catalog does not know


@dataclass(frozen=True)
class HoleGroup:
    """Holes that are marked out together, from one template."""

    name: str
    face: str  # a letter, or which cap
    centre_mm: float
    holes: tuple[Hole, ...]
    has_flange: bool = False

    @property
    def on_cap(self) -> bool:
        return self.face not in FACES


def screw(connector: Connector) -> tuple[str, float]:
    """The thread, and the drill to tap it."""
    return next((name, drill) for hole, name, drill in _SCREWS if connector.hole_mm >= hole)


def pin_positions_mm(geometry: Geometry) -> list[float]:
    """From the datum end to each end of each arm."""
    mount = geometry.end_mounts[0]
    first_mm = geometry.gap_at_mm(mount) + geometry.overhang_at_mm(mount)
    return [first_mm + arm * geometry.length_mm for arm in range(geometry.type + 1)]


def seats_mm(geometry: Geometry) -> list[float]:
    """Where side pins meet the rod, from the rod's own datum end."""
    first, last = geometry.end_mounts
    mounts = (first, *["side"] * (geometry.type - 1), last)
    places = zip(pin_positions_mm(geometry), mounts, strict=True)
    return [at_mm - geometry.gap_at_mm(first) for at_mm, mount in places if mount == "side"]


def cap_mm(coupler: Coupler) -> float:
    """The side of the square plate that closes each end, and may carry a flange."""
    flange_mm = coupler.connector.flange_mm if "end" in coupler.geometry.end_mounts else 0
    return max(coupler.outer.outside_mm, flange_mm)


def access_hole_mm(geometry: Geometry) -> float:
    return float(max(4, min(12, int(geometry.inside_mm) - 4)))


def _flange(coupler: Coupler, name: str, face: str, centre_mm: float) -> HoleGroup:
    connector = coupler.connector
    thread, drill_mm = screw(connector)
    in_saddle = coupler.geometry.shape == "round" and face in FACES
    purpose = f"{thread} tap" + (", in the saddle" if in_saddle else "")
    half_mm = connector.hole_spacing_mm / 2
    screws = [
        Hole(purpose, centre_mm + along, across, drill_mm)
        for along in (-half_mm, half_mm)
        for across in (-half_mm, half_mm)
    ]
    cutout = Hole("cut-out", centre_mm, 0.0, connector.cutout_mm)
    return HoleGroup(name, face, centre_mm, (cutout, *screws), has_flange=True)


def hole_groups(coupler: Coupler) -> list[HoleGroup]:
    geometry = coupler.geometry
    pins_mm = pin_positions_mm(geometry)
    common_mm = pins_mm[geometry.type - 1]
    place = ("datum cap", 0.0) if geometry.common == "end" else ("A", common_mm)
    groups = [_flange(coupler, "common", *place)]
    ends = [("datum cap", pins_mm[0]), ("far cap", pins_mm[-1])][-geometry.type :]
    for cap, at_mm in ends:
        places = [(face, at_mm) for face in FACES[: geometry.per_arm]]
        for place in [(cap, 0.0)] if geometry.ports == "end" else places:
            groups.append(_flange(coupler, f"antenna {len(groups)}", *place))
    # Face B is free opposite the common connector, so no flange can cover the drain there.
    if geometry.type == 1:
        return [*groups, HoleGroup("drain", "B", 4.0, (Hole("drain", 4.0, 0.0, DRAIN_MM),))]
    access_mm = access_hole_mm(geometry)
    holes = (
        Hole("access", common_mm, 0.0, access_mm),
        Hole("drain", common_mm - access_mm / 2 - 4, 0.0, DRAIN_MM),
    )
    return [*groups, HoleGroup("access, drain", "B", common_mm, holes)]
