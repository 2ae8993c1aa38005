"""The steps of putting one build together."""

from collections.abc import Iterator
from typing import NamedTuple

from core.coupler import workshop
from core.coupler.construction import ACCESS_FACE, DRAIN_FACE, Construction, Screw, Socket
from core.coupler.hardware import drill_name, fraction_name
from core.feed.build import Build, Feed
from core.feed.layout import SAME_WAY_ROUND
from core.report.build_text import named_couplers
from core.sheet.parts_list import screw_text
from core.text import counted
from core.units import Unit, format_frequency, format_length, format_size


class Step(NamedTuple):
    key: str  # saved with a build once ticked, so never renamed
    text: str


def _sentences(key: str, *sentences: str | None) -> Step:
    return Step(key, " ".join(filter(None, sentences)))


def _screws(screw: Screw, unit: Unit) -> str:
    text = f"{screw_text(screw, unit)} screws"
    if not screw.washers:
        return text
    spare = format_length(screw.spare_mm, unit)
    return f"{text}, each on {counted(screw.washers, 'washer')} or filed {spare} short"


def _tube_steps(made: Construction) -> Iterator[Step]:
    g, unit, thread = made.geometry, made.unit, made.thread
    rod = f"the rod to {format_length(g.rod_length_mm, unit)}"
    if made.is_split:
        rod = f"two halves of the rod, each {format_length(made.rod_half_mm, unit)} once filed"
    yield Step(
        "measure",
        f"Check with calipers: the tube {format_size(g.inside_mm, unit)} inside, the rod "
        f"{format_size(g.rod_mm, unit)}, and your sockets against the section and the holes. "
        "If one differs, design again with the reading.",
    )
    yield Step(
        "cut",
        f"Cut the tube to {format_length(made.tube_cut_mm, unit)}, and {rod}. "
        "Saw on the waste side "
        "and file the ends square. Mark a datum end on each, and the faces A to D on the tube.",
    )
    proud_mm = max(map(made.cap_stands_out_mm, made.caps))
    yield _sentences(
        "caps",
        "File the two end caps to a tight fit inside the tube, and drive them in until "
        f"{format_length(g.tube_length_mm, unit)} is left between them.",
        f"A plain one then stands {format_length(proud_mm, unit)} out." if proud_mm else None,
        "File a small notch in the datum cap's edge, to drain the tube if it stands upright."
        if made.drains_midway
        else None,
    )
    if g.shape == "round":
        held = "Clamp" if made.outer.material == "aluminium" else "Solder"
        yield Step(
            "saddles",
            f"File {len(made.side_sockets)} saddles to the template, "
            "on abrasive paper wrapped round "
            f"the tube. {held} one at each side socket, and drill and tap through both together.",
        )
    elif made.packing_mm:
        yield Step(
            "shims", f"Cut and drill {counted(len(made.side_sockets), 'shim')} to the template."
        )
    yield _sentences(
        "drill",
        "Punch every hole, and drill them in the order listed.",
        "Once the caps have their screw holes, mark each cap and take it out.",
        "Drill a cap that carries a socket to its template." if "end" in g.end_mounts else None,
        f"Cut {thread.name} threads in the caps' edges and wherever the list says tap.",
        "Deburr inside.",
    )


def _closing_text(made: Construction) -> str | None:
    if not made.inner.wall_mm:
        return None
    if made.is_aluminium:
        return "Press an aluminium plug tight into each end of the inner, flush."
    return "Close each end of the inner with a disc, within its length, in lead-free solder."


def _lug_hole(made: Construction) -> str:
    drill, depth = drill_name(made.lug_thread.tap_mm, made.unit), format_length(8, made.unit, 0)
    return f"{drill} and {depth} deep; thread them {made.lug_thread.name}"


def _rod_steps(made: Construction) -> Iterator[Step]:
    g, unit = made.geometry, made.unit
    closing = _closing_text(made)
    if made.is_split:
        yield _sentences(
            "split-rod",
            closing,
            f"Drill the halves' inner ends on their axis, {_lug_hole(made)}, and saw a screwdriver "
            f"slot in one outer end. Screw them tight together on the headless "
            f"{made.lug_thread.name} stud, through a lug, "
            "and scribe a line across the joint. They stay so until the rod is fitted.",
        )
    places: dict[str, list[str]] = {}
    for at_mm, way in made.rod_holes:
        places.setdefault(way, []).append(format_length(at_mm, unit))
    crossing = "; and ".join(f"from {way} at {', '.join(at)}" for way, at in places.items())
    peg = drill_name(made.peg_drill_mm, unit)
    ends = [_end_hole(made, socket) for socket in made.sockets if socket.mount == "end"]
    yield _sentences(
        "prepare-rod",
        None if made.is_split else closing,
        f"In a V-block, drill {peg} right through the rod's middle, {crossing} from its datum end. "
        "Keep the holes in line, and check their spacing against the tube's cut-outs."
        if crossing
        else None,
        *ends,
        "Drill each end that has side pins on its axis, through the cross holes, "
        f"{_lug_hole(made)}."
        if made.is_aluminium and "side" in g.end_mounts
        else None,
    )
    if not made.is_aluminium:
        yield Step(
            "finish-rod", "Polish the rod, tin it thinly around each hole, and varnish the rest."
        )
    if g.washers:
        at = ", ".join(format_length(mm, unit, 0) for mm in made.washers_mm)
        yield Step(
            "washers",
            "Cut the PTFE washers to the template, and notch each rim so that water can pass. Push "
            f"them onto the rod, with their middles {at} from the rod's datum end.",
        )


