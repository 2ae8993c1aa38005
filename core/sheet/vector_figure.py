"""Line drawings in millimetres on the paper, with y running down. SVG and PDF both draw them."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from core.report.blocks import Picture

WIDTH_MM = 180.0  # fits A4 and Letter

Point = tuple[float, float]
Pen = Literal["solid", "thin", "dashed", "bold", "filled", "dark", "white"]
Anchor = Literal["start", "middle", "end"]
PEN_MM = {
    "solid": 0.3,
    "thin": 0.15,
    "dashed": 0.15,
    "bold": 0.6,
    "filled": 0.3,
    "dark": 0.3,
    "white": 0.3,
}
FILL_GREY = {"filled": 0.8, "dark": 0.45, "white": 1.0}  # of the pens that fill their shape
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

    def upright_dimension(self, x: float, y0: float, y1: float) -> None:
        """From y0 down to y1."""
        self.line((x, y0), (x, y1), pen="thin")
        for y, inward in ((y0, 1.6), (y1, -1.6)):
            self.line((x - 1.2, y), (x + 1.2, y), pen="thin")
            self.line((x - 0.5, y + inward), (x, y), (x + 0.5, y + inward), pen="thin")

    def callouts(self, x: float, top: float, named: list[tuple[Point, str]]) -> None:
        """A column of labels at x, in the order of their points from the top, each with a
        leader."""
        y = top
        for point, text in sorted(named, key=lambda entry: entry[0][1]):
            y = max(y, min(point[1], self.height - 4.5 * len(named)))
            self.line(point, (x - 8, y), (x - 1, y), pen="thin")
            self.circle(*point, 0.5, "dark")
            self.label(x, y + 1, text, "start", 2.6)
            y += 4.5


@dataclass(frozen=True)
class Illustration(Picture):
    """A picture that paper shows as a line drawing."""

    figure: Figure


def on_paper_only(figure: Figure) -> Illustration:
    return Illustration(lambda width, ascii_only: [], figure)
