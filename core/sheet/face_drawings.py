"""Each drilled face of the tube, and the rod, to scale with the empty stretches broken out."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

from core.coupler.construction import FACES, Construction, Hole
from core.coupler.hardware import drill_name
from core.sheet.vector_figure import WIDTH_MM, Figure
from core.units import Unit, format_length

_LEFT, _BREAK = 14.0, 7.0
_LETTER_MM = 1.45


class _Broken(NamedTuple):
    """The stretches of a length that are drawn, and where they fall on the paper."""

    stretches: list[tuple[float, float]]
    shrink: int  # the scale is one to this

    def x(self, along_mm: float) -> float:
        x = _LEFT
        for start, end in self.stretches:
            if along_mm <= end + 1e-6:
                return x + (along_mm - start) / self.shrink
            x += (end - start) / self.shrink + _BREAK
        return x - _BREAK

    def outline(self, figure: Figure, y: float, half: float) -> None:
        last = len(self.stretches) - 1
        for index, (start, end) in enumerate(self.stretches):
            left, right = self.x(start), self.x(end)
            for edge in (y - half, y + half):
                figure.line((left, edge), (right, edge))
            for x, is_end in ((left, index == 0), (right, index == last)):
                kink = [] if is_end else [(x + 1, y - half / 3), (x - 1, y + half / 3)]
                figure.line((x, y - half), *kink, (x, y + half), pen="bold" if is_end else "thin")
        figure.line((_LEFT - 2, y), (self.x(self.stretches[-1][1]) + 2, y), pen="dashed")

    def ordinates(self, figure: Figure, top: float, places_mm: Iterable[float], unit: Unit) -> None:
        """Distances from the datum, in one row. Crowded ones step aside, on bent leaders."""
        places_mm = sorted({round(mm, 2) for mm in places_mm})
        texts = [format_length(along_mm, unit, bare=True) for along_mm in places_mm]
        xs = [self.x(along_mm) for along_mm in places_mm]
        pitch = _LETTER_MM * max(map(len, texts)) + 1
        for x, aside, text in zip(xs, _spread(xs, pitch), texts, strict=True):
            figure.line((x, top), (x, top + 1.5), (aside, top + 4.5), pen="thin")
            figure.label(aside, top + 7, text, size=2.3)


def _spread(xs: list[float], pitch: float) -> list[float]:
    """At least `pitch` apart: midway between pushing them all right and all left."""
    rightward = list(itertools.accumulate(xs, lambda last, x: max(x, last + pitch)))
    leftward = list(itertools.accumulate(reversed(xs), lambda last, x: min(x, last - pitch)))
    spread = [(right + left) / 2 for right, left in zip(rightward, leftward[::-1], strict=True)]
    overrun = max(pitch / 2 - spread[0], 0) - max(spread[-1] + pitch / 2 - WIDTH_MM, 0)
    return [x + overrun for x in spread]


def _broken(
    length_mm: float, places_mm: Iterable[float], margin_mm: float, width_mm: float
) -> _Broken:
    stretches: list[tuple[float, float]] = []
    for at_mm in sorted({0, length_mm, *places_mm}):
        start, end = max(at_mm - margin_mm, 0), min(at_mm + margin_mm, length_mm)
        if stretches and start <= stretches[-1][1] + _BREAK:
            start = stretches.pop()[0]
        stretches.append((start, end))
    drawn_mm = sum(end - start for start, end in stretches)
    room = max(WIDTH_MM - 2 * _LEFT - _BREAK * (len(stretches) - 1), 10)
    return _Broken(stretches, int(max(-(-drawn_mm // room), -(-width_mm // 42))))


def face_drawings(made: Construction) -> list[Figure]:
    """Seen from outside, with the datum end on the left. Like faces are drawn once."""
    view = _broken(made.tube_cut_mm, (h.along_mm for h in made.holes), 6, made.outer.outside_mm)
    alike: dict[tuple[Hole, ...], list[str]] = {}
    for face in FACES:
        holes = tuple(hole._replace(face="") for hole in made.holes if hole.face == face)
        alike.setdefault(holes, []).append(face)
    return [_face(made, view, faces, holes) for holes, faces in alike.items()]


def _face(made: Construction, view: _Broken, faces: list[str], holes: tuple[Hole, ...]) -> Figure:
    half, unit = made.outer.outside_mm / 2 / view.shrink, made.unit
    figure, y = Figure(2 * half + 22), 9 + half
    drills = {hole.purpose: hole.diameter_mm for hole in holes if hole.diameter_mm}
    key = ", ".join(f"{PURPOSES[purpose]} {drill_name(mm, unit)}" for purpose, mm in drills.items())
    title = f"Faces {' and '.join(faces)}" if faces[1:] else f"Face {faces[0]}"
    figure.label(0, 3, f"{title}, 1:{view.shrink}; {unit} from the datum end", "start")
    figure.label(0, 6.6, f"Drill: {key}", "start", 2.3)
    view.outline(figure, y, half)
    for hole in holes:
        size = (hole.diameter_mm or made.geometry.pin_mm) / view.shrink
        at = view.x(hole.along_mm), y - hole.across_mm / view.shrink
        figure.circle(*at, size, "solid" if hole.diameter_mm else "dashed")
    for across_mm in {hole.across_mm for hole in holes if hole.across_mm}:
        text = format_length(across_mm, unit, bare=True)
        figure.label(_LEFT - 2, y - across_mm / view.shrink + 0.8, text, "end", 2.3)
    view.ordinates(figure, y + half, [0, made.tube_cut_mm, *(h.along_mm for h in holes)], unit)
    return figure


PURPOSES = {
    "flange": "flange screws",
    "cutout": "cut-out",
    "cap": "cap screws",
    "access": "access",
    "cover": "cover screws",
    "drain": "drain",
}


def rod_drawing(made: Construction) -> Figure:
    """Seen from face A, so a hole from A to B shows as a circle."""
    g, unit = made.geometry, made.unit
    places_mm = [mm for mm, _ in made.rod_holes] + made.washers_mm
    places_mm += [g.rod_length_mm / 2] if made.is_split else []
    view = _broken(g.rod_length_mm, places_mm, 7 if len(places_mm) > 5 else 12, g.rod_mm)
    half, peg = g.rod_mm / 2 / view.shrink, made.peg_mm / view.shrink
    figure, y = Figure(2 * half + 26), 11 + half
    figure.label(
        0, 3, f"Rod, seen from face A, 1:{view.shrink}; {unit} from its own datum end", "start"
    )
    key = [f"Holes for the pegs: {drill_name(made.peg_drill_mm, unit)}"]
    key += ["grey bars are washers"] if made.washers_mm else []
    key += ["sawn in two at the heavy line"] if made.is_split else []
    figure.label(0, 6.6, "; ".join(key), "start", 2.3)
    view.outline(figure, y, half)
    for at_mm, way in made.rod_holes:
        x = view.x(at_mm)
        if way.startswith("A"):
            figure.circle(x, y, peg)
        else:
            figure.box(x - peg / 2, y - half, x + peg / 2, y + half, "dashed")
    for at_mm in made.washers_mm:
        x, thick = view.x(at_mm), g.washer_mm / 2 / view.shrink
        figure.box(x - thick, y - half - 2, x + thick, y + half + 2, "filled")
    for socket in made.sockets:
        if socket.mount == "end":
            at_mm = socket.along_mm - made.rod_starts_mm
            depth = socket.peg_length_mm / view.shrink * (-1 if at_mm else 1)
            figure.box(view.x(at_mm), y - peg / 2, view.x(at_mm) + depth, y + peg / 2, "dashed")
    if made.is_split:
        x = view.x(g.rod_length_mm / 2)
        figure.line((x, y - half), (x, y + half), pen="bold")
    view.ordinates(figure, y + half + 2, [0, g.rod_length_mm, *places_mm], unit)
    return figure
