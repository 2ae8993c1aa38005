"""A whole build to scroll through, with its plot alongside where there is room."""

import asyncio

from core.feed.build import Build
from core.report import build_text
from core.report.blocks import Block, Heading, Line, lay_out
from core.report.plot import Plot
from core.units import Unit
from tui.widgets.painted import beside
from tui.widgets.reader import Reader

_TEXT_WIDTH, _TWO_COLUMNS = 68, 112


class BuildView(Reader):
    def __init__(self, ascii_only: bool) -> None:
        super().__init__(self._lay_out, ascii_only)
        self._shown: tuple[list[Block], Plot] | None = None

    async def show(self, build: Build, unit: Unit) -> None:
        self._shown = await asyncio.to_thread(
            lambda: (
                build_text.build_blocks(build, unit),
                build_text.predicted_plot(build.feed, build),
            )
        )
        self.rewrite()

    def _lay_out(self, width: int) -> list[Line]:
        if self._shown is None:
            return []
        blocks, plot = self._shown
        headings = [i for i, block in enumerate(blocks) if isinstance(block, Heading)]
        if width >= _TWO_COLUMNS:
            left = max(_TEXT_WIDTH, width // 2)
            cut = min(headings[1:], key=lambda i: abs(i - 0.7 * len(blocks)))
            right = lay_out([plot.picture(15), *blocks[cut:]], width - left - 2, self.ascii_only)
            return beside(lay_out(blocks[:cut], left, self.ascii_only), right, left + 2)
        second = headings[1]
        blocks = [*blocks[:second], Heading("Predicted match"), plot.picture(12), *blocks[second:]]
        return lay_out(blocks, width, self.ascii_only)
