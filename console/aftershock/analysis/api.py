"""The Python API's one class."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any, Self

from aftershock.analysis.pipeline import Pipeline
from aftershock.analysis.reports import CatalogReport, EventReport, FitReport, ForecastReport
from aftershock.analysis.settings import Settings
from aftershock.base import options
from aftershock.base.clock import Clock
from aftershock.base.errors import Notice
from aftershock.data import selection
from aftershock.data.catalog import Catalog, Event


class Analysis:
    """A catalog under one set of settings. Each result is computed when first asked for, and then kept.

    Every method raises `AftershockError` if the catalog and the settings allow no answer.
    """

    def __init__(self, catalog: Catalog, settings: Settings | None = None) -> None:
        self._pipeline = Pipeline(catalog, settings or Settings())

    @property
    def settings(self) -> Settings:
        return self._pipeline.settings

    def change(self, **settings: Any) -> Self:
        """A new analysis with these settings changed. It reuses the results that they do not affect."""
        changed = type(self)(self._pipeline.catalog)
        changed._pipeline = replace(self._pipeline, settings=replace(self.settings, **settings))
        return changed

    def catalog(self) -> CatalogReport:
        """What was read and what was skipped: the whole catalog, unless the settings select from it."""
        return catalog_report(self._pipeline)

    def fit_magnitude(self) -> FitReport:
        return magnitude_report(self._pipeline)

    def fit_omori(self) -> FitReport:
        return omori_report(self._pipeline)

    def forecast(self) -> ForecastReport:
        return forecast_report(self._pipeline)


def pipeline_of(analysis: Analysis) -> Pipeline:
    return analysis._pipeline


def warnings(notices: Iterable[Notice]) -> tuple[str, ...]:
    return tuple(map(str, notices))


def event_report(event: Event, clock: Clock) -> EventReport:
    place = (event.latitude, event.longitude, event.depth)
    return EventReport(clock.utc(event.time), event.magnitude, *place, event.id, clock.days(event.time))


def listed(pipeline: Pipeline) -> tuple[Catalog, Clock, tuple[Notice, ...]]:
    """The events that `catalog` reports. A zone applies only if one, or a mainshock, is asked for."""
    settings, whole = pipeline.settings, pipeline.catalog
    groups = options.table(Settings)
    asked = {name for name in options.changes(settings) if groups[name].group in ("issue", "select")}
    if not asked:
        catalog = selection.without_placeholders(whole)
        return catalog, Clock(whole.dated, whole.zone, catalog.largest().time), whole.notices
    if not asked & {"mainshock", "radius", "center", "box", "polygon", "regional"}:
        pipeline = replace(pipeline, settings=replace(settings, radius="all"))
    scope = pipeline.scope()
    return scope.catalog, scope.clock, scope.notices


def catalog_report(pipeline: Pipeline) -> CatalogReport:
    catalog, clock, notices = listed(pipeline)
    first, last = catalog.event(0).time, catalog.event(-1).time
    return CatalogReport(
        len(catalog),
        dict(catalog.skipped),
        clock.utc(first),
        clock.utc(last),
        clock.days(first),
        clock.days(last),
        event_report(catalog.largest(), clock),
        warnings(notices),
    )


def magnitude_report(pipeline: Pipeline) -> FitReport:
    step = pipeline.magnitudes()
    fit, threshold = step.fit, step.threshold
    details = {
        "upper": fit.law.upper if step.chosen == "truncated" else None,
        "b_positive": step.b_positive and asdict(step.b_positive),
        "aic": {law: None if isinstance(other, str) else other.aic for law, other in step.fits.items()},
    }
    method = f"maximum likelihood above {'an automatic' if pipeline.period().automatic else 'a fixed'} threshold"
    return FitReport(
        step.chosen,
        fit.n,
        threshold.mc,
        threshold.start,
        threshold.end,
        fit.parameters,
        fit.log_likelihood,
        fit.aic,
        step.seconds[step.chosen],
        method,
        details,
        warnings(pipeline.notices(step.notices())),
    )


def omori_report(pipeline: Pipeline) -> FitReport:
    step, clock = pipeline.omori(), pipeline.scope().clock
    fit, threshold = step.fit, step.fit.data.threshold
    return FitReport(
        "omori",
        len(fit.data.times),
        threshold.mc,
        threshold.start,
        threshold.end,
        fit.parameters,
        fit.log_likelihood,
        fit.aic,
        step.seconds,
        step.method,
        {"secondary": [asdict(event_report(event, clock)) for event in step.picks], "single_aic": step.single.aic},
        warnings(pipeline.notices(step.notices)),
    )


def forecast_report(pipeline: Pipeline) -> ForecastReport:
    outlook, scope, settings = pipeline.outlook(), pipeline.scope(), pipeline.settings
    answer, clock, day = outlook.answer, scope.clock, outlook.falls_below
    falls_below = {
        "magnitude": settings.curve_magnitude,
        "days": settings.curve_days,
        "probability": settings.level / 100,
        "time": None if day is None else clock.utc(clock.instant(day)),
        "day": day,
    }
    return ForecastReport(
        answer.model,
        clock.utc(scope.issued),
        scope.issue,
        event_report(scope.mainshock, clock) if scope.mainshock else None,
        answer.mc,
        answer.method,
        outlook.rows,
        outlook.table(answer.pure) if answer.pure else None,
        falls_below,
        scope.catalog.exercise,
        warnings(pipeline.forecast_notices()),
    )
