"""Suggest which aftershocks started sequences of their own."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from aftershock.base.arrays import Floats
from aftershock.models import decay
from aftershock.models.omori import OmoriFit, OmoriSpec, fit_omori
from aftershock.models.omori_likelihood import OmoriData, split

_CANDIDATES = 40
_REFITS = 4
_MOST = 19
_FALSE_ALARM = 0.01


def suggest(
    data: OmoriData, spec: OmoriSpec, times: Floats, magnitudes: Floats, check: Callable[[], None] = lambda: None
) -> list[int]:
    """Indices into `times` of the picks, added one at a time while each pays for the search.

    The largest events are tried as terms that share c and p. A pick must raise log L by
    ln(tries / 0.01), so a plain Omori sequence gets one less than once in a hundred. The `tries` of a
    candidate are its rank r times the harmonic number: the largest events need the least evidence.
    `check` is called between fits and may raise to cancel.
    """
    usable = np.flatnonzero(times < data.threshold.end)
    candidates = usable[np.argsort(-magnitudes[usable], kind="stable")[:_CANDIDATES]].tolist()
    harmonic = sum(1 / rank for rank in range(1, len(candidates) + 1))
    price = {index: math.log(rank * harmonic / _FALSE_ALARM) for rank, index in enumerate(candidates, start=1)}

    def fit(picks: list[int]) -> OmoriFit:
        check()
        parents = spec.parents and (spec.parents[0], *magnitudes[picks].tolist())
        return fit_omori(replace(data, starts=np.r_[0.0, times[picks]]), OmoriSpec("shared", spec.standard, parents))

    picks: list[int] = []
    current = fit(picks)
    while len(picks) < _MOST:
        left = [index for index in candidates if times[index] not in times[picks]]
        left.sort(key=lambda index: price[index] - _quick_gain(current, float(times[index])))
        trials = {index: fit([*picks, index]) for index in left[:_REFITS]}
        profit = {
            index: trial.log_likelihood - current.log_likelihood - price[index] for index, trial in trials.items()
        }
        if max(profit.values(), default=0) <= 0:
            break
        picks.append(max(profit, key=profit.__getitem__))
        current = trials[picks[-1]]
    for index in picks[:-1]:  # an early pick may only have stood in for later ones
        without = fit([other for other in picks if other != index])
        if current.log_likelihood - without.log_likelihood < price[index]:
            picks.remove(index)
            current = without
    return sorted(picks)


def _quick_gain(fit: OmoriFit, start: float) -> float:
    """The gain in log L from moving the best share of the events to a new term, all shapes held."""
    _, c, p, b = split(fit.theta)
    threshold, times = fit.data.threshold, fit.data.times
    seen = 10 ** (-b * (threshold.levels - threshold.mc))
    exposure = decay.integral(start, c[0], p[0], threshold.edges[:-1], threshold.edges[1:]) @ seen
    later = times[times > start]
    ratio = (later - start + c[0]) ** -p[0] / exposure * len(times) / fit.rate(later)
    shares = np.geomspace(1e-3, 0.9, 16)
    gains = np.log1p(shares[:, None] * (ratio - 1)).sum(axis=1) + (len(times) - len(later)) * np.log1p(-shares)
    return float(gains.max())
