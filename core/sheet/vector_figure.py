"""Line drawings in millimetres on the paper, with y running down. SVG and PDF both draw them."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from core.report.blocks import Picture

WIDTH_MM = 180.0  # fits A4 and Letter

Point = tuple[float, float]
Pen = Literal["solid", "thin", "dashed", "bold", "filled"]
Anchor = Literal["start", "middle", "end"]
PEN_MM = {"solid": 0.3, "thin": 0.15, "dashed": 0.15, "bold": 0.6, "filled": 0.3}
DASH_MM = (1.5, 1.0)


class Path(NamedTuple):
    points: list[Point]
    pen: Pen


class Circle(NamedTuple):
    x: float
    y: float
    diameter: float
    pen: Pen


class Label(NamedTuple):
    x: float
    y: float
    text: str
    anchor: Anchor
    size: float


@dataclass
class Figure:
    height: float
    marks: list[Path | Circle | Label] = field(default_factory=list)

    def line(self, *points: Point, pen: Pen = "solid") -> None:
        self.marks.append(Path(list(points), pen))

    def box(self, x0: float, y0: float, x1: float, y1: float, pen: Pen = "solid") -> None:
        self.line((x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0), pen=pen)

    def circle(self, x: float, y: float, diameter: float, pen: Pen = "solid") -> None:
        self.marks.append(Circle(x, y, diameter, pen))

    def label(
        self, x: float, y: float, text: str, anchor: Anchor = "middle", size: float = 2.8
    ) -> None:
        self.marks.append(Label(x, y, text, anchor, size))

    def dimension(self, x0: float, x1: float, y: float, text: str) -> None:
        self.line((x0, y), (x1, y), pen="thin")
        for x, inward in ((x0, 1.6), (x1, -1.6)):
            self.line((x, y - 1.8), (x, y + 1.2), pen="thin")
            self.line((x + inward, y - 0.5), (x, y), (x + inward, y + 0.5), pen="thin")
        self.label((x0 + x1) / 2, y - 1, text)


@dataclass(frozen=True)
class Illustration(Picture):
    """A picture that paper shows as a line drawing."""

    figure: Figure
