"""Calculations, off the screen's own thread, and some of them before they are asked for."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")


class Worker:
    """One thread, so that a job finds in the caches whatever was worked out ahead of it."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._ahead: list[Future[object]] = []

    async def run(self, work: Callable[[], Result]) -> Result:
        self.ahead()
        return await asyncio.wrap_future(self._thread.submit(work))

    def ahead(self, *jobs: Callable[[], object]) -> None:
        """In place of any that have not begun. What fails here fails again when it is wanted."""
        for future in self._ahead:
            future.cancel()
        self._ahead = [self._thread.submit(job) for job in jobs]
