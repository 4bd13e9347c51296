"""The figures that a bulletin can carry, by name."""

from collections.abc import Callable
from pathlib import Path

from aftershock.analysis.pipeline import Pipeline
from aftershock.base.errors import AftershockError
from aftershock.bulletin.layout import Layout
from aftershock.charts import events, fits, outlook
from aftershock.charts.chart import Chart
from aftershock.data.overlay import Overlay, read_overlay

_ON_PAGE_ONE = 2


def overlay_of(layout: Layout) -> Overlay | None:
    return read_overlay(Path(layout.overlay).expanduser()) if layout.overlay else None


def figure(name: str, pipeline: Pipeline, layout: Layout) -> Chart:
    scope = pipeline.scope()
    makers: dict[str, Callable[[], Chart]] = {
        "map": lambda: events.epicentres(scope, overlay_of(layout)),
        "timeline": lambda: events.magnitude_time(scope),
        "probability": lambda: outlook.probability(pipeline.outlook()),
        "daily": lambda: outlook.daily_count(pipeline.outlook()),
        "frequency": lambda: fits.magnitude_frequency(pipeline.magnitudes()),
        "cumulative": lambda: fits.omori_cumulative(pipeline.omori(), scope),
        "rate": lambda: fits.omori_rate(pipeline.omori(), scope),
    }
    try:
        return makers[name]()
    except AftershockError as error:
        raise AftershockError(f"The figure '{name}' cannot be drawn. {error}") from None


def chosen_names(pipeline: Pipeline, layout: Layout) -> list[str]:
    """Those asked for, or else those that the data can fill."""
    if layout.figures:
        return [name for name in layout.figures if name != "none"]
    scope = pipeline.scope()
    names = ["map", "daily"] if scope.catalog.located else ["timeline", "daily"]
    if len(pipeline.period().sequence.admitted()[0]) >= 5:
        names += ["frequency", *(["cumulative", "rate"] if scope.mainshock else [])]
    return [*names, "probability"]


def chosen(pipeline: Pipeline, layout: Layout) -> tuple[tuple[Chart, ...], tuple[Chart, ...]]:
    """The figures for officials, and those for specialists."""
    charts = tuple(figure(name, pipeline, layout) for name in chosen_names(pipeline, layout))
    return charts[:_ON_PAGE_ONE], charts[_ON_PAGE_ONE:]
