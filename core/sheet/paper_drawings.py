"""The general views: a whole coupler, a cable transformer, and the array on its frame."""

import itertools

from core.cables.harness import Harness
from core.coupler.prediction import Coupler
from core.feed.layout import Layout
from core.physics.geometry import washers_by_arm
from core.sheet.vector_figure import Figure
from core.units import Unit, format_length, format_size


def coupler_drawing(coupler: Coupler, unit: Unit) -> Figure:
    """A side view, shortened to fit, and the cross-section."""
    geometry, figure, made = coupler.geometry, Figure(76), coupler.construction(unit)
    left, right, top, bottom, axis = 12.0, 132.0, 19.0, 39.0, 29.0
    inset = [18.0 if mount == "side" else 8.0 for mount in geometry.end_mounts]
    past = [7.0 if mount == "side" else 0.0 for mount in geometry.end_mounts]
    first, last = left + inset[0], right - inset[1]
    pins = [first, last] if geometry.type == 1 else [first, (first + last) / 2, last]
    radius = 10 * geometry.rod_mm / geometry.inside_mm

    figure.box(left, top, right, bottom, "bold")
    for x in (left, right - 3):
        figure.box(x, top, x + 3, bottom, "dark")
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
        made.stations_mm[0],
        made.tube_cut_mm - made.stations_mm[-1],
    )
    for x0, x1, mm in ((left, first, behind_mm[0]), (last, right, behind_mm[1])):
        figure.dimension(x0, x1, 52, format_length(mm, unit, bare=True) if x1 - x0 > 9 else "")
    figure.dimension(first - past[0], last + past[1], 60, f"rod {length(geometry.rod_length_mm)}")
    figure.dimension(left, right, 68, f"tube {length(made.tube_cut_mm)}")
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
