"""Maps from the space-time model: the forecast, the background rate, and epicentres with the faults."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import polars as pl

from aftershock.analysis.spacetime.atlas import Atlas
from aftershock.analysis.spacetime.outlook import Grid
from aftershock.analysis.spacetime.ruptures import Matched
from aftershock.analysis.spacetime.settings import PlaceChoice
from aftershock.analysis.spacetime.survey import Survey
from aftershock.base import text
from aftershock.base.arrays import Floats
from aftershock.base.phrase import say
from aftershock.charts import events, shading
from aftershock.charts.chart import Axis, Chart, Series, Shades
from aftershock.data.faults import KM_A_DEGREE
from aftershock.data.geography import show_point
from aftershock.data.overlay import Overlay

_BULK = 0.015  # the share of the forecast that a close view may leave out on each side
_ZOOM_CELLS = 8
_YEAR = 365.25


def at_least(level: float, unit: str = "") -> str:
    return f"≥{level:g}{unit}"


def _point(latitude: float, longitude: float) -> str:
    return show_point((latitude, (longitude + 180) % 360 - 180))


def _base(atlas: Atlas, overlay: Overlay | None, close: bool = False) -> Chart:
    """The epicentre map, with the named places, and with longitudes that run on as the model's do."""
    survey = atlas.survey()
    named = [choice for choice in map(PlaceChoice.of, atlas.pipeline.settings.near) if choice.point]
    places = [(each.point[1], each.point[0], each.name[:24]) for each in named if each.point]
    overlay = Overlay(overlay.lines if overlay else [], [*(overlay.places if overlay else []), *places])
    chart = events.epicentres(survey.scope, overlay, close)
    turn = 360 * round((survey.frame.longitude - (chart.x.low + chart.x.high) / 2) / 360)
    return replace(
        chart,
        x=replace(chart.x, low=chart.x.low + turn, high=chart.x.high + turn),
        series=tuple(replace(series, x=series.x + turn) for series in chart.series),
        notes=tuple((x + turn, y, name) for x, y, name in chart.notes),
    )


def _outlines(survey: Survey, faults: tuple[Matched, ...]) -> tuple[Series, ...]:
    """The edges that no two panels share, seen from above."""
    lines = []
    for fault in faults:
        starts, ends = fault.panels.reshape(-1, 3), np.roll(fault.panels, -1, axis=1).reshape(-1, 3)
        middles, lengths = (starts + ends) / 2, np.linalg.norm(ends - starts, axis=1)
        for start, end, middle, length in zip(starts, ends, middles, lengths, strict=True):
            if np.count_nonzero(np.abs(middles - middle).max(axis=1) < 0.15 * length) < 2:
                lines += [start[:2], end[:2], np.full(2, np.nan)]
    if not lines:
        return ()
    latitudes, longitudes = survey.frame.locate(*(np.array(lines).T / KM_A_DEGREE))
    return (Series("line", longitudes, latitudes, say("fault")),)


def epicentres(atlas: Atlas, overlay: Overlay | None, whole: bool = False) -> Chart:
    survey, chart = atlas.survey(), _base(atlas, overlay, not whole)
    scope, outlines = survey.scope, _outlines(survey, atlas.faults())
    shown = scope.catalog.keep(pl.col("time") >= scope.clock.origin, "")

    def probe(box: shading.Box) -> str:
        east = (pl.col("longitude") - box[0]) % 360
        here = shown.keep((east < box[1] - box[0]) & pl.col("latitude").is_between(*box[2:], closed="left"), "")
        found = (
            f"{text.plural(len(here), 'event')}, largest {scope.describe(here.largest())}" if len(here) else "no events"
        )
        return f"{_point((box[2] + box[3]) / 2, (box[0] + box[1]) / 2)}  {found}"

    x = np.concatenate([[chart.x.low, chart.x.high], *(each.x for each in outlines)])
    y = np.concatenate([[chart.y.low, chart.y.high], *(each.y for each in outlines)])
    under = [series for series in chart.series if series.kind not in ("rings", "star")]
    over = [series for series in chart.series if series.kind in ("rings", "star")]
    across, up = replace(Axis.over(chart.x.label, x, pad=0), name=chart.x.name), Axis.over(chart.y.label, y, pad=0)
    return replace(chart, x=across, y=up, series=(*under, *outlines, *over), probe=probe)


