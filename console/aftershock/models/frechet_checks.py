"""Does the Frechet law fit? Every check allows for censoring.

A day holds 1,440 intervals, and so many reject any law for faults too small to matter. So a check fails only if
the departure is both significant and large.
"""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from scipy.special import chdtrc, gammainc, gammaincc, kolmogorov, ndtr

from aftershock.base.arrays import Floats
from aftershock.models.frechet import FrechetFit

Verdict: TypeAlias = Literal["good", "doubtful", "poor"]
_TAILS = (10, 40)
_RECENT = (10, 30, 100, 300)
_BLOCKS = 12
# Fitting the law shrinks the Kolmogorov-Smirnov distance: its 5% point falls from 1.36 to 0.87 for an extreme-value
# law and to 1.09 for an exponential one, which is what heavy censoring leaves (Stephens 1974, 1977).
_REFITTED = 1.36 / 1.09


@dataclass(frozen=True)
class Check:
    """`size` measures the departure, and `matters` is the size from which it can spoil a forecast."""

    p_value: float
    size: float
    matters: float

    @property
    def verdict(self) -> Verdict:
        if self.p_value < 0.002 and abs(self.size) >= self.matters:
            return "poor"
        return "doubtful" if self.p_value < 0.02 and abs(self.size) >= self.matters / 2 else "good"


@dataclass(frozen=True)
class Goodness:
    """The size of each check is:

    - `shape`: the Kolmogorov-Smirnov distance of the amplitudes from the law;
    - `decay`: by what share the counts of large intervals miss the fit, over blocks of time, beyond chance;
    - `serial`: the correlation of neighbouring intervals, which a long coda raises;
    - `tail`: ln of the largest amplitudes' own m over the fitted m, so positive if they fall off faster;
    - `recent`: ln of the count of large intervals lately over the fitted count.
    """

    shape: Check
    decay: Check
    serial: Check
    tail: Check
    recent: Check

    @property
    def verdict(self) -> Verdict:
        found = {check.verdict for check in vars(self).values()}
        return "poor" if "poor" in found else "doubtful" if "doubtful" in found else "good"


def check_fit(fit: FrechetFit, ceiling: float = math.inf) -> Goodness:
    """`ceiling` is the amplitude at which the record clips."""
    data = fit.data
    levels = np.clip(fit.quantile(data.times, 0.6), data.floor, max(0.99 * ceiling, data.floor))
    large = ((data.amplitudes > levels) | data.clipped).astype(float)
    chances = fit.chance(data.times, levels).clip(1e-9, 1 - 1e-9)
    return Goodness(
        _shape(fit, ceiling), _decay(large, chances), _serial(fit, large, chances), _tail(fit), _recent(large, chances)
    )


def _shape(fit: FrechetFit, ceiling: float) -> Check:
    data = fit.data
    times, amplitudes = data.times[data.exact], data.amplitudes[data.exact]
    top = fit.chance(times, ceiling)
    room = (fit.chance(times, data.floor) - top).clip(min=1e-300)
    shares = np.sort(((fit.chance(times, amplitudes) - top) / room).clip(0, 1))
    count = len(shares)
    distance = float(np.abs(shares - (np.arange(count) + 0.5) / count).max()) + 0.5 / count
    return Check(float(kolmogorov(_REFITTED * distance * math.sqrt(count))), distance, 0.08)


def _decay(large: Floats, chances: Floats) -> Check:
    """Blocks lengthen with time, as the law slows; each is expected to hold at least three large intervals."""
    total = np.cumsum(chances)
    count = min(_BLOCKS, int(math.sqrt(total[-1] / 3)) + 1)
    if count < 3:
        return Check(1.0, 0.0, 0.25)
    heads = np.unique(np.searchsorted(total, total[-1] * (np.arange(count) / count) ** 1.7))
    excess, expected = np.add.reduceat(large - chances, heads), np.add.reduceat(chances, heads)
    variance = np.add.reduceat(chances * (1 - chances), heads)
    size = math.sqrt(max(float(((excess**2 - variance) / expected).sum()), 0) / total[-1])
    return Check(float(chdtrc(max(len(heads) - 1, 1), (excess**2 / variance).sum())), size, 0.25)


def _serial(fit: FrechetFit, large: Floats, chances: Floats) -> Check:
    beside = np.diff(fit.data.times) < 1.5 * fit.data.length
    residuals, variance = large - chances, chances * (1 - chances)
    pairs = (variance[1:] * variance[:-1])[beside]
    if pairs.sum() < 0.3:
        return Check(1.0, 0.0, 0.3)
    product = float((residuals[1:] * residuals[:-1])[beside].sum())
    return Check(float(ndtr(-product / math.sqrt(pairs.sum()))), min(product / float(np.sqrt(pairs).sum()), 1), 0.3)


def _tail(fit: FrechetFit) -> Check:
    """Above a high level, -ln of the chance of going on as far as each amplitude did is a unit exponential."""
    data, found = fit.data, []
    ranked = np.sort(data.amplitudes[data.exact])[::-1]
    for count in (count for count in _TAILS if count < len(ranked) and ranked[count] < ranked[0]):
        over = (data.amplitudes > ranked[count]) & ~data.quiet
        times, ends = data.times[over], int(np.count_nonzero(over & data.exact))
        chances = [fit.chance(times, level).clip(min=1e-300) for level in (ranked[count], data.amplitudes[over])]
        total = max(float(np.log(chances[0] / chances[1]).sum()), 1e-9)
        p_value = 2 * min(gammainc(ends, total), gammaincc(ends, total))
        found.append(Check(min(float(p_value), 1), math.log(ends / total), math.log(1.5)))
    return min(found, key=lambda check: check.p_value, default=Check(1.0, 0.0, math.log(1.5)))


def _recent(large: Floats, chances: Floats) -> Check:
    """By the binomial likelihood ratio, in the span where it is largest."""
    found = []
    for span in (span for span in _RECENT if 2 * span <= len(large)):
        seen, fitted = float(large[-span:].mean()), float(chances[-span:].mean())
        pairs = ((seen, fitted), (1 - seen, 1 - fitted))
        deviance = 2 * span * sum(share * math.log(share / chance) for share, chance in pairs if share)
        p_value = min(len(_RECENT) * float(chdtrc(1, max(deviance, 0))), 1)
        found.append(Check(p_value, math.log(max(seen, 0.5 / span) / fitted), math.log(1.6)))
    return min(found, key=lambda check: check.p_value, default=Check(1.0, 0.0, math.log(1.6)))
