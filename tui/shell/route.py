"""The order of the wizard's steps, by name, and the answers so far in one line."""

from core.answers import BRANCH
from core.units import format_frequency, format_length, format_size
from tui.shell.session import FIRST_STEP, Session

_OF_A_COUPLER = ("topology", "parts", "mounting")


def prefix_of(step: str) -> str:
    return BRANCH if step.startswith(BRANCH) else ""


def steps(session: Session) -> list[str]:
    middle = list(_OF_A_COUPLER)
    if session.is_loaded and len(session.plan.ways) > 1:
        middle += [BRANCH + step for step in _OF_A_COUPLER]
    elif session.is_loaded and session.plan.harness_style:
        middle = ["topology"]
    return [FIRST_STEP, "band", *middle, "cables", "review", "save"]


def summary(session: Session) -> str:
    """The answers of the steps before this one."""
    sequence, plan, unit = steps(session), session.plan, session.unit
    parts = []
    for step in sequence[: sequence.index(session.step)]:
        level = plan.level(prefix_of(step))
        match step.removeprefix(BRANCH):
            case "antennas":
                parts.append(f"{plan.antennas} antennas")
            case "band":
                parts.append(format_frequency(plan.freq_mhz))
            case "topology":
                parts.append("cable transformer" if plan.harness_style else f"Type {level.type}")
            case "parts":
                geometry = level.coupler.geometry
                inside = format_size(geometry.inside_mm, unit).split()[0]
                parts.append(f"{inside}/{format_size(geometry.rod_mm, unit)}")
            case "mounting":
                parts.append(level.connector.name)
            case "cables":
                cables = plan.feed.cable_sets[-1]
                parts.append(f"{format_length(cables.length_mm, unit, 0)} {cables.cable}")
    return " · ".join(parts)
