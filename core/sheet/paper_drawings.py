"""The dimensioned drawing, the array, and the 1:1 drilling templates."""

import itertools

from core.cables.harness import Harness
from core.coupler.holes import HoleGroup, cap_mm, hole_groups, pin_positions_mm
from core.coupler.prediction import Coupler
from core.feed.layout import Layout
from core.physics.geometry import washers_by_arm
from core.sheet.vector_figure import WIDTH_MM, Figure
from core.units import Unit, format_length, format_size

RULER_MM = 100
_WIDEST_FACE_MM = 70.0  # a wider face is marked out from its centre line


def coupler_drawing(coupler: Coupler, unit: Unit) -> Figure:
    """A side view, shortened to fit, and the cross-section."""
    geometry, figure = coupler.geometry, Figure(76)
    left, right, top, bottom, axis = 12.0, 132.0, 19.0, 39.0, 29.0
    inset = [18.0 if mount == "side" else 6.0 for mount in geometry.end_mounts]
    past = [7.0 if mount == "side" else 0.0 for mount in geometry.end_mounts]
    first, last = left + inset[0], right - inset[1]
    pins = [first, last] if geometry.type == 1 else [first, (first + last) / 2, last]
    radius = 10 * geometry.rod_mm / geometry.inside_mm

    figure.box(left, top, right, bottom, "bold")
    figure.box(first - past[0], axis - radius, last + past[1], axis + radius, "filled")
    for index, x in enumerate(pins):
        is_common = index == geometry.type - 1
        mount = geometry.common if is_common else geometry.ports
        count = 1 if is_common else geometry.per_arm
        name = "common" if is_common else "antenna" + (f"s ({count})" if count > 1 else "")
        if mount == "end":
            wall, out = (left, -6) if index == 0 else (right, 6)
            figure.line((x, axis), (wall, axis), pen="bold")
            figure.box(wall, axis - 4, wall + out, axis + 4)
            figure.label(wall, top - 3, name)
            continue
        for wall, out in ((top, -1), (bottom, 1))[: min(count, 2)]:
            figure.line((x, axis + out * radius), (x, wall), pen="bold")
            figure.box(x - 4, wall, x + 4, wall + 5 * out)
        if count > 2:
            figure.circle(x, axis, 8, "dashed")
        figure.label(x, top - 7, name)

    def length(mm: float) -> str:
        return format_length(mm, unit)

    for x0, x1 in itertools.pairwise(pins):
        figure.dimension(x0, x1, 52, f"arm {length(geometry.length_mm)}")
        washers = washers_by_arm(geometry.type, geometry.washers)[0]
        for n in range(1, washers + 1):
            x = x0 + (x1 - x0) * n / (washers + 1)
            figure.box(x - 0.8, top, x + 0.8, bottom)
    behind_mm = (
        pin_positions_mm(geometry)[0],
        geometry.tube_length_mm - pin_positions_mm(geometry)[-1],
    )
    for x0, x1, mm in ((left, first, behind_mm[0]), (last, right, behind_mm[1])):
        figure.dimension(x0, x1, 52, format_length(mm, unit, bare=True) if x1 - x0 > 9 else "")
    figure.dimension(first - past[0], last + past[1], 60, f"rod {length(geometry.rod_length_mm)}")
    figure.dimension(left, right, 68, f"tube {length(geometry.tube_length_mm)}")
    for x in (left, *pins, right):
        figure.line((x, bottom + 6), (x, 68 if x in (left, right) else 52), pen="dashed")
    figure.label(left, 73, "datum end", "start")
    figure.label(right, 73, "not to scale", "end")
    figure.label(left, 5, "Face A up", "start")

    x, outside = 160.0, 20 * min(coupler.outer.outside_mm / geometry.inside_mm, 1.4)
    for size in (20.0, outside):
        if geometry.shape == "square":
            figure.box(x - size / 2, axis - size / 2, x + size / 2, axis + size / 2)
        else:
            figure.circle(x, axis, size)
    figure.circle(x, axis, 2 * radius, "filled")
    edge = outside / 2 + 2.5
    for face, dx, dy in (("A", 0, -1), ("B", 0, 1), ("C", 1, 0), ("D", -1, 0)):
        figure.label(x + dx * edge, axis + 1 + dy * edge, face)
    figure.dimension(x - 10, x + 10, 52, format_size(geometry.inside_mm, unit))
    figure.label(x, 56, "inside")
    figure.label(x, 62, f"rod Ø {format_size(geometry.rod_mm, unit)}")
    return figure


