"""Settings that are remembered, and the target."""

from core.answers import UNIT
from core.feed import questions as ask
from core.feed.feed_plan import Plan
from tui.wizard.answer_page import AnswerPage


class OptionsPage(AnswerPage):
    heading = "Options"
    intro = "Units, market and region are remembered. The target is for this design."
    questions = (UNIT, ask.MARKET, ask.REGION, ask.TARGET)

    def work_out(self, plan: Plan) -> object:
        return plan.target_db
