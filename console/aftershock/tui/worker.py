"""One background thread, so that the keys never wait for arithmetic."""

import functools
import queue
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from aftershock.base.errors import AftershockError


class Cancelled(Exception):
    pass


@dataclass(eq=False)
class Job:
    """`work` gets a function to call now and then, which raises once the job is cancelled.

    `done` gets the result or an `AftershockError`, on the console's thread, unless the job was cancelled.
    """

    label: str
    work: Callable[[Callable[[], None]], Any]
    done: Callable[[Any], None]
    began: float = field(default_factory=time.monotonic)
    cancelled: bool = False

    def check(self) -> None:
        if self.cancelled:
            raise Cancelled


class Worker:
    """Runs jobs in order. `deliver` must hand its argument to the console's thread to call."""

    def __init__(self, deliver: Callable[[Callable[[], None]], object]) -> None:
        self._deliver = deliver
        self._jobs: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def submit(self, job: Job) -> Job:
        self._jobs.put(job)
        return job

    def stop(self, patience: float = 0) -> None:
        self._jobs.put(None)
        self._thread.join(patience)

    def _run(self) -> None:
        while job := self._jobs.get():
            try:
                job.check()
                result = job.work(job.check)
            except Cancelled:
                continue
            except AftershockError as error:
                result = error
            except Exception as error:  # a fault of ours must not take the operator's work with it
                place = traceback.extract_tb(error.__traceback__)[-1]
                result = AftershockError(
                    f"Internal error: {type(error).__name__}: {error} (in {place.name}). Your work is safe. "
                    "Please report this; other settings may avoid it."
                )
            self._deliver(functools.partial(self._finish, job, result))

    @staticmethod
    def _finish(job: Job, result: Any) -> None:
        if not job.cancelled:
            job.done(result)
