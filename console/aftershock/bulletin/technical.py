"""The page for specialists: data, fits and every doubt."""

import contextlib
from collections.abc import Iterator

from aftershock.analysis import members, model_tables, tables
from aftershock.analysis.ensemble import CLUSTER_METHOD
from aftershock.analysis.pipeline import Pipeline
from aftershock.base import text
from aftershock.base.errors import AftershockError
from aftershock.base.phrase import joined, say
from aftershock.bulletin import figures
from aftershock.bulletin.content import Block, Facts, Figures, Heading, Table, Text
from aftershock.bulletin.layout import Layout
from aftershock.charts.chart import Chart


def technical_page(pipeline: Pipeline, layout: Layout, charts: tuple[Chart, ...]) -> Iterator[Block]:
    scope, outlook, notices = pipeline.scope(), pipeline.outlook(), list(figures.notices(pipeline, layout))
    last = scope.clock.show(scope.catalog.event(-1).time)
    yield Facts(
        (
            (
                say("Catalog"),
                say(
                    "{}: {} selected, the last at {}",
                    scope.catalog.name,
                    text.plural(len(scope.catalog), "event"),
                    last,
                ),
            ),
            (say("Left out"), tables.skipped(scope.catalog)),
            (say("Zone"), tables.zone(scope)),
            (say("Method"), outlook.answer.method),
            (say("Decline"), tables.falls_below(outlook)),
        )
    )
    with contextlib.suppress(AftershockError):  # the published model has done without this step
        magnitudes = pipeline.magnitudes()
        if not isinstance(magnitudes.fits["gr"], str):
            notices += magnitudes.notices()
            yield Heading(say("Magnitudes: {}", tables.fitted_events(len(magnitudes.lowers), magnitudes.threshold)))
            yield Table(tables.magnitude_laws(magnitudes))
            yield Text(
                joined([say("± is one standard error; brackets hold 95% intervals."), tables.b_check(magnitudes)]),
                "small",
            )
    if pure := outlook.answer.pure:
        yield Heading(say("Chances under the bounded law alone (not for publication)"))
        windows, grid = tables.forecast_grid(outlook.table(pure))
        cells = [[label, *(f"{row.probability:.3g}" for row in line)] for label, line in grid.items()]
        yield Table([["", *windows], *cells])
    with contextlib.suppress(AftershockError):
        yield from list(_FITS[outlook.answer.model](pipeline))
    yield from figures.account(pipeline, layout)
    yield Heading(say("Warnings and notes"))
    yield from (Text(words, "item") for words in dict.fromkeys(notice.text for notice in notices) or [say("None.")])
    if charts:
        yield Figures(charts, spare=not layout.figures)


def _omori(pipeline: Pipeline) -> Iterator[Block]:
    step = pipeline.omori()
    yield Heading(say("Omori law: {}", tables.fitted_events(len(step.fit.data.times), step.fit.data.threshold)))
    yield Table(tables.omori_terms(step, pipeline.scope()))
    yield Text(say("{}. {}", tables.omori_score(step), pipeline.diagnosis("omori").residuals.verdict), "small")


def _etas(pipeline: Pipeline) -> Iterator[Block]:
    step = pipeline.etas()
    yield Heading(say("ETAS: {}", tables.fitted_events(step.fit.data.n, step.fit.data.threshold)))
    yield Table(model_tables.parameters(step.fit.parameters))
    yield Text(say("{}. {}", model_tables.etas_score(step), pipeline.diagnosis("etas").residuals.verdict), "small")


def _bayes(pipeline: Pipeline) -> Iterator[Block]:
    fit = pipeline.bayes().fit
    yield Heading(say("Bayesian update: {}", text.plural(fit.n, "event")))
    yield Table(model_tables.beliefs(fit))


def _negbin(pipeline: Pipeline) -> Iterator[Block]:
    step = pipeline.negbin()
    yield Heading(say("Negative binomial: {}", tables.fitted_events(step.fit.n, step.fit.counted)))
    yield Table(model_tables.parameters(step.fit.parameters))
    yield Text(model_tables.largest(step, pipeline.scope().issue, pipeline.settings.curve_days), "small")


def _ensemble(pipeline: Pipeline) -> Iterator[Block]:
    fitted = tables.fitted_events(pipeline.ensemble().n, pipeline.period().threshold)
    yield Heading(say("Members of the ensemble: {}", fitted))
    yield Table(members.table(pipeline))
    yield Text(joined([CLUSTER_METHOD, *members.doubts(pipeline)]), "small")
    for model in ("omori", "etas"):
        if pipeline.ensemble().weight(model):
            yield from _FITS[model](pipeline)


_FITS = {"ensemble": _ensemble, "omori": _omori, "etas": _etas, "bayes": _bayes, "negbin": _negbin}