def _end_hole(made: Construction, socket: Socket) -> str:
    end, depth = socket.face.replace("cap", "end"), format_size(socket.peg_length_mm + 1, made.unit)
    if socket.joint == "stud":
        drill, thread = drill_name(made.stud_thread.tap_mm, made.unit), made.stud_thread.name
        return f"Drill the {end} {drill} on its axis, {depth} deep, and tap it {thread}."
    return f"Drill the {end} {drill_name(made.peg_drill_mm, made.unit)} on its axis, {depth} deep."


def _pin_step(made: Construction) -> Step:
    unit, alike = made.unit, dict[tuple[float, float], list[str]]()
    for socket in made.sockets:
        sizes_mm = made.shoulder_mm(socket.mount), socket.peg_length_mm
        alike.setdefault(sizes_mm, []).append(
            "the common" if socket.name == "common" else "the antennas"
        )
    lengths = "; ".join(
        f"{' and '.join(dict.fromkeys(names))}, "
        f"shoulder {format_length(shoulder_mm, unit)} from the flange"
        + (f" and peg {format_length(peg_mm, unit)} beyond" if peg_mm else " and no peg")
        for (shoulder_mm, peg_mm), names in alike.items()
    )
    return Step(
        "pins",
        "Make up each pin. With lead-free solder, fix a peg in its cup, "
        "and over that as much brass "
        f"tube as brings the pin to its shoulder; or file a long pin back. Keep it "
        f"{format_size(made.geometry.pin_mm, unit)} thick. Lengths: {lengths}.",
    )


def _joining_steps(made: Construction) -> Iterator[Step]:
    g, unit = made.geometry, made.unit
    heat = " Warm the rod with hot air first." if workshop.needs_preheating(made.inner) else ""
    on_caps = [socket for socket in made.sockets if socket.mount == "end"]
    first_end = on_caps[0] if on_caps else None
    under = "saddles" if g.shape == "round" else "shims"
    on_packing = f" on their {under}" if made.packing_mm else ""
    side_screws = _screws(made.flange_screw("side"), unit)
    if made.is_split:
        yield Step(
            "middle-lug",
            "Part the halves. Solder their lug to the common pin, so that its eye will be on the "
            "tube's axis, and screw that socket on. Put a half in from each end, with any cross "
            "holes toward their cut-outs, and screw them together through the lug until the "
            "scribed line meets, turning by the slot.",
        )
    if first_end:
        joined = (
            "solder its peg into the rod's datum end with 60/40, "
            f"square and up to the shoulder.{heat}"
        )
        if first_end.joint == "stud":
            joined = "screw its stud into the rod's datum end, tight up to the shoulder."
        yield Step(
            "end-joint",
            f"Screw the {first_end.name} socket to the datum cap with "
            f"{_screws(made.flange_screw('end'), unit)}. "
            f"{'With the cap loose' if made.is_split else 'On the bench'}, {joined} "
            f"{'' if made.is_split else 'Slide the rod in. '}Fix the cap with its four screws.",
        )
    if not (made.is_split and len(made.side_sockets) == 1):
        yield _sentences(
            "fit",
            None if first_end or made.is_split else "Slide the rod in.",
            None
            if made.is_aluminium
            else "Put flux, and a ring of 60/40 solder wire, round each side pin.",
            f"Fit the side sockets{on_packing}, each peg into its hole, with {side_screws}.",
            "No screw may reach into the tube. The rod rests on the shoulders,",
            f"{format_length(g.reach_at_mm('side'), unit)} from each wall.",
            None if g.has_backs else "Each insulator must end flush with the inside wall.",
        )
    for socket in on_caps[1:]:
        yield Step(
            "far-joint",
            f"Fix the far cap. Screw the stud of {socket.name} through it into the rod, by turning "
            "the socket until its shoulder is tight and its holes line up. Then fit its screws.",
        )
    yield from _soldering_steps(made, heat)


