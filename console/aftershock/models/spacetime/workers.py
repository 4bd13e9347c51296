"""Share blocks of array work between threads, and stay open to cancellation."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeAlias, TypeVar

Check: TypeAlias = Callable[[], None]
Task = TypeVar("Task")
Result = TypeVar("Result")

_MOST_THREADS = 4  # more only queue for the interpreter


def carry_on() -> None:
    """The `Check` that never cancels."""


def spans(count: int, size: int) -> list[slice]:
    return [slice(first, min(first + size, count)) for first in range(0, count, size)]


def each(work: Callable[[Task], Result], tasks: Sequence[Task], check: Check) -> Iterator[Result]:
    """The results in the tasks' order, so that sums do not depend on timing. `check` runs in the caller's thread."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    check()
    if cores < 2 or len(tasks) < 3:
        for task in tasks:
            yield work(task)
            check()
        return
    pool = ThreadPoolExecutor(min(cores, _MOST_THREADS))
    try:
        for result in pool.map(work, tasks):
            check()
            yield result
    finally:
        pool.shutdown(cancel_futures=True)
