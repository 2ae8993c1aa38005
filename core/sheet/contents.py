"""The build sheet: all that is needed at the bench, described once for every format."""

import math
from dataclasses import dataclass
from typing import Literal

from core.coupler.construction import Construction, Hole
from core.coupler.hardware import drill_name
from core.coupler.prediction import Coupler
from core.feed.build import Build
from core.feed.layout import SAME_WAY_ROUND
from core.report import build_text, cable_text, coupler_text
from core.report.blocks import Block, Heading, Note, Picture, Table, warning
from core.report.tolerance_text import cuts, limit_text, tolerance_blocks
from core.sheet import paper_drawings
from core.sheet.assembly import assembly_steps
from core.sheet.face_drawings import PURPOSES, face_drawings, rod_drawing
from core.sheet.parts_list import parts_rows, tool_rows
from core.sheet.plot_drawing import plot_drawing
from core.sheet.section_drawings import section_drawings
from core.sheet.templates import templates
from core.sheet.vector_figure import Figure, Illustration, on_paper_only
from core.stock.parts import SURENESS
from core.units import Unit, format_length, format_size

Paper = Literal["a4", "letter"]

_TAPS_LEAD_MM = 3.0  # a tap cuts no full thread at its tip
_FACE_KEY = {
    "square": "Call any face A. B is opposite, and C and D are the other two.",
    "round": "Face A is any line along the tube. B is at 180°, C at 90° and D at 270°. "
    "Flange screws are marked out on the saddle, and drilled parallel to the pin.",
}


@dataclass(frozen=True)
class Sheet:
    title: str
    blocks: list[Block]
    templates: list[tuple[str, list[Figure]]]  # rows of them, under each heading


def _drawn(picture: Picture, figure: Figure) -> Illustration:
    return Illustration(picture.characters, figure)


def _cut_list(coupler: Coupler, unit: Unit) -> list[Block]:
    geometry, made, cut = coupler.geometry, coupler.construction(unit), cuts(coupler, unit)
    arm = "pin to pin, twice" if geometry.type == 2 else "pin to pin"
    if coupler.return_loss_db >= coupler.tolerances.target_db:
        limit = limit_text(coupler.tolerances.length_mm, unit)
        arm += f"; {limit} keeps {coupler.tolerances.target_db:g} dB"
    rod = "end to end"
    if made.is_split:
        half, needed = (format_length(mm, unit) for mm in (made.rod_half_mm, made.rod_needed_mm))
        rod = f"two halves of {half} and a lug; {needed} with the saw's cut"
    rows = [
        ("Arm length", cut.arm, arm),
        ("Rod length", cut.rod, rod),
        (
            "Tube length",
            cut.tube,
            f"{format_length(geometry.tube_length_mm, unit)} between the caps",
        ),
    ]
    listed = [
        ("Textbook λ/4", coupler_text.textbook_text(coupler, unit)),
        *coupler_text.socket_facts(coupler, unit),
    ]
    reach = format_length(geometry.reach_at_mm("side"), unit)
    shoulder = format_length(made.shoulder_mm("side"), unit)
    listed.append(
        (
            "Side pins",
            f"{shoulder} from the flange; they reach {reach} from the inside wall to the rod",
        )
    )
    for name, places_mm in (
        ("Rod's holes", {mm for mm, _ in made.rod_holes}),
        ("Washers", set(made.washers_mm)),
    ):
        places = ", ".join(format_length(mm, unit) for mm in sorted(places_mm))
        listed += [(name, f"{places} from its datum end")] if places else []
    return [Table(rows, ("", "Cut to", ""), numeric=(1,)), Table(listed)]


def _cap_hole_text(made: Construction, hole: Hole) -> str:
    if hole.diameter_mm == made.thread.clear_mm:
        return ": the tube alone, with the cap out"
    cap = min(made.caps, key=lambda cap: abs(cap.screws_at_mm - hole.along_mm))
    if cap.has_socket:
        return ": on through the cap to its cut-out"
    depth_mm = made.geometry.wall_mm + made.cap_bite_mm(cap) + _TAPS_LEAD_MM
    return f": on into the cap, {format_length(depth_mm, made.unit, 0)} deep in all"


