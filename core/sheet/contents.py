"""The build sheet: all that is needed at the bench, described once for every format."""

from dataclasses import dataclass
from typing import Literal

from core.coupler.holes import (
    FACE_KEY,
    PLATE_MM,
    HoleGroup,
    cap_mm,
    hole_groups,
    pin_positions_mm,
    screw,
    seats_mm,
)
from core.coupler.prediction import Coupler
from core.coupler.tolerances import WORKSHOP_GAP_MM, WORKSHOP_LENGTH_MM, WORKSHOP_OVERHANG_MM
from core.coupler.workshop import clearance_mm
from core.feed.build import Build
from core.feed.layout import SAME_WAY_ROUND
from core.physics.geometry import washers_by_arm
from core.report import build_text, coupler_text
from core.report.blocks import Block, Heading, Note, Picture, Table, warning
from core.report.coupler_text import SURENESS
from core.sheet import paper_drawings
from core.sheet.assembly import assembly_steps
from core.sheet.plot_drawing import plot_drawing
from core.sheet.vector_figure import Figure, Illustration
from core.units import Unit, format_drill, format_length, format_size

Paper = Literal["a4", "letter"]


@dataclass(frozen=True)
class Sheet:
    title: str
    blocks: list[Block]
    templates: list[tuple[str, list[Figure]]]  # rows of them, under each heading


def _drawn(picture: Picture, figure: Figure) -> Illustration:
    return Illustration(picture.characters, figure)


def _shopping(count: int, coupler: Coupler, unit: Unit) -> list[tuple[str, str, str]]:
    geometry, connector = coupler.geometry, coupler.connector
    sockets = geometry.antennas + 1
    side_sockets = sum(g.has_flange and not g.on_cap for g in hole_groups(coupler))
    wall = format_size(coupler.outer.wall_mm or 0, unit)
    holder = f"{wall} wall" if geometry.shape == "square" else "saddle"
    flange, plate = format_size(connector.flange_mm, unit), format_size(PLATE_MM, unit)
    cap = format_size(cap_mm(coupler), unit)
    thick = format_size(geometry.washer_mm, unit)
    aluminium = coupler.inner.material == "aluminium"
    inside, rod = format_size(geometry.inside_mm, unit), format_size(geometry.rod_mm, unit)
    rows = [
        (
            1,
            f"{coupler.outer.name}, {format_length(geometry.tube_length_mm, unit)}",
            SURENESS[coupler.outer.confidence],
        ),
        (
            1,
            f"{coupler.inner.name}, {format_length(geometry.rod_length_mm, unit)}",
            SURENESS[coupler.inner.confidence],
        ),
        (
            sockets,
            f"{connector.description or connector.name} socket, four-hole flange",
            SURENESS[connector.confidence],
        ),
        (
            4 * sockets,
            f"{screw(connector)[0]} screw that ends inside the {holder}",
            "",
        ),
        (
            2,
            f"end cap: {coupler.outer.material} plate, {cap} square, {plate} thick or more",
            "",
        ),
        (
            side_sockets if geometry.shape == "round" else 0,
            f"saddle: {coupler.outer.material}, {flange} square, shaped to the tube",
            "",
        ),
        (
            geometry.washers,
            f"PTFE washer, {thick} thick, {inside} {geometry.shape}, hole {rod}",
            "",
        ),
        (sockets, f"{format_size(geometry.pin_mm, unit)} brass or copper, to lengthen a pin", ""),
        (geometry.type - 1, "metal plug for the access hole", ""),
        (sockets if aluminium else 0, "M3 solder lug", ""),
        (2 if aluminium else 0, "short M3 screw for the lugs", ""),
        (1 if aluminium and geometry.type == 2 else 0, "headless M3 stud", ""),
    ]
    return [(f"{count * each} ×", text, sure) for each, text, sure in rows if each]


def _cut_list(coupler: Coupler, unit: Unit) -> list[Block]:
    geometry, allowed = coupler.geometry, coupler.tolerances

    def length(mm: float) -> str:
        return format_length(mm, unit)

    on_target = coupler.return_loss_db >= allowed.target_db
    arm_tolerance = (
        coupler_text.span_text(allowed.length_mm, unit)
        if on_target
        else f"±{length(WORKSHOP_LENGTH_MM)}"
    )
    rows = [
        (
            "Arm length",
            length(geometry.length_mm),
            arm_tolerance,
            "pin to pin, twice" if geometry.type == 2 else "pin to pin",
        ),
        (
            "Rod length",
            length(geometry.rod_length_mm),
            f"±{length(WORKSHOP_OVERHANG_MM)}",
            "end to end",
        ),
        (
            "Tube length",
            length(geometry.tube_length_mm),
            f"±{length(WORKSHOP_GAP_MM)}",
            "without the caps",
        ),
    ]
    if "end" in geometry.end_mounts:
        error = f"±{length(WORKSHOP_OVERHANG_MM)}"
        rows.append(("End gap", length(geometry.end_gap_mm), error, "rod to cap, as assembled"))
    listed = [
        ("Textbook λ/4", coupler_text.textbook_text(coupler, unit)),
        ("Mounting", coupler_text.mounting_text(geometry, unit)),
    ]
    if "side" in (geometry.common, geometry.ports):
        reach = length(float(clearance_mm(geometry.inside_mm, geometry.rod_mm)))
        seats = ", ".join(map(length, seats_mm(geometry)))
        listed += [
            ("Side pins", f"reach {reach} from the inside wall to the rod"),
            ("On the rod", f"they meet it {seats} from its datum end"),
        ]
    if geometry.washers:
        starts_mm = pin_positions_mm(geometry)
        places = [
            format_length(start + geometry.length_mm * n / (count + 1), unit, 0)
            for start, count in zip(
                starts_mm, washers_by_arm(geometry.type, geometry.washers), strict=False
            )
            for n in range(1, count + 1)
        ]
        listed.append(("Washers", f"{', '.join(places)} from the datum end"))
    return [Table(rows, ("", "Cut to", "Tolerance", ""), numeric=(1, 2)), Table(listed)]