def _soldering_steps(made: Construction, heat: str) -> Iterator[Step]:
    if made.has_access:
        yield Step(
            "join-middle",
            "With face A down, "
            f"put the iron through the access hole in face {ACCESS_FACE}, onto the "
            f"rod where the common's peg comes out. Solder it, and heat on until the ring at its "
            f"shoulder has run.{heat}",
        )
    if "side" not in made.geometry.end_mounts:
        return
    if made.is_aluminium:
        yield Step(
            "join",
            "At each open end, screw a lug for each pin to the rod's greased end, "
            "fold it back flat, "
            "and solder it to its pin with a fine tip. Lugs are not in the model, "
            "so keep them short.",
        )
        return
    fillet = fraction_name(made.geometry.solder_mm or 0.5, made.unit)
    yield Step(
        "join",
        "At each open end, "
        "hold the iron on the rod's end face until every ring there has run into a "
        f"fillet about {fillet} high. Hold the rod against the shoulders while it cools.{heat}",
    )


def _closing_steps(made: Construction) -> Iterator[Step]:
    plain = [cap for cap in made.caps if not cap.has_socket]
    yield Step(
        "ohmmeter", "With an ohmmeter: every pin joins every other, and none joins the tube."
    )
    if plain or made.has_access:
        yield _sentences(
            "close",
            f"Grease {'each plain cap' if plain[1:] else 'the far cap'}, "
            "drive it in to its marks, and "
            f"fix it with {_screws(made.cap_screw(plain[0]), made.unit)}."
            if plain
            else None,
            "The plug goes under the cover's middle hole, and fills the access hole flush with the "
            f"inside. Fix the plug and the cover with {_screws(made.cover_screw, made.unit)}."
            if made.has_access
            else None,
        )


def _outdoor_steps(build: Build) -> Iterator[Step]:
    couplers = build.feed.couplers
    if not couplers:
        yield Step("seal", "Tape the joints and plugs against rain.")
        return
    mixed = any("aluminium" in (c.outer.material, c.inner.material) for c in couplers)
    yield _sentences(
        "seal",
        "Where brass or nickel meets aluminium, rain eats the aluminium: grease the screws and the "
        "edge of each flange."
        if mixed
        else None,
        "Paint over the flanges, caps and screws, and tape each plug once it is tight.",
        "Leave the drain open.",
    )
    yield Step(
        "mast",
        "Clip the tube to the mast or the frame over rubber, between the sockets. The drain has "
        f"to be lowest: lay it with face {DRAIN_FACE} underneath, or stand it on its datum end. "
        "Tie the cables to the frame, with a drip loop, so that no socket carries their weight.",
    )


def assembly_steps(build: Build, unit: Unit = "mm") -> list[Step]:
    feed, steps = build.feed, []
    kinds = [coupler.construction(unit) for _, _, coupler in named_couplers(feed)]
    titles = ("Feed coupler: ", "Branch couplers: ") if kinds[1:] else ("",)
    for made, prefix, title in zip(kinds, ("", "branch-"), titles, strict=False):
        own = (
            *_tube_steps(made),
            *_rod_steps(made),
            _pin_step(made),
            *_joining_steps(made),
            *_closing_steps(made),
        )
        steps += [Step(prefix + key, title + text) for key, text in own]
    steps += _cable_steps(feed)
    if feed.is_lone_cable:
        return steps
    frequency, load = format_frequency(build.freq_mhz), "a 50 Ω load on every antenna port"
    if feed.antenna_ohm != 50:
        load = f"a {feed.antenna_ohm:g} Ω load on the end of every antenna's cable"
    sweep = Step("sweep", f"Put {load}, and sweep 20 % either side of {frequency}.")
    mount = SAME_WAY_ROUND
    if feed.phasing.polarisation:
        mount = "Join the inner conductors to the upper and the right halves, as seen from behind."
    return [*steps, sweep, *_outdoor_steps(build), Step("mount", mount)]


def _cable_steps(feed: Feed) -> Iterator[Step]:
    sets = feed.cable_sets
    allowed_for = any(cables.cut_mm != cables.length_mm for cables in sets)
    if sets:
        yield _sentences(
            "cables",
            "Cut the cables of each set from one reel, fit the plugs alike, and label them.",
            "The lengths to cut allow for the plugs."
            if allowed_for
            else "The lengths include the plugs.",
            "Where the length matters in itself, cut it 2 % long, and trim it on the analyser."
            if any(cables.is_electrical for cables in sets)
            else None,
        )
    if feed.harness:
        yield _sentences(
            "tees",
            "Join the cables as drawn. Their finished lengths run from joint to joint.",
            None if allowed_for else "So take off what any plug or tee adds.",
            "Short pieces are best soldered directly.",
        )
