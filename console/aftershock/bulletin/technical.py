"""The page for specialists: data, fits and every doubt."""

import contextlib
from collections.abc import Iterator

from aftershock.analysis import tables
from aftershock.analysis.pipeline import Pipeline
from aftershock.base import text
from aftershock.base.errors import AftershockError
from aftershock.base.phrase import joined, say
from aftershock.bulletin.content import Block, Facts, Figures, Heading, Table, Text
from aftershock.charts.chart import Chart


def technical_page(pipeline: Pipeline, charts: tuple[Chart, ...]) -> Iterator[Block]:
    scope, outlook, notices = pipeline.scope(), pipeline.outlook(), list(pipeline.forecast_notices())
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
        omori = pipeline.omori()
        yield Heading(say("Omori law: {}", tables.fitted_events(len(omori.fit.data.times), omori.fit.data.threshold)))
        yield Table(tables.omori_terms(omori, scope))
        yield Text(say("{}. {}.", omori.method, tables.omori_score(omori)), "small")
    yield Heading(say("Warnings and notes"))
    yield from (Text(words, "item") for words in dict.fromkeys(notice.text for notice in notices) or [say("None.")])
    if charts:
        yield Figures(charts)
