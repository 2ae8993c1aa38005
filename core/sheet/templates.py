"""Templates at 1:1, to stick on the metal: each socket's holes, and every part cut from plate."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from core.coupler.construction import Construction, Hole, Socket
from core.coupler.hardware import drill_name, fraction_name
from core.sheet.face_drawings import PURPOSES
from core.sheet.vector_figure import WIDTH_MM, Figure
from core.units import format_length

RULER_MM = 100
_WIDEST_FACE_MM = 70.0  # a wider face is marked out from its centre line
_NARROWEST_MM = 58.0  # room for the labels


class _Template(NamedTuple):
    title: str
    where: str
    size_mm: float
    holes: list[Hole]  # about its own middle
    outline: Callable[[Figure, float, float], None]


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


def _on_a_face(
    made: Construction, name: str, face: str, at_mm: float, holes: list[Hole]
) -> _Template:
    edge, half = made.outer.outside_mm / 2, max(made.connector.flange_mm, 26) / 2 + 6
    shows_edges = made.geometry.shape == "square" and 2 * edge <= _WIDEST_FACE_MM

    def outline(figure: Figure, x: float, y: float) -> None:
        start, end = x - min(half, at_mm), x + min(half, made.tube_cut_mm - at_mm)
        for side in (y - edge, y + edge) if shows_edges else ():
            figure.line((start, side), (end, side))
        figure.label(x - half - 1, y + 1, "datum ←", "end", 2.0)

    where = f"{format_length(at_mm, made.unit)} from the datum end"
    about = [hole._replace(along_mm=hole.along_mm - at_mm) for hole in holes]
    size_mm = 2 * edge if shows_edges else made.connector.flange_mm
    return _Template(f"{name}: face {face}", where, size_mm, about, outline)


def _rectangle(length_mm: float, width_mm: float) -> Callable[[Figure, float, float], None]:
    return lambda figure, x, y: figure.box(
        x - length_mm / 2, y - width_mm / 2, x + length_mm / 2, y + width_mm / 2, "bold"
    )


def _like_the_inside(made: Construction) -> Callable[[Figure, float, float], None]:
    inside_mm = made.geometry.inside_mm
    if made.geometry.shape == "square":
        return _rectangle(inside_mm, inside_mm)
    return lambda figure, x, y: figure.circle(x, y, inside_mm, "bold")


def _saddle_end(made: Construction) -> _Template:
    half, radius, crown = made.packing_width_mm / 2, made.outer.outside_mm / 2, made.packing_mm
    depth_mm = made.saddle_depth_mm

    def outline(figure: Figure, x: float, y: float) -> None:
        top, asides = y - depth_mm / 2, [half * step / 12 for step in range(-12, 13)]
        seat = [(x + a, top + crown + radius - math.sqrt(max(radius**2 - a**2, 0))) for a in asides]
        figure.line((x - half, top), *seat, (x + half, top), (x - half, top), pen="bold")

    where = f"{fraction_name(crown, made.unit)} at the crown"
    return _Template("saddle, from its end", where, 2 * half, [], outline)


def _of_plate(made: Construction) -> Iterator[_Template]:
    g, unit, clear_mm = made.geometry, made.unit, made.thread.clear_mm

    def cleared(holes: list[Hole]) -> list[Hole]:
        return [hole._replace(diameter_mm=clear_mm) if hole.tapped else hole for hole in holes]

    if g.inside_mm <= 2 * _WIDEST_FACE_MM:
        for cap in made.caps:
            holes = made.flange_holes("", 0.0) if cap.has_socket else []
            thick = f"{made.cap_plate(cap)} thick; file it to a tight fit"
            yield _Template(cap.name, thick, g.inside_mm, holes, _like_the_inside(made))
        if g.washers:
            hole = Hole("", 0, 0, g.rod_mm, "rod")
            thick = f"PTFE, {fraction_name(g.washer_mm, unit)} thick"
            yield _Template(
                f"washer: make {g.washers}", thick, g.inside_mm, [hole], _like_the_inside(made)
            )
    count, outline = (
        len(made.side_sockets),
        _rectangle(made.connector.flange_mm, made.packing_width_mm),
    )
    if g.shape == "round":
        yield _saddle_end(made)
    elif made.packing_mm:
        thick = f"{fraction_name(made.packing_mm, unit)} thick"
        yield _Template(
            f"shim: make {count}",
            thick,
            made.packing_width_mm,
            cleared(made.flange_holes("", 0)),
            outline,
        )
    if made.has_access:
        screws = [
            h._replace(along_mm=h.along_mm - made.stations_mm[1]) for h in made.access_holes[1:]
        ]
        middle = screws[0]._replace(along_mm=0.0)
        yield _Template(
            "access cover",
            "the middle hole holds the plug",
            made.cover_mm[1],
            cleared([*screws, middle]),
            _rectangle(*made.cover_mm),
        )
        yield _Template(
            "access plug",
            f"of the tube's wall; tap it {made.thread.name}",
            made.access_mm,
            [middle],
            lambda figure, x, y: figure.circle(x, y, made.access_mm, "bold"),
        )


def templates(made: Construction) -> list[Figure]:
    """In rows."""

    def of_socket(socket: Socket) -> _Template:
        holes = made.flange_holes(socket.face, socket.along_mm)
        return _on_a_face(made, socket.name, socket.face, socket.along_mm, holes)

    every = list(map(of_socket, made.side_sockets))
    if holes := made.access_holes:
        every.append(_on_a_face(made, "access", holes[0].face, holes[0].along_mm, holes))
    every += _of_plate(made)
    widest_mm = max(made.connector.flange_mm + 32, *(template.size_mm + 8 for template in every))
    per_row, rows = max(1, int(WIDTH_MM // max(widest_mm, _NARROWEST_MM))), []
    for start in range(0, len(every), per_row):
        some = every[start : start + per_row]
        half = max(template.size_mm for template in some) / 2
        rows.append(Figure(2 * half + 25))
        for place, template in enumerate(some):
            _draw(rows[-1], made, template, (place + 0.5) * WIDTH_MM / per_row, 13 + half, half)
    return rows


def _draw(
    figure: Figure, made: Construction, template: _Template, x: float, y: float, half: float
) -> None:
    figure.label(x, y - half - 8, template.title)
    figure.label(x, y - half - 4.5, template.where, size=2.4)
    template.outline(figure, x, y)
    if template.holes:
        reach = max(template.size_mm / 2, *(abs(hole.along_mm) + 3 for hole in template.holes)) + 2
        figure.line((x - reach, y), (x + reach, y), pen="dashed")
        figure.line(
            (x, y - template.size_mm / 2 - 2), (x, y + template.size_mm / 2 + 2), pen="dashed"
        )
    sizes = {}
    for hole in template.holes:
        hx, hy = x + hole.along_mm, y + hole.across_mm
        figure.line((hx - 2, hy), (hx + 2, hy), pen="thin")
        figure.line((hx, hy - 2), (hx, hy + 2), pen="thin")
        if hole.diameter_mm:
            figure.circle(hx, hy, hole.diameter_mm)
        size = drill_name(hole.diameter_mm, made.unit) if hole.diameter_mm else "(measure yours)"
        sizes[hole.purpose] = f"{PURPOSES.get(hole.purpose, hole.purpose)}: {size}"
    for line, text in enumerate(sizes.values()):
        figure.label(x, y + half + 6 + 3 * line, text, size=2.4)
