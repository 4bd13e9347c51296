"""The ETAS screen."""

from aftershock.analysis import model_tables, tables
from aftershock.charts import models
from aftershock.tui.screens import shared
from aftershock.tui.view import Context, Lines, View


def view(context: Context) -> View:
    pipeline = context.pipeline
    step, scope = pipeline.etas(), pipeline.scope()
    fitted = tables.fitted_events(step.fit.data.n, step.fit.data.threshold)
    summary = [f"Mode: {step.method}; n {step.fit.data.n:,}, K for M{step.fit.data.threshold.mc:.1f}"]
    summary += [*shared.table(context, model_tables.etas_parameters(step)), model_tables.etas_score(step)]
    notices = pipeline.notices(step.notices)
    match context.panel:
        case "cumulative":
            return View(models.etas_cumulative(step, scope, context.toggled), summary, notices)
        case "intensity":
            return View(models.etas_intensity(step, scope, context.toggled), summary, notices)
        case "fan":
            outlook = pipeline.outlook("etas")
            return View(models.fan(outlook), summary, pipeline.notices(outlook.notices()))
    rivals = pipeline.rivals()
    doubts = [f"! {rival.name}: {problem}" for rival in rivals for problem in rival.problems]
    head = shared.wrapped(context, f"By plain maximum likelihood: {fitted}")
    lines = [*head, *shared.table(context, model_tables.rivals(rivals)), "", *shared.wrapped(context, *doubts)]
    return View(Lines(lines, frozenset([len(head)])), summary, notices)
