"""What to buy for a whole build, totalled, and the tools that it takes."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from core.coupler import workshop
from core.coupler.construction import COVER_MM, SAW_MM, SCREW_WASHER_MM, Construction, Screw
from core.coupler.hardware import (
    SCREW_LENGTHS_MM,
    STOCK_LENGTHS_MM,
    at_least,
    drill_name,
    fraction_name,
)
from core.feed.antenna_cables import antenna_cables
from core.feed.build import Build, Feed
from core.report.build_text import named_couplers
from core.stock.parts import SURENESS, Part
from core.units import MM_PER_INCH, Unit, format_length, format_size

_DISC_MM, _DRILLED_DISC_MM, _PLUG_MM = 1.0, 4.0, 10.0
_ONE_CLAMP_MM = 750.0  # of tube, beyond the two that every coupler has


class _Item(NamedTuple):
    pieces: int
    text: str
    sureness: str = ""


def screw_text(screw: Screw, unit: Unit) -> str:
    return f"{screw.thread.name} × {fraction_name(screw.length_mm, unit)}"


def _made(build: Build, unit: Unit) -> list[tuple[int, Construction]]:
    return [(count, coupler.construction(unit)) for _, count, coupler in named_couplers(build.feed)]


def _long(length_mm: float, unit: Unit) -> str:
    return f"{length_mm / 1000:.3g} m" if unit == "mm" else f"{length_mm / 304.8:.3g} ft"


def _metal(build: Build, unit: Unit) -> Iterator[_Item]:
    """The pieces of each tube and rod, and the usual stock length that they come out of."""
    pieces: dict[Part, list[float]] = {}
    for count, made in _made(build, unit):
        pieces.setdefault(made.outer, []).extend([made.tube_cut_mm] * count)
        pieces.setdefault(made.inner, []).extend([made.rod_needed_mm] * count)
    for part, lengths_mm in pieces.items():
        sold_mm, with_saw_mm = STOCK_LENGTHS_MM[unit], [mm + SAW_MM for mm in lengths_mm]
        stock_mm = at_least(min(sum(with_saw_mm), max(sold_mm[3], *with_saw_mm)), sold_mm)
        count = math.ceil(len(lengths_mm) / max(stock_mm // max(with_saw_mm), 1))
        count = 1 if sum(with_saw_mm) <= stock_mm else count
        cuts = " and ".join(
            f"{n} × {format_length(mm, unit)}" for mm, n in Counter(lengths_mm).items()
        )
        text = f"{_long(stock_mm, unit)} of {part.name}, for {cuts}"
        if max(lengths_mm) > 2000:
            text += ". It must be in one piece: metal dealers sell such lengths, most shops do not"
        yield _Item(count, text, SURENESS[part.confidence])


def _sockets_and_pins(made: Construction) -> Iterator[_Item]:
    g, connector, unit = made.geometry, made.connector, made.unit
    yield _Item(
        len(made.sockets),
        f"{connector.description or connector.name} socket, four-hole flange",
        SURENESS[connector.confidence],
    )
    for socket in made.sockets:
        step_mm = 10 if unit == "mm" else MM_PER_INCH / 2
        piece_mm = step_mm * math.ceil((made.shoulder_mm(socket.mount) + g.rod_mm) / step_mm)
        piece = format_size(piece_mm, unit)
        peg = (
            f"{made.stud_thread.name} brass studding"
            if socket.joint == "stud"
            else f"Ø {format_size(made.peg_mm)} brass wire"
        )
        yield _Item(1, f"{piece} of {peg}, for a pin's peg")
        yield _Item(1, f"{piece} of brass tube, Ø {format_size(g.pin_mm)}, that slides on the peg")


def _screws(made: Construction) -> Iterator[_Item]:
    for screw in made.screws:
        yield _Item(1, f"{screw_text(screw, made.unit)} stainless screw")
        thick = format_size(SCREW_WASHER_MM, made.unit)
        yield _Item(screw.washers, f"{screw.thread.name} washer, {thick} thick, for the screws")


def _of_plate(made: Construction) -> Iterator[_Item]:
    g, unit, metal = made.geometry, made.unit, made.outer.material
    inside = format_size(g.inside_mm, unit)
    for cap in made.caps:
        yield _Item(1, f"end cap: {metal} plate, {made.cap_plate(cap)} thick, {inside} {g.shape}")
    size = (
        f"{format_size(made.connector.flange_mm, unit)} × "
        f"{format_size(made.packing_width_mm, unit)}"
    )
    if g.shape == "round":
        yield _Item(
            len(made.side_sockets),
            f"saddle: {metal} block, {size}, "
            f"at least {format_length(made.saddle_depth_mm, unit)} thick",
        )
    elif made.packing_mm:
        yield _Item(
            len(made.side_sockets),
            f"shim: {metal} sheet, {size}, {fraction_name(made.packing_mm, unit)} thick",
        )
    if made.has_access:
        size = " × ".join(format_length(mm, unit, 0) for mm in made.cover_mm)
        yield _Item(
            1, f"access cover: {metal} sheet, {size}, about {format_size(COVER_MM, unit)} thick"
        )
        plug = f"Ø {format_size(made.access_mm, unit)}"
        yield _Item(1, f"plug for the access hole: {plug}, from an offcut of the tube")
    yield _Item(
        g.washers, f"washer: PTFE, {fraction_name(g.washer_mm, unit)} thick, {inside} {g.shape}"
    )


def _of_the_rod(made: Construction) -> Iterator[_Item]:
    lugs, thread = sum(socket.joint == "lug" for socket in made.sockets), made.lug_thread.name
    yield _Item(lugs, f"{thread} solder lug")
    if made.is_aluminium:
        length = fraction_name(SCREW_LENGTHS_MM[made.unit][0], made.unit)
        ends = made.geometry.end_mounts.count("side")
        yield _Item(ends, f"{thread} × {length} brass screw, for the lugs")
    if made.is_split:
        yield _Item(1, f"headless {thread} stud, {format_length(12, made.unit, 0)} long")
    if made.inner.wall_mm:
        yield from _closing_the_inner(made)


def _closing_the_inner(made: Construction) -> Iterator[_Item]:
    """An end that is drilled on its axis needs metal for the hole."""
    bore, metal = format_size(made.inner.inside_mm, made.unit), made.inner.material
    for mount in made.geometry.end_mounts * (2 if made.is_split else 1):
        kind, thick_mm = "disc", _DRILLED_DISC_MM if mount == "end" else _DISC_MM
        if made.is_aluminium:
            kind, thick_mm = "plug", _PLUG_MM
        size = f"Ø {bore} × {format_length(thick_mm, made.unit, 0)}"
        where = " at an end socket" if thick_mm == _DRILLED_DISC_MM else ""
        yield _Item(1, f"{metal} {kind}, {size}, to close the inner{where}")


def _cables(build: Build, unit: Unit) -> Iterator[_Item]:
    feed = build.feed
    for cables in feed.cable_sets:
        each = antenna_cables(build) if cables is feed.to_antennas else []
        lengths_mm = [cable.cut_mm for cable in each] or [cables.cut_mm] * cables.count
        sure = SURENESS[cables.velocity_factor_confidence]
        for length_mm in lengths_mm:
            yield _Item(1, f"{format_length(length_mm, unit, 0)} of {cables.cable}", sure)
        yield from _plugs(
            feed,
            cables.cable,
            cables.count,
            is_trunk=cables is feed.trunk_cables,
            is_last=cables is feed.to_antennas,
        )
    if line := feed.phasing.delay_line:
        for cable in antenna_cables(build):
            if cable.delay_line_mm:
                length = format_length(cable.delay_line_mm, unit)
                yield _Item(
                    1, f"delay line: {length} of {line.cable}, a plug and a socket included"
                )
    if feed.harness:
        tees = feed.harness.tees
        yield _Item(
            tees, "coaxial tee, or a soldered joint in a sealed box in place of it and its plugs"
        )


def _plugs(feed: Feed, cable: str, count: int, *, is_trunk: bool, is_last: bool) -> Iterator[_Item]:
    def to(kind: str) -> _Item:
        return _Item(count, f"plug for {cable}, to fit {kind}")

    if feed.is_lone_cable:
        yield _Item(2 * count, f"plug for {cable}")
        return
    sockets = [f"{coupler.connector.name} sockets" for coupler in feed.couplers] or ["the tees"]
    yield to(sockets[0] if is_trunk else sockets[-1])
    yield to("the antennas" if is_last else sockets[-1])


def parts_rows(build: Build, unit: Unit) -> list[tuple[str, str, str]]:
    totals: Counter[tuple[str, str]] = Counter()
    items = list(_metal(build, unit))
    for kind in _sockets_and_pins, _of_plate, _of_the_rod, _screws:
        for count, made in _made(build, unit):
            items += [item._replace(pieces=count * item.pieces) for item in kind(made)]
    for count, made in _made(build, unit):
        clamps = 2 + int(made.tube_cut_mm // (2 * _ONE_CLAMP_MM))
        items.append(_Item(count * clamps, "stainless hose clip on a rubber strip, for the mast"))
    items += _cables(build, unit)
    items.append(_Item(1, "roll of self-amalgamating tape"))
    if build.feed.couplers:
        items.append(_Item(1, "each of neutral grease, outdoor paint, and varnish for the rod"))
    for item in items:
        totals[item.text, item.sureness] += item.pieces
    ordered = sorted(
        totals.items(),
        key=lambda entry: "screw" in entry[0][0] or "stud" in entry[0][0].split()[-1],
    )
    return [(f"{count} ×", text, sure) for (text, sure), count in ordered if count]


def tool_rows(build: Build, unit: Unit) -> list[tuple[str, str]]:
    drills_mm, taps, heat = (
        set(),
        set(),
        ["100 W iron with a 6 mm tip, flux, and two solders: lead-free and 60/40"],
    )
    for _, made in _made(build, unit):
        drills_mm |= {hole.diameter_mm for hole in made.holes if hole.diameter_mm}
        drills_mm |= {made.peg_drill_mm, made.thread.tap_mm}
        taps.add(made.thread.name)
        if made.is_aluminium:
            drills_mm.add(made.lug_thread.tap_mm)
            taps.add(made.lug_thread.name)
        if any(socket.joint == "stud" for socket in made.sockets):
            drills_mm.add(made.stud_thread.tap_mm)
            taps.add(made.stud_thread.name)
        if made.geometry.washers:
            drills_mm.add(made.geometry.rod_mm)
        if workshop.needs_preheating(made.inner) or (
            made.geometry.shape == "round" and made.outer.material != "aluminium"
        ):
            heat.append("a hot-air gun or a small torch")
    if not drills_mm:
        return []
    drills = dict.fromkeys(drill_name(mm, unit) for mm in sorted(drills_mm))
    return [
        ("Drills", f"{', '.join(drills)}. A step drill makes the large holes round"),
        ("Taps", ", ".join(sorted(taps))),
        ("Heat", "; ".join(dict.fromkeys(heat))),
        ("Also", "calipers, hacksaw, files, centre punch, a V-block for the rod, ohmmeter"),
    ]
