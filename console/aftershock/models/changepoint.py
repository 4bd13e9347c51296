"""Did activity change against the model? One step in the rate of the transformed times, judged by AIC.

The best of many candidate times always gains some likelihood, so the step pays for the search as well as
for its parameter: enough that a sequence with no change prefers one 5% of the time.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import xlogy

from aftershock.base.arrays import Floats

FEWEST = 20
FALSE_ALARM = 0.05
_MARGIN = 5  # mean intervals at each end, in which no change is sought


@dataclass(frozen=True)
class ChangePoint:
    """At `tau` the events for each one the model expects went from `before` to `after`.

    `delta_aic` is the AIC with the step less that without, -2 `gain` + 2 + `search_penalty`.
    Below 0 it favours the step. `p_value` allows for the search too.
    """

    tau: float
    before: float
    after: float
    gain: float
    search_penalty: float
    delta_aic: float
    p_value: float

    @property
    def preferred(self) -> bool:
        return self.delta_aic < 0


def change_point(taus: Floats, end: float) -> ChangePoint | None:
    """The likeliest step among the sorted `taus` in [0, `end`], or None if they are too few. Linear in their number."""
    n = len(taus)
    if n < FEWEST or end <= 0:
        return None
    # Between events the likelihood is convex, so it peaks just before one, just after one, or at a margin.
    margins = end * np.array([_MARGIN / n, 1 - _MARGIN / n])
    ranks = np.flatnonzero((taus >= margins[0]) & (taus <= margins[1]))
    places = np.r_[taus[ranks], taus[ranks], margins]
    earlier = np.r_[ranks, ranks + 1, np.searchsorted(taus, margins)].astype(float)
    before, after = earlier / places, (n - earlier) / (end - places)
    gains = xlogy(earlier, before * end / n) + xlogy(n - earlier, after * end / n)
    best = int(gains.argmax())
    gain = max(float(gains[best]), 0.0)
    needed = float(brentq(lambda value: _chance(value, n) - FALSE_ALARM, 1, 50))
    rates = float(before[best]), float(after[best])
    return ChangePoint(float(places[best]), *rates, gain, 2 * needed - 2, 2 * (needed - gain), _chance(gain, n))


def _chance(gain: float, n: int) -> float:
    """That the best step gains this much when nothing changed.

    In the log odds of its place, the signed root of twice the gain is near an Ornstein-Uhlenbeck process.
    The chance is that of its starting beyond the level, or else getting there.
    """
    if gain < 0.5:
        return 1.0
    z, length = math.sqrt(2 * gain), 2 * math.log(n / _MARGIN - 1)
    crossings = length * z * math.exp(-gain) / math.sqrt(2 * math.pi)
    at_first = math.erfc(z / math.sqrt(2))
    return at_first - (1 - at_first) * math.expm1(-crossings)
