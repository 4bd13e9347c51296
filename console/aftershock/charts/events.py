"""Charts of the catalog itself: magnitudes in time, and epicentres."""

import math
from dataclasses import replace

import numpy as np
import polars as pl

from aftershock.analysis.scope import Scope
from aftershock.base import text
from aftershock.base.arrays import Floats
from aftershock.base.errors import AftershockError
from aftershock.base.phrase import say
from aftershock.charts.chart import Axis, Chart, Series
from aftershock.data.overlay import Overlay

_LARGE_EVENTS = 25
_MINUTE = 1 / 1440


def time_axis(scope: Scope, start: float, end: float, log: bool = False) -> Axis:
    label = say("days after the mainshock") if scope.mainshock else say("days after the first event")
    if log:
        low = max(start, min(_MINUTE, end / 100), end / 1e6, 1e-6)
        return Axis(label, low, max(end, 10 * low), log=True)
    return Axis(label, start, max(end, start + _MINUTE))


def _large(scope: Scope) -> float:
    """A whole or half magnitude that few events reach."""
    magnitudes = scope.magnitudes
    rank = max(len(magnitudes) - _LARGE_EVENTS, len(magnitudes) * 3 // 4)
    return math.ceil(2 * float(np.partition(magnitudes, rank)[rank]) - 1e-6) / 2


def magnitude_time(scope: Scope, log: bool = False) -> Chart:
    times, magnitudes, large = scope.times, scope.magnitudes, _large(scope)
    start = max(min(times[0], 0), -0.2 * scope.issue) - 0.02 * scope.issue
    x = time_axis(scope, start, scope.issue, log)
    shown = times >= x.low
    series = [
        Series("cloud", times[shown], magnitudes[shown], say("earthquakes")),
        Series("rings", times[magnitudes >= large], magnitudes[magnitudes >= large], f"M≥{large:g}"),
    ]
    if scope.mainshock and not log:
        series.append(Series("star", np.zeros(1), np.array([scope.mainshock.magnitude]), say("mainshock")))

    def read(low: float, high: float) -> str:
        first, last = np.searchsorted(times, [low, high])
        if first == last:
            return f"{scope.clock.show_day(low)}  no events"
        event = scope.catalog.event(int(first + magnitudes[first:last].argmax()))
        return f"{text.plural(int(last - first), 'event')}, largest {scope.describe(event)}"

    y = Axis.over(say("magnitude"), np.concatenate([each.y for each in series]), pad=0.06)
    return Chart(say("Magnitude against time"), x, y, tuple(series), read=read)


def degrees(value: float) -> str:
    return f"{round((value + 180) % 360 - 180, 5):g}"


def epicentres(scope: Scope, overlay: Overlay | None = None, close: bool = False) -> Chart:
    """The zone and what lies round it; or, if `close`, the bulk of the selected events."""
    chosen = scope.catalog.keep(pl.col("latitude").is_not_null(), "")
    if not len(chosen):
        raise AftershockError("The catalog has no locations, so there is no map.")
    middle = chosen.largest().longitude or 0.0

    def near(longitudes: Floats) -> Floats:
        return middle + (longitudes - middle + 180) % 360 - 180

    def cloud(events: pl.DataFrame) -> tuple[Floats, Floats]:
        return near(events["longitude"].to_numpy()), events["latitude"].to_numpy()

    large = _large(scope)
    after = chosen.events.filter(pl.col("time") >= scope.clock.origin)
    x, y = cloud(after if after.height else chosen.events)
    series = [Series("cloud", x, y, say("earthquakes"))]
    if scope.zone:
        outside = scope.known.events.filter(pl.col("time") >= scope.clock.origin, pl.col("latitude").is_not_null())
        outside = outside.filter(~scope.zone.contains(outside["latitude"].to_numpy(), outside["longitude"].to_numpy()))
        ring_y, ring_x = scope.zone.outline()
        ring_x = np.unwrap(ring_x, period=360)
        ring_x += 360 * round((middle - float(ring_x.mean())) / 360)
        series = [Series("faint", *cloud(outside)), Series("guide", ring_x, ring_y, say("zone")), *series]
    if close and len(x) > 20:
        x, y = np.quantile(x, [0.005, 0.995]), np.quantile(y, [0.005, 0.995])
    elif scope.zone:
        x, y = ring_x, ring_y
    series.append(Series("rings", *cloud(after.filter(pl.col("magnitude") >= large)), f"M≥{large:g}"))
    if scope.mainshock and (epicentre := scope.mainshock.epicentre):
        series.append(Series("star", near(np.array(epicentre[1:])), np.array(epicentre[:1]), say("mainshock")))
    notes: tuple[tuple[float, float, str], ...] = ()
    if overlay:
        series.insert(0, _outlines(overlay, middle))
        notes = tuple((float(near(np.array(lon))), lat, name) for lon, lat, name in overlay.places)
    across = replace(Axis.over(say("longitude, °E"), x), name=degrees)
    aspect = max(math.cos(math.radians(float(np.mean(y)))), 0.05)
    return Chart(
        say("Epicentres"), across, Axis.over(say("latitude, °N"), y), tuple(series), notes=notes, aspect=aspect
    )


def _outlines(overlay: Overlay, middle: float) -> Series:
    x, y = np.array(overlay.lines).reshape(-1, 2).T
    x = middle + (x - middle + 180) % 360 - 180
    x[np.flatnonzero(np.abs(np.diff(x)) > 180)] = np.nan  # where a line passes behind the globe
    return Series("outline", x, y)
