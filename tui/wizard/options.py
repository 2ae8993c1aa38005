"""Settings that are remembered, and the target."""

from core.design.plan import Plan
from core.physics.response import DEFAULT_TARGET_DB
from tui.widgets.form import Field
from tui.wizard.question import Question

_MARKETS = {"eu": "Europe", "uk": "United Kingdom", "us": "United States", "au": "Australia"}
_REGIONS = {
    "": "as the market",
    "1": "1: Europe, Africa",
    "2": "2: the Americas",
    "3": "3: Asia, Pacific",
}


class OptionsPage(Question):
    heading = "Options"
    intro = "Units, market and region are remembered. The target is for this design."

    def fields(self) -> list[Field]:
        return [
            Field(
                "unit", "Lengths in", "You can always type either.", {"mm": "mm", "in": "inches"}
            ),
            Field("market", "Market", "Whose tube and rod sizes to search.", _MARKETS),
            Field("region", "IARU region", "Sets the bands and their edges.", _REGIONS),
            Field(
                "target",
                "Target, dB",
                "Return loss. 26 dB is SWR 1.1, and 20 dB is SWR 1.22.",
                default=f"{DEFAULT_TARGET_DB:g}",
            ),
        ]

    def work_out(self, plan: Plan) -> object:
        return plan.target_db
