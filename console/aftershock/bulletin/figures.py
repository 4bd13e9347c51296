"""The figures that a bulletin can carry, by name."""

from collections.abc import Callable, Iterable
from pathlib import Path

from aftershock.analysis.pipeline import Pipeline
from aftershock.analysis.spacetime.settings import SPACE_FIGURES
from aftershock.base.errors import AftershockError, Notice
from aftershock.bulletin.content import Block
from aftershock.bulletin.layout import DIAGNOSTICS, Layout
from aftershock.charts import events, fits, models, outlook, residuals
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
        "etas": lambda: models.etas_cumulative(pipeline.etas(), scope),
        "intensity": lambda: models.etas_intensity(pipeline.etas(), scope),
        "fan": lambda: models.fan(pipeline.outlook()),
        "largest": lambda: models.largest(pipeline.negbin(), scope.issue, pipeline.settings.curve_days),
        "prior": lambda: models.belief("a", pipeline.bayes().fit.beliefs["a"]),
    }
    try:
        if name in SPACE_FIGURES:
            from aftershock.bulletin import maps  # slow to import, and seldom needed

            return maps.figure(name, pipeline, overlay_of(layout))
        return residuals.diagnostic(name, pipeline.diagnosis(), scope) if name in DIAGNOSTICS else makers[name]()
    except AftershockError as error:
        raise AftershockError(f"The figure '{name}' cannot be drawn. {error}") from None


def own_notices(pipeline: Pipeline, layout: Layout) -> tuple[Notice, ...]:
    """The doubts of the space-time model, if a figure comes from it."""
    if not {*layout.figures} & {*SPACE_FIGURES}:
        return ()
    from aftershock.bulletin import maps

    return maps.notices(pipeline, layout)


def notices(pipeline: Pipeline, layout: Layout) -> tuple[Notice, ...]:
    return pipeline.notices(pipeline.forecast_notices(), own_notices(pipeline, layout))


def account(pipeline: Pipeline, layout: Layout) -> Iterable[Block]:
    """What specialists are told of the space-time model, if a figure comes from it."""
    if not {*layout.figures} & {*SPACE_FIGURES}:
        return ()
    from aftershock.bulletin import maps

    return maps.account(pipeline, layout, overlay_of(layout))


def chosen_names(pipeline: Pipeline, layout: Layout) -> list[str]:
    """Those asked for, or else those that the data can fill."""
    if layout.figures:
        return [name for name in layout.figures if name != "none"]
    scope = pipeline.scope()
    names = ["map", "daily"] if scope.catalog.located else ["timeline", "daily"]
    own = {"omori": ["cumulative", "rate"], "etas": ["etas", "fan"], "bayes": ["prior"], "negbin": ["largest"]}
    model = pipeline.settings.model
    names += own.get(model) or (own["etas"] if pipeline.ensemble().weight("etas") else ["fan"])
    if len(pipeline.period().sequence.admitted()[0]) < 5:
        return [*(name for name in names if name not in ("cumulative", "rate", "etas")), "probability"]
    return [*names[:2], "frequency", *names[2:], "probability"]


def chosen(pipeline: Pipeline, layout: Layout) -> tuple[tuple[Chart, ...], tuple[Chart, ...]]:
    """The figures for officials, and those for specialists."""
    charts = tuple(figure(name, pipeline, layout) for name in chosen_names(pipeline, layout))
    return charts[:_ON_PAGE_ONE], charts[_ON_PAGE_ONE:]
