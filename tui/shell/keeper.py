"""Saves the draft in the background, so that a slow card or a busy log never holds up a key."""

import threading
from collections.abc import Callable

from core.errors import QuarterwaveError, unexpected


class Keeper:
    """Runs the latest job under each name. An older one that has not started is dropped."""

    def __init__(self) -> None:
        self.failed: Callable[[QuarterwaveError], None] = lambda error: None
        self._jobs: dict[str, Callable[[], object]] = {}
        self._busy = self._failing = False
        self._change = threading.Condition()

    def submit(self, name: str, job: Callable[[], object]) -> None:
        with self._change:
            self._jobs[name] = job
            if not self._busy:
                self._busy = True
                threading.Thread(target=self._work, daemon=True).start()

    def flush(self, timeout_s: float | None = None) -> None:
        with self._change:
            self._change.wait_for(lambda: not self._busy, timeout_s)

    def _work(self) -> None:
        while True:
            with self._change:
                if not self._jobs:
                    self._busy = False
                    self._change.notify_all()
                    return
                job = self._jobs.pop(next(iter(self._jobs)))
            try:
                job()
                self._failing = False
            except Exception as error:  # whatever it is, `flush` must not wait for ever
                if not self._failing:  # once is enough
                    self.failed(error if isinstance(error, QuarterwaveError) else unexpected(error))
                self._failing = True
