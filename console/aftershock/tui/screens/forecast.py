"""The Forecast screen."""

from aftershock.analysis import members, model_tables, tables
from aftershock.analysis.backtest import tables as backtest_tables
from aftershock.analysis.backtest.loaded import replay_loaded
from aftershock.analysis.ensemble import CLUSTER_METHOD, track_record
from aftershock.analysis.settings import MODELS
from aftershock.base import text
from aftershock.base.errors import AftershockError, Notice
from aftershock.charts import models
from aftershock.charts import outlook as charts
from aftershock.tui.screens import shared
from aftershock.tui.view import Context, Lines, View


def view(context: Context) -> View:
    pipeline, settings = context.pipeline, context.request.settings
    if context.panel in _TABLES:
        return _TABLES[context.panel](context)
    if context.panel == "largest":
        step, start = pipeline.negbin(), pipeline.scope().issue
        summary = [model_tables.largest(step, start, settings.curve_days)]
        return View(models.largest(step, start, settings.curve_days), summary, pipeline.notices(step.answer.notices))
    if context.panel == "prior":
        bayes = pipeline.bayes()
        name = "p" if context.toggled and "p" in bayes.fit.beliefs else "a"
        summary = [
            f"Regime: {bayes.fit.regime.name} ({bayes.fit.regime.source})",
            *shared.table(context, model_tables.beliefs(bayes.fit)),
        ]
        return View(models.belief(name, bayes.fit.beliefs[name]), summary, pipeline.notices(bayes.answer.notices))
    outlook = pipeline.outlook()
    chart = {"probability": charts.probability, "daily": charts.daily_count, "fan": models.fan}[context.panel](outlook)
    return View(chart, [f"{outlook.answer.title}: {tables.falls_below(outlook)}"], pipeline.forecast_notices())


def _table(context: Context) -> View:
    """The other models stay in sight even when the published one has no answer."""
    pipeline = context.pipeline
    pipeline.period()
    marks = ["", *(">" if model == pipeline.settings.model else "" for model in MODELS)]
    rows = [
        [f"{mark:<1} {row[0]}", *row[1:]] for mark, row in zip(marks, model_tables.side_by_side(pipeline), strict=True)
    ]
    others = shared.table(context, rows)
    try:
        outlook = pipeline.outlook()
        table = tables.forecast_lines(outlook.rows, context.width, context.spell)
    except AftershockError as error:
        refusal = Notice("There is no forecast to publish.", "m chooses another model.", serious=True)
        return View(Lines([*shared.wrapped(context, f"! {error}"), "", *others]), (), (refusal,))
    lines = [
        f"{outlook.answer.title}: chance of at least one, and likely number (95%), in the next",
        *table,
        "",
        *others,
    ]
    return View(
        Lines(lines, frozenset([0, len(table) + 2])), [tables.falls_below(outlook)], pipeline.forecast_notices()
    )


def _members(context: Context) -> View:
    pipeline = context.pipeline
    table, notes = shared.table(context, members.table(pipeline)), list(members.doubts(pipeline))
    if pipeline.scope().mainshock:
        notes = [CLUSTER_METHOD, track_record(), *notes]
    lines = ["The ensemble's members", *table, "", *shared.wrapped(context, *notes)]
    return View(Lines(lines, frozenset([0, 1])), (), pipeline.notices(pipeline.ensemble().answer.notices))


def _replay(context: Context) -> View:
    found = replay_loaded(context.pipeline)
    protocol = found.protocol
    title = f"Replay: M≥{protocol.magnitude:g} in {text.window(protocol.days)}, as each model would have said (95%)"
    notes = (
        "Each forecast uses only the events up to its day. ^ more came; v fewer came; f no forecast, so that of usgs "
        "(the USGS method) stands in. The score is the mean log probability of what came: higher is better.",
        "One sequence cannot rank the models. Small events are missed in the first hours, so early counts run low.",
    )
    table = shared.table(context, backtest_tables.replayed(found.cases, protocol))
    return View(Lines([context.spell(title), *table, "", *shared.wrapped(context, *notes)], frozenset([0, 1])))


_TABLES = {"table": _table, "members": _members, "replay": _replay}
