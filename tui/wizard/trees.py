"""The list of trees, for more antennas than one coupler feeds."""

from collections.abc import Awaitable, Callable

from core.feed.layout import TREES
from tui.shell.dialogs import ChoicePage
from tui.shell.session import Session


class TreesPage(ChoicePage):
    def __init__(self, session: Session, chosen: Callable[[str], Awaitable[None]]) -> None:
        trees = {
            f"{first}x{second}": f"{count:2} antennas: one {first}-way, then {first} {second}-ways"
            for count, splits in TREES.items()
            for first, second in splits
        }
        current = "x".join(map(str, session.plan.ways))
        intro = "Which tree? You will design each of its two couplers in turn."
        super().__init__(session, "Two levels", trees, chosen, current=current, intro=intro)