def _hole_rows(made: Construction) -> list[tuple[str, ...]]:
    """One row for the holes of one purpose at one distance, on whichever faces have them."""
    unit, faces = made.unit, dict[Hole, list[str]]()
    pilots = [h._replace(diameter_mm=made.thread.tap_mm) for h in made.holes if h.purpose == "cap"]
    for hole in (*pilots, *made.holes):
        if hole.across_mm >= 0:
            faces.setdefault(hole._replace(face=""), []).append(hole.face)
    names = {(s.face, round(s.along_mm, 3)): s.name for s in made.side_sockets}
    rows: list[tuple[str, ...]] = []
    for hole in sorted(faces, key=lambda h: (h.diameter_mm or math.inf, h.purpose, h.along_mm)):
        use = PURPOSES[hole.purpose] + (f", tap {hole.tapped.name}" if hole.tapped else "")
        if hole.purpose == "cap":
            use += _cap_hole_text(made, hole)
        if hole.purpose == "cutout":
            use += ": " + ", ".join(names[face, hole.along_mm] for face in faces[hole])
        across = f"±{format_length(hole.across_mm, unit)}" if hole.across_mm else "centre"
        drill = drill_name(hole.diameter_mm, unit) if hole.diameter_mm else "measure"
        rows.append((drill, " ".join(faces[hole]), format_length(hole.along_mm, unit), across, use))
    return rows


def _holes(made: Construction) -> list[Block]:
    connector = made.connector
    return [
        warning(
            f"Check your connectors before drilling: sizes vary by maker, and those of this "
            f"{connector.name} are {SURENESS[connector.confidence]}. The screws' lengths assume a "
            f"flange {format_size(made.flange_thickness_mm, made.unit)} thick."
        ),
        Note(f"{_FACE_KEY[made.geometry.shape]} The holes are listed in the order of drilling."),
        Table(
            _hole_rows(made), ("Drill", "Faces", "From datum", "Across", "For"), numeric=(0, 2, 3)
        ),
    ]


def _of_a_coupler(title: str, coupler: Coupler, unit: Unit) -> list[Block]:
    made = coupler.construction(unit)
    figures = [
        *coupler_text.response_facts(coupler, unit),
        ("Power", coupler_text.power_text(coupler.power)),
    ]
    return [
        Heading(f"Cut list: {title}"),
        *coupler_text.coupler_warnings(coupler, unit),
        *coupler_text.moved_datum_warnings(coupler, unit),
        *_cut_list(coupler, unit),
        *(Note(text, "dim") for text in coupler.remarks),
        _drawn(
            coupler_text.coupler_picture(coupler, unit),
            paper_drawings.coupler_drawing(coupler, unit),
        ),
        *map(on_paper_only, (rod_drawing(made), *section_drawings(made))),
        Heading("Holes"),
        *_holes(made),
        *map(on_paper_only, face_drawings(made)),
        Heading("Prediction and tolerances"),
        Table(figures),
        *tolerance_blocks(coupler, unit),
    ]


def _of_the_array(build: Build, unit: Unit) -> list[Block]:
    feed = build.feed
    blocks = cable_text.cable_set_blocks(build, unit)
    blocks += cable_text.antenna_cable_blocks(build, unit)
    if feed.is_lone_cable:
        return blocks
    blocks += cable_text.crossed_blocks(
        feed, unit, _drawn(cable_text.CROSSED, paper_drawings.crossed_drawing())
    )
    blocks += [Heading("The whole array"), *build_text.overall_blocks(build)]
    if feed.layout:
        drawing = paper_drawings.array_drawing(feed.layout, unit)
        blocks += [
            _drawn(build_text.layout_picture(feed.layout, unit), drawing),
            Note(SAME_WAY_ROUND),
        ]
    plot = build_text.predicted_plot(feed, build)
    return [*blocks, Heading("Predicted return loss"), _drawn(plot.picture(), plot_drawing(plot))]


def build_sheet(build: Build, unit: Unit = "mm") -> Sheet:
    feed = build.feed
    couplers = build_text.named_couplers(feed)
    blocks: list[Block] = [Note(build_text.headline(build), "dim")]
    blocks += [Note(build.notes)] if build.notes else []
    if feed.harness:
        drawing = paper_drawings.harness_drawing(feed.harness, unit)
        blocks += [
            Heading(feed.topology),
            _drawn(build_text.harness_picture(feed.harness), drawing),
        ]
    blocks += [
        Heading("Parts to buy"),
        Table(parts_rows(build, unit), ("", "Part", "Figures"), numeric=(0,)),
    ]
    blocks += [Heading("Tools"), Table(tool_rows(build, unit))] if couplers else []
    if feed.branch:
        blocks.append(Note("On the feed coupler, the 'antenna' sockets take the trunk cables."))
    for title, _, coupler in couplers:
        blocks += _of_a_coupler(title, coupler, unit)
    steps = [
        (f"[{'x' if step.key in build.steps_done else ' '}] {number:2}", step.text)
        for number, step in enumerate(assembly_steps(build, unit), 1)
    ]
    return Sheet(
        title=build_text.title(build),
        blocks=[*blocks, *_of_the_array(build, unit), Heading("Assembly"), Table(steps)],
        templates=[
            (f"Drilling templates, 1:1. {title}", templates(coupler.construction(unit)))
            for title, _, coupler in couplers
        ],
    )
