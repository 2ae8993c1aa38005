"""A build at a glance, or the whole of it to scroll through."""

import asyncio
from collections.abc import Sequence

from core.feed.build import Build
from core.report import build_text, coupler_text
from core.report.blocks import Block, Heading, Line, lay_out
from core.report.plot import Plot
from core.report.summary_text import summary_blocks
from core.units import Unit
from tui.widgets.painted import beside, stacked
from tui.widgets.reader import Reader

_TEXT_WIDTH, _TWO_COLUMNS = 68, 112
_LOWEST_PLOT = 8


class BuildView(Reader):
    def __init__(self, ascii_only: bool) -> None:
        super().__init__(self._lay_out, ascii_only)
        self.in_full = False
        self._shown: tuple[Build, Unit, Plot, list[Block]] | None = None

    async def show(self, build: Build, unit: Unit) -> None:
        await self._show(build, unit, self.in_full)

    async def _show(self, build: Build, unit: Unit, in_full: bool) -> None:
        blocks = build_text.build_blocks if in_full else summary_blocks
        shown = await asyncio.to_thread(
            lambda: (build, unit, build_text.predicted_plot(build.feed, build), blocks(build, unit))
        )
        self._shown, self.in_full = shown, in_full
        self.rewrite()

    async def toggle(self) -> None:
        if self._shown:
            await self._show(*self._shown[:2], not self.in_full)
            self.action_scroll_by(-1_000_000)

    def _laid(self, blocks: Sequence[Block], width: int) -> list[Line]:
        return lay_out(blocks, width, self.ascii_only)

    def _lay_out(self, width: int) -> list[Line]:
        if self._shown is None:
            return []
        build, unit, plot, blocks = self._shown
        if build.feed.is_lone_cable:
            return self._laid(blocks, width)
        if self.in_full:
            return self._whole(blocks, plot, width)
        feed, height = build.feed, self.size.height
        pictures = [build_text.harness_picture(feed.harness)] if feed.harness else []
        pictures += [coupler_text.coupler_picture(coupler, unit) for coupler in feed.couplers[-1:]]
        lines = stacked(height, self._laid(blocks, width), self._laid(pictures, width))
        room = min(height - len(lines) - 1, 20)
        if room < _LOWEST_PLOT:
            return lines
        return [*lines, [], *self._laid([plot.picture(room)], width)]

    def _whole(self, blocks: list[Block], plot: Plot, width: int) -> list[Line]:
        """With the plot alongside where there is room."""
        headings = [i for i, block in enumerate(blocks) if isinstance(block, Heading)]
        if width >= _TWO_COLUMNS:
            left = max(_TEXT_WIDTH, width // 2)
            cut = min(headings[1:], key=lambda i: abs(i - 0.7 * len(blocks)))
            right = self._laid([plot.picture(15), *blocks[cut:]], width - left - 2)
            return beside(self._laid(blocks[:cut], left), right, left + 2)
        second = headings[1]
        blocks = [*blocks[:second], Heading("Predicted match"), plot.picture(12), *blocks[second:]]
        return self._laid(blocks, width)
