"""Download fetched catalogs again, on a thread of its own, so that a slow service never holds up the keys."""

import math
import time
from collections.abc import Callable, Sequence

from aftershock.base.errors import AftershockError
from aftershock.tui.worker import Job, Worker


class Fetcher:
    """Only rewrites the files: the console then notices the change as it would any other.

    `trouble` stands until a download succeeds. `tell` gets the news of a download that was asked for by key.
    """

    def __init__(self, deliver: Callable[[Callable[[], None]], object], tell: Callable[[str], None]) -> None:
        self._worker, self._tell = Worker(deliver), tell
        self._job: Job | None = None
        self._last = -math.inf
        self.trouble = ""

    def when_due(self, files: Sequence[str], minutes: float | None) -> None:
        if minutes and time.monotonic() - self._last >= 60 * minutes:
            self.start(files, asked=False)

    def start(self, files: Sequence[str], asked: bool = True) -> None:
        def work(check: Callable[[], None]) -> str:
            from aftershock.data.fdsn import refresh_all

            return refresh_all(files, check)

        def done(result: str | AftershockError) -> None:
            self._job, self._last = None, time.monotonic()
            self.trouble = f"The catalog could not be fetched. {result}" if isinstance(result, AftershockError) else ""
            self._tell(result if asked and isinstance(result, str) else "")

        self._job = self._job or self._worker.submit(Job("Fetching", work, done))

    def cancel(self) -> None:
        if self._job:
            self._job.cancelled = True
        self._job, self._last, self.trouble = None, -math.inf, ""

    def stop(self) -> None:
        self.cancel()
        self._worker.stop()
