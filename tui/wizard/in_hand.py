"""Caliper readings of a tube or a rod in hand."""

from core.design.brief import Match
from core.design.plan import Plan
from core.parts import MATERIALS
from core.physics.line import check_cross_section
from core.sheet import facts
from core.sheet.report import Line, Note, Table
from core.units import format_size
from tui.session import Session
from tui.widgets.form import Field
from tui.widgets.painted import stacked
from tui.wizard.question import Question


class InHandPage(Question):
    heading = "A part in hand"
    opened_by = "in_hand"
    intro = "Give the tube, the rod or both. What you leave empty comes from stock."
    help_text = """
        Measure the tube's inside across both pairs of faces, at both ends, and give the mean. It is
        the inside that matters: a 30 mm tube with 2 mm walls is 26 mm inside, give or take one.

        Give only the tube to learn which rod to buy. Empty both fields to search stock again."""
    per_level = True

    def __init__(self, session: Session, like: Match | None) -> None:
        super().__init__(session)
        self.like = like

    def fields(self) -> list[Field]:
        metals, unit, like = {str(metal): str(metal) for metal in MATERIALS}, self.unit, self.like
        shapes = {"square": "square", "round": "round"}
        nominal = (
            f" The highlighted one is {format_size(like.outer.inside_mm, unit)}." if like else ""
        )
        return [
            Field(
                "inside",
                "Tube inside",
                f"Between the walls.{nominal}",
                default="from stock",
                unit=unit,
            ),
            Field("rod", "Rod diameter", 'As 9.95, or 3/8".', default="from stock", unit=unit),
            Field(
                "wall", "Tube wall", "Only the drawings need it.", default=self._wall(), unit=unit
            ),
            Field("tube_shape", "Tube shape", "", shapes, like.outer.shape if like else ""),
            Field("tube_material", "Tube metal", "", metals, like.outer.material if like else ""),
            Field(
                "rod_material", "Rod metal", "", metals, like.inner.material if like else "brass"
            ),
        ]

    def _wall(self) -> str:
        return format_size(self.like.outer.wall_mm or 0, self.unit) if self.like else ""

    def texts(self, values: dict[str, str]) -> dict[str, str]:
        wall = values["wall"].strip() or self._wall() * bool(values["inside"].strip())
        return super().texts({**values, "wall": wall, "pair": ""})

    def work_out(self, plan: Plan) -> object:
        level = self.level_in(plan)
        if level.tube_in_hand and level.rod_in_hand:
            check_cross_section(level.tube_in_hand.inside_mm, level.rod_in_hand.outside_mm)
        return level.coupler if level.choices else None

    def paint_outcome(self, width: int, height: int) -> list[Line]:
        level = self.level_in(self.trial)
        if not (level.tube_in_hand or level.rod_in_hand):
            return []
        if not level.choices:
            return self.lines([Note("Nothing in stock pairs with that.", "warn")], width)
        listed = (
            facts.part_facts(level.coupler, self.unit)
            + facts.length_facts(level.coupler, self.unit)[:1]
        )
        warnings = facts.coupler_warnings(level.coupler, self.unit)
        return stacked(height, self.lines([Table(listed)], width), self.lines(warnings, width))