def _shaded(
    atlas: Atlas,
    overlay: Overlay | None,
    title: str,
    shades: Shades,
    weights: Floats | None,
    word: Callable[[int, int], str],
    printed: bool,
) -> Chart:
    """Close on the bulk of `weights`, if any. Only a `printed` map has room for the faults and the larger events."""
    survey, chart = atlas.survey(), _base(atlas, overlay)
    kinds = ("outline", "guide", "rings", "star") if printed else ("outline", "guide", "star")
    series = [each for each in chart.series if each.kind in kinds]
    series[-1:-1] = _outlines(survey, atlas.faults()) if printed else ()
    if survey.scope.zone is None:
        latitudes, longitudes = survey.frame.locate(survey.history.region.x, survey.history.region.y)
        series.insert(0, Series("guide", np.resize(longitudes, 5), np.resize(latitudes, 5), say("zone")))

    def axis(old: Axis, edges: Floats, along: int) -> Axis:
        if weights is None:
            return replace(old, low=float(edges[0]), high=float(edges[-1]))
        sums = np.r_[0, np.cumsum(np.nansum(weights, axis=along))]
        low, high = np.interp([_BULK, 1 - _BULK], sums / sums[-1], edges)
        room = max(0.08 * (high - low), 1.5 * (edges[1] - edges[0]))
        return replace(old, low=float(low - room), high=float(high + room))

    def probe(box: shading.Box) -> str:
        if (cell := shading.strongest(shades, box)) is None:
            return f"{_point((box[2] + box[3]) / 2, (box[0] + box[1]) / 2)}  outside the zone"
        middle = (float(edges[at : at + 2].mean()) for edges, at in zip((shades.y, shades.x), cell, strict=True))
        return f"{_point(*middle)}  {word(*cell)}"

    x, y = axis(chart.x, shades.x, 0), axis(chart.y, shades.y, 1)
    return Chart(title, x, y, tuple(series), notes=chart.notes, aspect=survey.frame.aspect, shades=shades, probe=probe)


def _edges(survey: Survey, grid: Grid) -> tuple[Floats, Floats]:
    latitudes, longitudes = survey.frame.locate(grid.x, grid.y)
    return longitudes, latitudes


def forecast(atlas: Atlas, overlay: Overlay | None, zoomed: bool = False, printed: bool = False) -> Chart:
    """A sequence is shown close, and a region whole. `zoomed` shows a sequence's zone, or a region's peak."""
    outlook, grid, (expected, chance) = atlas.outlook(), atlas.grid(), atlas.cells()
    levels = shading.ladder(100 * float(np.nanmax(chance)))
    labels, heading = tuple(at_least(level, "%") for level in levels), (say("In a cell"), say("of {:g} km", grid.side))
    shades = Shades(*_edges(atlas.survey(), grid), 100 * chance, levels, labels, heading)

    def word(row: int, column: int) -> str:
        own = float(chance[row, column])
        percent = "<0.01%" if own < 1e-4 else f"{100 * own:.1g}%" if own < 0.01 else text.percent(own)
        count = "<0.0001" if expected[row, column] < 1e-4 else text.significant(expected[row, column], 2)
        return f"chance {percent}, expected {count} in this {grid.side:g} km cell"

    title = say("Chance of {}", outlook.subject)
    weights = None if zoomed else expected
    if atlas.survey().scope.mainshock is None:
        away = np.abs(np.indices(chance.shape).T - np.unravel_index(np.nanargmax(chance), chance.shape)).T
        weights = np.where(away.max(axis=0) <= _ZOOM_CELLS, 1.0, 0.0) if zoomed else None
    return _shaded(atlas, overlay, title, shades, weights, word, printed)


def background(atlas: Atlas, overlay: Overlay | None, printed: bool = False) -> Chart:
    step, grid = atlas.fit(), atlas.grid()
    rates = step.fit.background.at(*grid.centres, atlas.pipeline.check).reshape(grid.inside.shape)
    rates = np.where(grid.inside, rates * _YEAR * 1000 / KM_A_DEGREE**2, np.nan)
    levels = shading.ladder(max(float(np.nanmax(rates)), 1e-12))
    heading = (say("A year in"), say("1000 sq km"))
    shades = Shades(*_edges(step.survey, grid), rates, levels, tuple(map(at_least, levels)), heading)
    if not len(step.fit.background.rates):  # it is even, and takes the lightest shade
        level = float(f"{np.nanmax(rates):.2g}")
        shades = replace(shades, levels=(0.0,), labels=(f"{level:g}",))

    def word(row: int, column: int) -> str:
        rate = "<0.00001" if rates[row, column] < 1e-5 else text.significant(rates[row, column], 2)
        return f"{rate} a year in 1000 sq km"

    title = say("Background rate of M≥{}", text.magnitude(step.survey.threshold.mc))
    return _shaded(atlas, overlay, title, shades, None, word, printed)