def harness_drawing(harness: Harness) -> Figure:
    """Heavy lines are the 75 Ω cables, and dots are tees."""
    figure = Figure(12 * harness.antennas + 10)

    def stage(x: float, y: float, antennas: int) -> None:
        if antennas == 1:
            figure.line((x, y), (x + 10, y))
            figure.label(x + 12, y + 1, "antenna", "start")
            return
        figure.circle(x, y, 2, "filled")
        parallel = harness.style == "parallel"
        if parallel:
            figure.box(x, y - 2, x + 40, y + 2, "bold")
            figure.circle(x + 40, y, 2, "filled")
        for branch in (y - 3 * antennas, y + 3 * antennas):
            start, end = (x + 40, x + 50) if parallel else (x, x + 50)
            figure.line(
                (start, y), (start + 4, branch), (end, branch), pen="solid" if parallel else "bold"
            )
            stage(end, branch, antennas // 2)

    middle = 6.0 * harness.antennas + 1
    figure.label(12, middle + 1, "feed", "end")
    figure.line((14, middle), (24, middle))
    stage(24, middle, harness.antennas)
    figure.label(
        2, figure.height - 3, "Heavy lines are 75 Ω, an odd number of quarter waves.", "start"
    )
    return figure


def array_drawing(layout: Layout, unit: Unit) -> Figure:
    across, down = min(28, 140 / layout.columns), min(16, 90 / layout.rows)
    figure = Figure(down * layout.rows + 16)
    for column in range(layout.columns):
        x = 15 + column * across
        figure.line((x, 6), (x, 6 + down * (layout.rows - 1)), pen="thin")
        for row in range(layout.rows):
            y, arm = 6 + row * down, across / 4
            figure.line((x - arm, y), (x + arm, y), pen="bold")
            figure.line((x + arm - 1.5, y - 1), (x + arm, y), (x + arm - 1.5, y + 1))
    last, middle = 15 + across * (layout.columns - 1), 6 + down * (layout.rows - 1) / 2
    figure.line((15, middle), (last, middle), pen="thin")
    if layout.rows > 1:
        text = f"rows {format_length(layout.vertical_mm, unit, 0)} apart"
        figure.label(last + across / 4 + 3, middle + 1, text, "start")
    if layout.columns > 1:
        text = f"columns {format_length(layout.horizontal_mm, unit, 0)} apart"
        figure.label(8, figure.height - 8, text, "start")
    return figure


def ruler() -> Figure:
    figure = Figure(16)
    figure.line((2, 8), (2 + RULER_MM, 8))
    for mm in range(RULER_MM + 1):
        figure.line((2 + mm, 8), (2 + mm, 8 - (3.5 if mm % 10 == 0 else 1.5)), pen="thin")
        if mm % 10 == 0:
            figure.label(2 + mm, 11.5, str(mm), size=2.4)
    figure.label(RULER_MM + 7, 6, f"This ruler must measure {RULER_MM} mm.", "start")
    figure.label(RULER_MM + 7, 10, "Print at 100 %, not 'fit to page'.", "start")
    return figure


def templates(coupler: Coupler, unit: Unit) -> list[Figure]:
    """Rows of templates at 1:1, one for each group of holes."""
    face_mm = coupler.outer.outside_mm
    size_mm = max(min(face_mm, _WIDEST_FACE_MM), coupler.connector.flange_mm)
    per_row = max(1, int(WIDTH_MM // max(size_mm + 16, 58)))
    groups, rows = hole_groups(coupler), []
    for start in range(0, len(groups), per_row):
        rows.append(Figure(size_mm + 25))
        for place, group in enumerate(groups[start : start + per_row]):
            x = (place + 0.5) * WIDTH_MM / per_row
            _template(rows[-1], coupler, group, unit, x, 13 + size_mm / 2, size_mm / 2)
    return rows


def _template(
    figure: Figure, coupler: Coupler, group: HoleGroup, unit: Unit, x: float, y: float, half: float
) -> None:
    face = coupler.outer.outside_mm / 2
    where = f"{format_length(group.centre_mm, unit)} from the datum end"
    figure.label(
        x, y - half - 8, f"{group.name}: {group.face if group.on_cap else 'face ' + group.face}"
    )
    figure.label(x, y - half - 4.5, "centred" if group.on_cap else where, size=2.4)
    figure.line((x - half - 6, y), (x + half + 6, y), pen="dashed")
    figure.line((x, y - half - 3), (x, y + half + 3), pen="dashed")
    if face <= half and group.on_cap:
        cap = cap_mm(coupler) / 2
        figure.box(x - cap, y - cap, x + cap, y + cap)
    elif face <= half and coupler.geometry.shape == "square":
        start = x - min(half + 6, group.centre_mm)
        end = x + min(half + 6, coupler.geometry.tube_length_mm - group.centre_mm)
        for edge in (y - face, y + face):
            figure.line((start, edge), (end, edge))
        for at in (start, end):
            if abs(at - x) < half + 5.99:  # the tube ends here
                figure.line((at, y - face), (at, y + face), pen="bold")
    if group.has_flange:
        flange = coupler.connector.flange_mm / 2
        figure.box(x - flange, y - flange, x + flange, y + flange, "dashed")
    sizes = {}
    for hole in group.holes:
        hx, hy = x + hole.along_mm - group.centre_mm, y + hole.across_mm
        figure.line((hx - 2, hy), (hx + 2, hy), pen="thin")
        figure.line((hx, hy - 2), (hx, hy + 2), pen="thin")
        if hole.diameter_mm:
            figure.circle(hx, hy, hole.diameter_mm)
        size = f"Ø {format_size(hole.diameter_mm)}" if hole.diameter_mm else "(measure yours)"
        sizes[hole.purpose] = f"{hole.purpose} {size}"
    for line, text in enumerate(sizes.values()):
        figure.label(x, y + half + 6 + 3 * line, text, size=2.4)
    if not group.on_cap:
        figure.label(x - half - 6, y - half - 1, "← datum", "start", 2.2)