def _hole_rows(group: HoleGroup, unit: Unit) -> list[tuple[str, ...]]:
    """A flange's screws are listed in pairs, either side of the centre line."""
    return [
        (
            group.face,
            format_length(hole.along_mm, unit) if hole.along_mm or not group.on_cap else "centre",
            f"±{format_length(hole.across_mm, unit)}" if hole.across_mm else "centre",
            format_drill(hole.diameter_mm, unit) if hole.diameter_mm else "measure",
            f"{group.name}: {hole.purpose}" if group.has_flange else hole.purpose,
        )
        for hole in group.holes
        if hole.across_mm >= 0
    ]


def _holes(coupler: Coupler, unit: Unit) -> list[Block]:
    groups, connector = hole_groups(coupler), coupler.connector
    caps = (
        " On a cap, distances are from its centre." if any(group.on_cap for group in groups) else ""
    )
    rows = [row for group in groups for row in _hole_rows(group, unit)]
    return [
        warning(
            f"Check your connectors before drilling: sizes vary by maker, and those of this "
            f"{connector.name} are {SURENESS[connector.confidence]}."
        ),
        Note(FACE_KEY[coupler.geometry.shape] + caps),
        Table(rows, ("Face", "From datum", "Across", "Drill", "For"), numeric=(1, 2, 3)),
        Note("The drain suits face B underneath. Mounted otherwise, put it at the lowest point."),
    ]


def build_sheet(build: Build, unit: Unit = "mm") -> Sheet:
    feed = build.feed
    couplers = build_text.named_couplers(feed)
    blocks: list[Block] = [Note(build_text.headline(build), "dim")]
    blocks += [Note(build.notes)] if build.notes else []
    shopping = [row for _, count, coupler in couplers for row in _shopping(count, coupler, unit)]
    for cables in feed.cable_sets:
        length = format_length(cables.length_mm, unit, 0)
        ends = "" if feed.harness and cables in feed.harness.stages else ", with two plugs"
        sure = SURENESS[cables.velocity_factor_confidence]
        shopping.append((f"{cables.count} ×", f"{length} of {cables.cable}{ends}", sure))
    if feed.harness:
        tees = (feed.antennas - 1) * (3 if feed.harness.style == "parallel" else 1)
        shopping.append((f"{tees} ×", "soldered joint in a sealed box, or coaxial tee", ""))
        blocks += [
            Heading(feed.topology),
            _drawn(
                build_text.harness_picture(feed.harness),
                paper_drawings.harness_drawing(feed.harness),
            ),
        ]
    blocks += [Heading("Parts to buy"), Table(shopping, ("", "Part", "Figures"), numeric=(0,))]
    for title, _, coupler in couplers:
        blocks += [
            Heading(f"Cut list: {title}"),
            _drawn(
                coupler_text.coupler_picture(coupler, unit),
                paper_drawings.coupler_drawing(coupler, unit),
            ),
        ]
        blocks += [*coupler_text.coupler_warnings(coupler, unit), *_cut_list(coupler, unit)]
        blocks += [Note(text, "dim") for text in coupler.remarks]
        listed = [
            *coupler_text.response_facts(coupler, unit),
            ("Power", coupler_text.power_text(coupler.power)),
        ]
        blocks += [Heading("Prediction and tolerances"), Table(listed)]
        blocks += coupler_text.tolerance_blocks(coupler, unit)
        blocks += [Heading("Holes"), *_holes(coupler, unit)]
    for name, cables in build_text.named_cable_sets(feed):
        blocks += [Heading(name), *build_text.cable_blocks(cables, unit)]
    blocks += [Heading("The whole array"), Table(build_text.overall_facts(build.overall))]
    if feed.layout:
        drawing = paper_drawings.array_drawing(feed.layout, unit)
        blocks += [
            _drawn(build_text.layout_picture(feed.layout, unit), drawing),
            Note(SAME_WAY_ROUND),
        ]
    plot = build_text.predicted_plot(feed, build)
    blocks += [Heading("Predicted return loss"), _drawn(plot.picture(), plot_drawing(plot))]
    steps = [
        (f"[{'x' if step.key in build.steps_done else ' '}] {number:2}", step.text)
        for number, step in enumerate(assembly_steps(build, unit), 1)
    ]
    return Sheet(
        title=build_text.title(build),
        blocks=[*blocks, Heading("Assembly"), Table(steps)],
        templates=[
            (f"Drilling templates, 1:1. {title}", paper_drawings.templates(coupler, unit))
            for title, _, coupler in couplers
        ],
    )
