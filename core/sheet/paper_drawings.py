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


def harness_drawing(harness: Harness, unit: Unit) -> Figure:
    """Heavy lines are the transformer's cables, and dots are tees."""
    figure, stages = Figure(14 * harness.antennas + 10), {s.level: s for s in harness.placed}

    def path(level: int, y: float) -> None:
        x = 16.0 + 46 * level
        if stage := stages.get(level):
            figure.line((x, y), (x + 4, y))
            figure.line((x + 38, y), (x + 42, y))
            figure.label(x + 21, y - 3, format_length(stage.cables.length_mm, unit, 0), size=2.4)
            half = 2 if stage.abreast > 1 else 0
            figure.box(x + 4, y - half, x + 38, y + half, "bold")
            for end in (x + 4, x + 38) if half else ():
                figure.circle(end, y, 2, "filled")
        else:
            figure.line((x, y), (x + 42, y))
        if 2**level == harness.antennas:
            figure.label(x + 44, y + 1, "antenna", "start")
            return
        step = 3.5 * harness.antennas / 2**level
        for branch in (y - step, y + step):
            figure.line((x + 42, y), (x + 46, branch))
            path(level + 1, branch)
        figure.circle(x + 42, y, 2, "filled")

    middle = 7.0 * harness.antennas + 1
    figure.label(14, middle + 1, "feed", "end")
    path(0, middle)
    cables = harness.stages[0]
    key = (
        f"Heavy lines are {cables.cable}, {cables.impedance_ohm:g} Ω, from joint to joint. "
        "Dots are tees."
    )
    figure.label(2, figure.height - 3, key, "start")
    return figure


def crossed_drawing() -> Figure:
    figure, x, y = Figure(52), 45.0, 26.0
    for dx, dy, words in (
        (0, -1, "vertical: inner conductor"),
        (1, 0, "horizontal: inner conductor"),
        (0, 1, "braid"),
        (-1, 0, "braid"),
    ):
        figure.line(
            (x + 2 * dx, y + 2 * dy),
            (x + 20 * dx, y + 20 * dy),
            pen="solid" if words == "braid" else "bold",
        )
        figure.label(
            x + 22 * dx + 2 * abs(dy), y + 1 + 19 * dy, words, "end" if dx < 0 else "start"
        )
    figure.label(x + 22, y + 20, "Seen from behind, looking where the antenna points", "start")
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
