"""What each model hands to the tables, curves and bulletin."""

from dataclasses import dataclass

from aftershock.base.errors import Notice
from aftershock.forecast.counts import Forecaster
from aftershock.models.estimate import Estimate


@dataclass(frozen=True, eq=False)
class Answer:
    """`method` is a sentence for specialists. `pure` is the forecast of a bounded magnitude law left unmixed."""

    model: str
    title: str
    method: str
    forecaster: Forecaster
    parameters: dict[str, Estimate]
    mc: float
    notices: tuple[Notice, ...]
    pure: Forecaster | None = None
