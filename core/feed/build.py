"""A build: the whole feed system, with its own copy of every part and prediction."""

import datetime
from dataclasses import dataclass, replace

import numpy as np

from core import defaults
from core.cables.harness import Harness
from core.cables.phasing import CableSet
from core.coupler.prediction import Coupler
from core.dates import parse_date
from core.errors import InputError
from core.feed.layout import Layout, beam_tilt_deg, check_grid, gain_lost_db
from core.feed.questions import STATUSES, Polarisation, Status
from core.physics import multiport
from core.physics.geometry import SYSTEM_OHM
from core.physics.line import Array
from core.physics.response import return_loss_db, swr_at
from core.records import new_uid
from core.text import MAX_NOTES, checked, either, quoted
from core.units import check_frequency_mhz


@dataclass(frozen=True)
class Phasing:
    """Why the antennas' cables differ on purpose."""

    polarisation: Polarisation | None = None  # of a crossed Yagi, whose first antenna is vertical
    forward_mm: tuple[float, ...] = ()  # of each feed point, along the boom
    whole_waves: bool = False  # the cables of the inner antennas are that much shorter
    delay_line: CableSet | None = None  # the kind of cable added to a transformer's own


@dataclass(frozen=True)
class Feed:
    """The network between the feed line and the antennas.

    It is one `coupler`, or one `harness`, or a tree: the coupler, `trunk_cables` from it, and a
    `branch` coupler on each of those. `cables` run to the antennas. With no divider at all, it is
    just cable of some electrical length.
    """

    coupler: Coupler | None = None
    harness: Harness | None = None
    trunk_cables: CableSet | None = None
    branch: Coupler | None = None
    cables: CableSet | None = None
    layout: Layout | None = None
    antenna_ohm: float = SYSTEM_OHM
    phasing: Phasing = Phasing()

    def __post_init__(self) -> None:
        has_divider = self.coupler or self.harness
        if (
            (self.coupler and self.harness)
            or (self.branch and not self.coupler)
            or not (has_divider or self.cables)
        ):
            raise InputError("A build needs either a coupler or a cable transformer.")
        if not 5 <= self.antenna_ohm <= 500:
            raise InputError(f"Antennas of {self.antenna_ohm:g} Ω? Give 5 to 500.")
        if len(self.phasing.forward_mm) not in (0, self.antennas) or (
            self.phasing.polarisation and self.antennas != 2
        ):
            raise InputError("A build's phasing does not belong to its antennas.")
        for coupler in self.couplers:
            circuit, geometry = coupler.circuit, coupler.geometry
            same = all(getattr(circuit, n) == getattr(geometry, n) for n in _SHARED_WITH_CIRCUIT)
            if not (same and circuit.is_whole):
                raise InputError("A coupler's circuit does not belong to its geometry.")
        if self.layout:
            check_grid(self.antennas, (self.layout.rows, self.layout.columns))

    @property
    def couplers(self) -> list[Coupler]:
        return [coupler for coupler in (self.coupler, self.branch) if coupler]

    @property
    def is_lone_cable(self) -> bool:
        return not (self.coupler or self.harness)

    @property
    def to_antennas(self) -> CableSet | None:
        """The cables behind the last divider or tee."""
        is_own = self.harness and self.harness.style == "arms"
        return self.harness.stages[-1] if self.harness and is_own else self.cables

    @property
    def antennas(self) -> int:
        if self.harness:
            return self.harness.antennas
        return int(np.prod([coupler.geometry.antennas for coupler in self.couplers]))

    @property
    def cable_sets(self) -> list[CableSet]:
        """From the feed outward."""
        stages = self.harness.stages if self.harness else ()
        return [cables for cables in (*stages, self.trunk_cables, self.cables) if cables]

    @property
    def topology(self) -> str:
        if self.harness:
            return f"{self.antennas}-way cable transformer, {self.harness.words}"
        if self.cables and self.is_lone_cable:
            return f"cable of {self.cables.length_mm * self.cables.deg_per_mm:.0f}°"
        if self.branch:
            return " x ".join(str(c.geometry.antennas) for c in self.couplers) + " tree"
        return f"{self.antennas}-way Type {self.couplers[0].geometry.type}"

    def matrix(self, freq_mhz: Array, *, with_cables: bool = False) -> Array:
        """From the feed to the divider's own antenna ports, or on to the ends of the cables.

        The cables make up for what differs among the ports, so with them the ports are alike.
        """
        of_coupler = multiport.even_matrix if with_cables else multiport.coupler_matrix

        def onward(divider: Array, child: Array) -> Array:
            return multiport.attach(divider, [child] * (divider.shape[1] - 1))

        def through(divider: Array, cables: CableSet | None) -> Array:
            if cables is None:
                return divider
            return onward(divider, multiport.fan_out(cables.two_port(freq_mhz)))

        if self.harness:
            last = self.harness.matrix(freq_mhz)
        elif self.cables and self.is_lone_cable:
            return multiport.fan_out(self.cables.two_port(freq_mhz))
        else:
            last = of_coupler(self.couplers[-1].circuit, freq_mhz)
        last = through(last, self.cables if with_cables else None)
        if not self.branch:
            return last
        first = of_coupler(self.couplers[0].circuit, freq_mhz)
        return onward(through(first, self.trunk_cables), last)

    def s11(self, freq_mhz: Array) -> Array:
        if self.coupler and not self.branch:
            return self.coupler.circuit.s11(freq_mhz)
        if self.antenna_ohm != SYSTEM_OHM:  # the cables to such antennas are part of the match
            return multiport.loaded(self.matrix(freq_mhz, with_cables=True), self.antenna_ohm)[0]
        return self.matrix(freq_mhz)[:, 0, 0]


