"""The order of the steps. Each is imported only when it is reached."""

import importlib
from collections.abc import Mapping
from typing import TYPE_CHECKING

from core.design.answers import BRANCH
from tui.session import Session

if TYPE_CHECKING:
    from tui.wizard.step import Step

_OF_A_COUPLER = ("topology", "parts", "mounting")


def steps(answers: Mapping[str, str]) -> list[str]:
    antennas = answers.get("antennas", "2")
    middle = list(_OF_A_COUPLER)
    if "x" in antennas:
        middle += [BRANCH + step for step in _OF_A_COUPLER]
    elif antennas in ("2", "4") and answers.get("topology") in ("arms", "parallel"):
        middle = ["topology"]
    return ["antennas", "band", *middle, "cables", "review", "save"]


def make_step(session: Session) -> "Step":
    """The page for the step that the session is at."""
    if session.step not in steps(session.answers):
        session.step = steps(session.answers)[0]
    name = session.step.removeprefix(BRANCH)
    step: Step = getattr(importlib.import_module(f"tui.wizard.{name}"), f"{name.title()}Step")(
        session
    )
    return step
