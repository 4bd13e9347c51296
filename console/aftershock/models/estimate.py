"""A fitted value with its uncertainty."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Estimate:
    """`error` is one standard error, or None if the value was fixed or the data do not bound it.

    `low95` and `high95` are given where the interval is not symmetric; None is an open end.
    """

    value: float
    error: float | None = None
    low95: float | None = None
    high95: float | None = None