_SHARED_WITH_CIRCUIT = ("type", "antennas", "washers", "inside_mm", "length_mm")


@dataclass(frozen=True)
class Overall:
    """The whole system, seen from the feed point, with matched antennas on its cables."""

    return_loss_db: float
    total_loss_db: float | None  # beyond the split; None if a cable's loss is unknown
    swr_one_open: float
    swr_one_shorted: float
    phase_spread_deg: float
    gain_lost_db: float
    beam_tilt_deg: float | None


@dataclass(frozen=True)
class Build:
    name: str
    freq_mhz: float
    feed: Feed
    overall: Overall
    target_db: float = defaults.TARGET_DB
    band_mhz: tuple[float, float] | None = None  # the amateur band's edges
    builder: str = ""
    date: str = ""
    notes: str = ""
    status: Status = "planned"
    steps_done: tuple[str, ...] = ()
    answers: dict[str, str] | None = None  # the wizard's, to start another design from
    uid: str = ""  # the same in every log that holds this build
    id: int | None = None  # in this log
    rigid: Overall | None = None  # beside a cable transformer: a rigid coupler and its cables

    def __post_init__(self) -> None:
        check_frequency_mhz(self.freq_mhz)

    def with_details(self, **details: str) -> "Build":
        """A copy with another name, builder, date, notes or status, each one checked."""
        name, builder, date, notes, status = (
            details.get(key, getattr(self, key))
            for key in ("name", "builder", "date", "notes", "status")
        )
        name = checked(name, "name")
        if not name:
            raise InputError("The name is empty. Give the build a name to find it by.", "name")
        if status not in STATUSES:
            raise InputError(f"No status {quoted(status)}. Use {either(STATUSES)}.", "status")
        day = parse_date(date) if date else datetime.date.today()
        return replace(
            self,
            name=name,
            builder=checked(builder, "builder"),
            date=day.isoformat(),
            notes=checked(notes, "notes", MAX_NOTES),
            status=STATUSES[STATUSES.index(status)],
        )


def overall(feed: Feed, freq_mhz: float) -> Overall:
    matrix = feed.matrix(np.array([freq_mhz]), with_cables=True)
    open_swr, short_swr = (
        swr_at(float(return_loss_db(multiport.s11_with_fault(matrix, gamma, feed.antenna_ohm)[0])))
        for gamma in (1.0, -1.0)
    )
    s11, delivered = multiport.loaded(matrix, feed.antenna_ohm)
    known = all(cables.loss_db is not None for cables in feed.cable_sets)
    spread_deg = float(sum(cables.tolerance_deg for cables in feed.cable_sets))
    return Overall(
        return_loss_db=float(return_loss_db(s11[0])),
        total_loss_db=float(-10 * np.log10(delivered[0])) if known else None,
        swr_one_open=open_swr,
        swr_one_shorted=short_swr,
        phase_spread_deg=spread_deg,
        gain_lost_db=gain_lost_db(feed.antennas, spread_deg) + 0.0,
        beam_tilt_deg=beam_tilt_deg(feed.layout, freq_mhz, spread_deg) if feed.layout else None,
    )


def new_build(
    feed: Feed,
    freq_mhz: float,
    target_db: float = defaults.TARGET_DB,
    band_mhz: tuple[float, float] | None = None,
    **details: str,
) -> Build:
    """A build that is ready for the log. `details` are as for `Build.with_details`."""
    name = f"{freq_mhz:.0f} MHz {feed.topology}"
    figures = overall(feed, freq_mhz)
    build = Build(name, freq_mhz, feed, figures, target_db, band_mhz, uid=new_uid())
    return build.with_details(**details)
