"""The Forecast screen."""

from aftershock.analysis import tables
from aftershock.charts import outlook as charts
from aftershock.tui.screens import shared
from aftershock.tui.view import Context, Lines, View


def view(context: Context) -> View:
    outlook, notices = context.pipeline.outlook(), context.pipeline.forecast_notices()
    summary = [tables.falls_below(outlook)]
    if context.panel == "probability":
        return View(charts.probability(outlook), summary, notices)
    if context.panel == "daily":
        return View(charts.daily_count(outlook), summary, notices)
    lines = [
        f"{outlook.answer.title}: chance of at least one, and likely number (95%), in the next",
        *tables.forecast_lines(outlook.rows, context.width, context.spell),
        "",
        *shared.wrapped(context, outlook.answer.method),
    ]
    return View(Lines(lines, frozenset([0])), summary, notices)
