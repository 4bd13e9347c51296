"""Turn the steps' results into the reports that the API returns and the commands print."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, replace
from typing import Any

from aftershock.analysis import members
from aftershock.analysis.etas import BRANCHING_DAYS
from aftershock.analysis.pipeline import Pipeline
from aftershock.analysis.reports import CatalogReport, EventReport, FitReport, ForecastReport, ResidualsReport
from aftershock.analysis.settings import Settings
from aftershock.base import options
from aftershock.base.clock import Clock
from aftershock.base.errors import Notice
from aftershock.data import selection
from aftershock.data.catalog import Catalog, Event
from aftershock.models.completeness import Threshold
from aftershock.models.estimate import Estimate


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
        clock = Clock(whole.dated, whole.zone, catalog.largest().time)
        return catalog, clock, (*whole.notices, *catalog.mixed_magnitudes())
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
        catalog.readings,
        dict(catalog.examples),
        warnings(notices),
    )


def _fit_report(
    model: str,
    n: int,
    threshold: Threshold,
    parameters: Mapping[str, Estimate],
    scores: tuple[float, float] | None,
    seconds: float,
    method: str,
    details: dict[str, Any],
    notices: Iterable[Notice],
) -> FitReport:
    log_likelihood, aic = scores or (None, None)
    period = (threshold.mc, threshold.start, threshold.end)
    return FitReport(
        model, n, *period, dict(parameters), log_likelihood, aic, seconds, str(method), details, warnings(notices)
    )


def magnitude_report(pipeline: Pipeline) -> FitReport:
    step = pipeline.magnitudes()
    fit, seconds, notices = step.fit, step.seconds[step.chosen], pipeline.notices(step.notices())
    details = {
        "upper": fit.law.upper if step.chosen == "truncated" else None,
        "b_positive": step.b_positive and asdict(step.b_positive),
        "aic": {law: None if isinstance(other, str) else other.aic for law, other in step.fits.items()},
    }
    method = f"maximum likelihood above {'an automatic' if pipeline.period().automatic else 'a fixed'} threshold"
    scores = (fit.log_likelihood, fit.aic)
    return _fit_report(step.chosen, fit.n, step.threshold, fit.parameters, scores, seconds, method, details, notices)


def omori_report(pipeline: Pipeline) -> FitReport:
    step, clock = pipeline.omori(), pipeline.scope().clock
    fit, data, notices = step.fit, step.fit.data, pipeline.notices(step.notices)
    details = {"secondary": [asdict(event_report(event, clock)) for event in step.picks], "single_aic": step.single.aic}
    found = (fit.parameters, (fit.log_likelihood, fit.aic), step.seconds, step.method)
    return _fit_report("omori", len(data.times), data.threshold, *found, details, notices)


def etas_report(pipeline: Pipeline, compare: bool = False) -> FitReport:
    step = pipeline.etas()
    fit, notices = step.fit, pipeline.notices(step.notices)
    details: dict[str, Any] = {"branching_ratio": {"value": step.branching, "days": BRANCHING_DAYS, "cap": step.cap}}
    if compare:
        details["comparison"] = [asdict(rival) | {"aic": rival.aic} for rival in pipeline.rivals()]
    found = (fit.parameters, (fit.log_likelihood, fit.aic), step.seconds, step.method)
    return _fit_report("etas", fit.data.n, fit.data.threshold, *found, details, notices)


def bayes_report(pipeline: Pipeline) -> FitReport:
    step = pipeline.bayes()
    fit, answer, threshold = step.fit, step.answer, pipeline.period().threshold
    found = (fit.parameters, None, step.seconds, answer.method, {"prior": asdict(fit.regime)})
    return replace(_fit_report("bayes", fit.n, threshold, *found, pipeline.notices(answer.notices)), mc=answer.mc)


def negbin_report(pipeline: Pipeline) -> FitReport:
    step, issue = pipeline.negbin(), pipeline.scope().issue
    laws = {days: step.largest(issue, days) for days in pipeline.settings.days}
    largest = [
        {"days": days} | {f"q{level}": law.quantile(level / 100) for level in (10, 25, 50, 75, 90)}
        for days, law in laws.items()
    ]
    found = (step.fit.parameters, None, step.seconds, step.answer.method, {"largest": largest})
    return _fit_report("negbin", step.fit.n, step.fit.counted, *found, pipeline.notices(step.answer.notices))


MODEL_REPORTS: dict[str, Callable[[Pipeline], FitReport]] = {
    "omori": omori_report,
    "bayes": bayes_report,
    "negbin": negbin_report,
    "etas": etas_report,
}


def residuals_report(pipeline: Pipeline) -> ResidualsReport:
    diagnosis, clock = pipeline.diagnosis(), pipeline.scope().clock
    found, change = diagnosis.residuals, diagnosis.residuals.change

    def dated(**taus: float) -> dict[str, Any]:
        days = {name: diagnosis.day(tau) for name, tau in taus.items()}
        return {name: clock.utc(clock.instant(day)) for name, day in days.items()} | {
            f"{name}_day": day for name, day in days.items()
        }

    spells = [
        {"kind": "quiet" if spell.quiet else "active", "xi": spell.extreme, "ongoing": spell.ongoing}
        | dated(start=spell.start, end=spell.end, peak=spell.peak)
        for spell in found.spells
    ]
    return ResidualsReport(
        diagnosis.title.lower(),
        found.n,
        found.passed,
        found.verdict,
        {name: {"p_value": check.p_value, "verdict": check.verdict} for name, check in found.checks.items()},
        tuple(spells),
        asdict(change) | {"preferred": change.preferred} | dated(time=change.tau) if change else None,
        asdict(diagnosis.table)
        | {"h": pipeline.settings.xi_window, "magnitude": diagnosis.magnitude, "lead": diagnosis.lead},
        warnings(pipeline.notices(diagnosis.notices())),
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
        members.report(pipeline) if settings.model == "ensemble" else (),
    )
