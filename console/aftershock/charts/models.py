"""Charts of the ETAS, Bayesian and negative-binomial models."""

from dataclasses import replace

import numpy as np

from aftershock.analysis.etas import Etas
from aftershock.analysis.negbin import Negbin
from aftershock.analysis.outlook import Outlook
from aftershock.analysis.scope import Scope
from aftershock.base import text
from aftershock.base.phrase import say
from aftershock.charts import fits
from aftershock.charts.chart import Axis, Chart, Series
from aftershock.charts.events import time_axis
from aftershock.models.belief import Belief

_PEAKS = 60


def etas_cumulative(step: Etas, scope: Scope, log: bool = False) -> Chart:
    chart = fits.cumulative(scope, step.fit.times, step.fit.data.threshold, step.fit.cumulative, log=log)
    return replace(chart, title=say("{} ({})", chart.title, "ETAS"))


def etas_intensity(step: Etas, scope: Scope, log: bool = False) -> Chart:
    data, threshold = step.fit.data, step.fit.data.threshold
    x = time_axis(scope, threshold.start, threshold.end, log)
    large = data.times[np.argsort(-data.magnitudes, kind="stable")[:_PEAKS]]
    grid = fits.samples(x, large)
    rates = step.fit.rate(grid)

    def read(low: float, high: float) -> str:
        peak = rates[(grid >= low) & (grid <= high)].max(initial=float(np.interp(low, grid, rates)))
        return f"{scope.clock.show_day(low)}  up to {text.significant(float(peak))} a day"

    y = Axis.over(say("events a day"), rates[grid > x.low], log=True)
    return Chart(
        say("ETAS intensity, M≥{} a day", text.magnitude(threshold.mc)), x, y, (Series("line", grid, rates),), read=read
    )


def fan(outlook: Outlook) -> Chart:
    """The running count from the issue time, by any model."""
    scope, size, forecaster = outlook.scope, outlook.settings.count_magnitude, outlook.answer.forecaster
    times = outlook.curve_times
    low, lower, median, upper, high = outlook.running_counts
    series = (
        Series("band", times, low, say("95% range"), high),
        Series("guide", np.r_[times, np.nan, times], np.r_[lower, np.nan, upper], say("50% range")),
        Series("line", times, median, say("median")),
    )

    def read(_: float, end: float) -> str:
        first, middle, last = forecaster.counts(scope.issue, min(max(end, scope.issue), times[-1]), size).quantiles(
            (0.025, 0.5, 0.975)
        )
        return f"by {scope.clock.show_day(end)}: {middle}, likely {first} to {last}"

    x, y = time_axis(scope, times[0], times[-1]), Axis.over(say("events"), np.r_[0, high], whole=True)
    return Chart(say("{}: M≥{:g} to come", outlook.answer.title, size), x, y, series, read=read)


def largest(step: Negbin, start: float, days: float) -> Chart:
    law = step.largest(start, days)
    grid = law.grid()
    density = law.density(grid)
    ends = [(end, f"{chance:.0%}") for chance in (0.5, 0.8) for end in law.interval(chance)]

    def read(low: float, high: float) -> str:
        size = (low + high) / 2
        return f"chance that the largest reaches M{size:.1f}: {text.percent(1 - float(law.cdf(np.array(size))))}"

    x, y = Axis(say("magnitude"), grid[0], grid[-1]), Axis.over(say("density"), np.r_[0, 1.15 * density])
    title = say("Largest aftershock in {} (negative binomial)", text.window(days))
    return Chart(title, x, y, (Series("line", grid, density),), tuple(ends), read=read)


def belief(name: str, belief: Belief) -> Chart:
    shown = np.maximum(belief.prior / belief.prior.max(), belief.posterior / belief.posterior.max()) > 0.01
    series = (
        Series("guide", belief.x, belief.prior, say("prior")),
        Series("line", belief.x, belief.posterior, say("posterior")),
    )

    def read(low: float, high: float) -> str:
        before, after = (np.interp((low + high) / 2, belief.x, curve) for curve in (belief.prior, belief.posterior))
        return f"{name} {(low + high) / 2:.2f}  prior density {before:.2f}  posterior {after:.2f}"

    x, y = Axis.over(name, belief.x[shown]), Axis.over(say("density"), np.r_[0, belief.prior, belief.posterior])
    return Chart(say("Bayesian {}, before and after the data", name), x, y, series, read=read)
