"""Saves the draft in the background, so that a slow card or a busy log never holds up a key."""

import threading
from collections.abc import Callable

from core.errors import QuarterwaveError, unexpected


class Keeper:
    """Runs the latest job under each name. An older one that has not started is dropped, and one
    that failed is tried again with the next."""

    def __init__(self) -> None:
        self.trouble: QuarterwaveError | None = None  # for as long as anything is not saved
        self.trouble_changed: Callable[[], None] = lambda: None
        self._jobs: dict[str, Callable[[], object]] = {}
        self._failed: dict[str, Callable[[], object]] = {}
        self._busy = False
        self._change = threading.Condition()

    def submit(self, name: str, job: Callable[[], object]) -> None:
        with self._change:
            self._jobs[name] = job
            self.retry()

    def retry(self) -> None:
        with self._change:
            self._jobs, self._failed = self._failed | self._jobs, {}
            if (self._jobs or self.trouble) and not self._busy:
                self._busy = True
                threading.Thread(target=self._work, daemon=True).start()

    def forget(self, name: str) -> None:
        with self._change:
            self._failed.pop(name, None)
            self._jobs.pop(name, None)

    def flush(self, timeout_s: float | None = None) -> None:
        with self._change:
            self._change.wait_for(lambda: not self._busy, timeout_s)

    def _work(self) -> None:
        trouble = None
        while True:
            with self._change:
                if not self._jobs:
                    before, self.trouble = self.trouble, trouble if self._failed else None
                    if str(before) != str(self.trouble):
                        self.trouble_changed()
                    self._busy = False
                    self._change.notify_all()
                    return
                name = next(iter(self._jobs))
                job = self._jobs.pop(name)
            try:
                job()
            except Exception as error:  # whatever it is, `flush` must not wait for ever
                trouble = error if isinstance(error, QuarterwaveError) else unexpected(error)
                with self._change:
                    if name not in self._jobs:
                        self._failed[name] = job
