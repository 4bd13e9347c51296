"""Charts of the forecast against time."""

from dataclasses import replace

import numpy as np

from aftershock.analysis.outlook import Outlook
from aftershock.base import text
from aftershock.base.phrase import say
from aftershock.charts.chart import Axis, Chart, Series
from aftershock.charts.events import time_axis


def probability(outlook: Outlook) -> Chart:
    scope, settings, times = outlook.scope, outlook.settings, outlook.curve_times
    percents = 100 * outlook.chances
    x = time_axis(scope, times[0], times[-1])
    series = [Series("line", times, percents)]
    if settings.level < 1.2 * percents.max():
        series.insert(0, Series("guide", times[[0, -1]], np.full(2, settings.level), f"{settings.level:g}%"))
    day = outlook.falls_below
    marks = ((day, scope.clock.show_day(day, "%Y-%m-%d")),) if day and day > scope.issue else ()
    window = text.window(settings.curve_days)

    def read(low: float, high: float) -> str:
        chance = outlook.chance(low, settings.curve_days, settings.curve_magnitude)
        return f"from {scope.clock.show_day(low)}: {text.percent(chance)} in {window}"

    y = replace(Axis.over(say("chance"), np.r_[0, 1.2 * percents]), name=lambda value: f"{value:.6g}%")
    y = replace(y, high=min(y.high, 100))
    title = say("Chance of M≥{:g} in the following {}", settings.curve_magnitude, window)
    return Chart(title, x, y, tuple(series), marks, read=read)


def daily_count(outlook: Outlook) -> Chart:
    """The forecast, after the counts of the last whole days before the issue time."""
    scope, size, times = outlook.scope, outlook.settings.count_magnitude, outlook.curve_times
    expected, low95, high95 = outlook.daily_counts
    edges = scope.issue - np.arange(int(min(scope.issue, outlook.settings.horizon, 30)), -1, -1.0)
    edges = edges[-1:] if size < outlook.answer.mc - 0.25 else edges  # the catalog lacks most of them
    counts = np.array([scope.count(size, start, start + 1) for start in edges[:-1]], dtype=float)
    series = [Series("band", times, low95, say("95% range"), high95), Series("line", times, expected, say("expected"))]
    if len(counts):
        series.append(Series("dots", edges[:-1], counts, say("observed")))

    def read(low: float, high: float) -> str:
        if high <= scope.issue and len(counts):
            index = int(np.abs(edges[:-1] - (low + high) / 2).argmin())
            return f"in the day from {scope.clock.show_day(edges[index])}: {counts[index]:.0f} observed"
        start = max(low, scope.issue)
        day = outlook.answer.forecaster.counts(start, start + 1, size)
        mean, likely = text.significant(day.expected, 2), f"{day.quantile(0.025)} to {day.quantile(0.975)}"
        return f"in the day from {scope.clock.show_day(start)}: {mean} expected, likely {likely}"

    values = np.r_[expected, high95, counts]
    log = values.max() > 50
    y = Axis.over(say("events a day"), values if log else np.r_[0, values], log)
    x = time_axis(scope, edges[0] - 0.02 * (times[-1] - edges[0]), times[-1])
    return Chart(say("Events of M≥{:g} a day", size), x, y, tuple(series), ((scope.issue, say("issued")),), read=read)
