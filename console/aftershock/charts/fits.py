"""Charts of fitted laws against the data."""

from collections.abc import Callable

import numpy as np

from aftershock.analysis.magnitude import LAW_NAMES, Magnitudes
from aftershock.analysis.omori import Omori
from aftershock.analysis.scope import Scope
from aftershock.base import text
from aftershock.base.arrays import Floats
from aftershock.base.phrase import say
from aftershock.charts.chart import Axis, Chart, Series
from aftershock.charts.events import time_axis
from aftershock.data.catalog import Event
from aftershock.models.completeness import Threshold
from aftershock.models.omori import OmoriFit

_BIN = 0.1
_LARGE_AFTERSHOCKS = 20


def magnitude_frequency(step: Magnitudes) -> Chart:
    """The curve is the law as the catalog would see it, so it bends where the threshold once stood higher."""
    steps = np.floor(step.observed / _BIN + 1e-6).astype(int)
    first = int(steps.min(initial=round(step.threshold.mc / _BIN)))
    each = np.bincount(steps - first, minlength=1).astype(float)
    bins, above = _BIN * np.arange(first, first + len(each), dtype=np.float64), each[::-1].cumsum()[::-1]
    series = [Series("rings", bins, each, say("in each bin")), Series("dots", bins, above, say("cumulative"))]
    fit, half = step.fits[step.chosen], step.threshold.delta_m / 2
    levels, counts = np.unique(step.lowers, return_counts=True)

    def fitted(magnitudes: Floats) -> Floats:
        if isinstance(fit, str):
            return np.full(len(magnitudes), np.nan)
        shares = [fit.law.share(np.maximum(magnitudes - half, level), level) for level in levels]
        return np.asarray(counts @ np.array(shares))

    if not isinstance(fit, str):
        curve = np.linspace(step.threshold.mc, bins[-1] + 0.3, 80)
        series.insert(0, Series("line", curve, fitted(curve), LAW_NAMES[step.chosen]))

    def read(low: float, high: float) -> str:
        index = int(np.abs(bins - (low + high) / 2).argmin())
        model = float(fitted(bins[index : index + 1])[0])
        law = f"  fitted {text.significant(model)}" if bins[index] > step.threshold.mc - 1e-6 and model >= 0 else ""
        return f"M{bins[index]:.1f}  in the bin {each[index]:.0f}  this or more {above[index]:.0f}{law}"

    x = Axis(say("magnitude"), bins[0] - 0.15, max(bins[-1], step.threshold.mc) + 0.35)
    y = Axis(say("events"), 0.6, 1.6 * max(above[0], 5), log=True)
    return Chart(say("Number of events"), x, y, tuple(series), ((step.threshold.mc, "Mc"),), read=read)


def nearest_large(scope: Scope, axis: Axis, day: float) -> Event | None:
    """Of the largest aftershocks, the largest next to `day` on the axis, or else the nearest."""
    first = int(np.searchsorted(scope.times, 0, side="right"))
    count = min(_LARGE_AFTERSHOCKS, len(scope.times) - first)
    if not count:
        return None
    large = first + np.argpartition(-scope.magnitudes[first:], count - 1)[:count]
    gaps = np.abs(axis.fraction(scope.times[large]) - axis.fraction(day))
    close = large[gaps <= max(float(gaps.min()), 0.012)]
    return scope.catalog.event(int(close[scope.magnitudes[close].argmax()]))


def samples(axis: Axis, starts: Floats, count: int = 240) -> Floats:
    """Times across an axis, and close after each of `starts`, where a curve turns fastest."""
    even = np.array([axis.value(fraction) for fraction in np.linspace(0, 1, count)])
    lags = (axis.high - axis.low) * np.r_[0, np.geomspace(1e-6, 0.02, 12)]
    return np.unique(np.clip(np.r_[even, (starts[:, None] + lags).ravel()], axis.low, axis.high))


def cumulative(
    scope: Scope,
    times: Floats,
    threshold: Threshold,
    fitted: Callable[[Floats], Floats],
    marks: tuple[tuple[float, str], ...] = (),
    log: bool = False,
) -> Chart:
    """The running count of the fitted events, against any model's."""
    x = time_axis(scope, threshold.start, threshold.end, log)
    grid = samples(x, np.array([0.0, *(day for day, _ in marks)]))
    curve = fitted(grid)
    seen = np.searchsorted(times, grid, side="right").astype(float)
    series = (Series("line", grid, curve, say("fitted")), Series("trace", grid, seen, say("observed")))

    def read(low: float, high: float) -> str:
        count, model = int(np.searchsorted(times, high, side="right")), float(np.interp(high, grid, curve))
        words = f"{scope.clock.show_day(high, '%m-%d %H:%M')}  observed {count}  fitted {model:.0f}"
        return words + _beside(scope, x, (low + high) / 2)

    y = Axis.over(say("events"), np.r_[0, 1.08 * curve, 1.08 * len(times)], whole=True)
    return Chart(say("Cumulative events"), x, y, series, marks, read=read)


def _beside(scope: Scope, axis: Axis, day: float) -> str:
    event = nearest_large(scope, axis, day)
    return f"  near M{text.magnitude(event.magnitude)} {scope.clock.show(event.time, '%m-%d %H:%M')}" if event else ""


def _pick_marks(fit: OmoriFit) -> tuple[tuple[float, str], ...]:
    return tuple((float(start), f"S{index}") for index, start in enumerate(fit.data.starts) if index)


def omori_cumulative(step: Omori, scope: Scope, log: bool = False) -> Chart:
    fit = step.fit
    return cumulative(scope, fit.data.times, fit.data.threshold, fit.cumulative, _pick_marks(fit), log)


def omori_rate(step: Omori, scope: Scope) -> Chart:
    """Observed rates are scaled up for the events that a raised threshold left out."""
    fit, threshold = step.fit, step.fit.data.threshold
    x = time_axis(scope, threshold.start, threshold.end, log=True)
    edges = np.geomspace(x.low, x.high, int(np.clip(np.sqrt(len(fit.data.times)), 5, 24)) + 1)
    weights = 10 ** (fit.theta[-1] * (threshold.at(fit.data.times) - threshold.mc))
    rates = np.histogram(fit.data.times, edges, weights=weights)[0] / np.diff(edges)
    grid = samples(x, fit.data.starts)
    curve = fit.rate(grid)
    series = (
        Series("line", grid, curve, say("fitted")),
        Series("dots", np.sqrt(edges[:-1] * edges[1:]), rates, say("observed")),
    )

    def read(low: float, high: float) -> str:
        day = float(np.sqrt(low * high))
        seen = text.significant(rates[min(int(np.searchsorted(edges, day)), len(rates)) - 1])
        model = text.significant(float(fit.rate(np.array([day]))[0]))
        return f"day {text.significant(day)}  observed {seen}  fitted {model}" + _beside(scope, x, day)

    title = say("Events a day, M≥{}", text.magnitude(threshold.mc))
    return Chart(
        title, x, Axis.over(say("events a day"), np.r_[rates, curve], True), series, _pick_marks(fit), read=read
    )
