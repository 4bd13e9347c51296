"""The Omori screen."""

from dataclasses import replace

import numpy as np

from aftershock.analysis import tables
from aftershock.analysis.omori import suggest_picks
from aftershock.base import text
from aftershock.charts import fits
from aftershock.charts.chart import Chart
from aftershock.data.catalog import Event
from aftershock.tui.screens import shared
from aftershock.tui.view import Context, Lines, Outcome, Rows, View

_LISTED = 500
_TERMS_IN_SIGHT = 3


def view(context: Context) -> View:
    step, scope = context.pipeline.omori(), context.pipeline.scope()
    terms = shared.table(context, tables.omori_terms(step, scope))
    fitted = tables.fitted_events(len(step.fit.data.times), step.fit.data.threshold)
    mode, score, notices = f"Mode: {step.method}", tables.omori_score(step), context.pipeline.notices(step.notices)
    if context.panel == "terms":
        lines = [*terms, "", *shared.wrapped(context, mode, f"Fitted: {fitted}")]
        return View(Lines(lines, frozenset([0])), [score], notices)
    if len(terms) > _TERMS_IN_SIGHT + 1:
        terms[_TERMS_IN_SIGHT:] = [f"and {len(terms) - _TERMS_IN_SIGHT} more terms, listed under v"]
    panel = _aftershocks(context) if context.panel == "aftershocks" else _chart(context)
    return View(
        panel,
        [mode, *terms, f"n {len(step.fit.data.times):,}, {tables.omori_score(step, brief=bool(step.picks))}"],
        notices,
    )


def _chart(context: Context) -> Chart:
    step, scope = context.pipeline.omori(), context.pipeline.scope()
    return (
        fits.omori_rate(step, scope) if context.panel == "rate" else fits.omori_cumulative(step, scope, context.toggled)
    )


def _aftershocks(context: Context) -> Rows:
    step, scope = context.pipeline.omori(), context.pipeline.scope()
    usable = np.flatnonzero((scope.times > 0) & (scope.times < step.fit.data.threshold.end))
    largest = usable[np.argsort(-scope.magnitudes[usable], kind="stable")[:_LISTED]].tolist()
    names = {event.time: f"S{index}" for index, event in enumerate(step.picks, start=1)}

    def event(index: int) -> Event:
        return scope.catalog.event(largest[index])

    def row(index: int) -> str:
        return f"{names.get(event(index).time, ''):<4}{shared.event_row(event(index), scope.clock)}"

    return Rows("Largest aftershocks", f"    {shared.event_head(scope.clock)}", len(largest), row, event)


def pick(context: Context, target: Event | float | None) -> Outcome:
    """Pick an event, or drop it if it is picked. A float is the cursor's day."""
    step, scope = context.pipeline.omori(), context.pipeline.scope()
    event = fits.nearest_large(scope, _chart(context).x, target) if isinstance(target, float) else target
    if not isinstance(event, Event):
        return Outcome("Move the cursor to an aftershock first, with Left and Right.")
    picks = [each for each in step.picks if each.time != event.time]
    dropped = len(picks) < len(step.picks)
    return _picked(
        context,
        picks if dropped else [*picks, event],
        f"{'Dropped' if dropped else 'Picked'} the {scope.describe(event)}.",
    )


def suggest(context: Context, _: object) -> Outcome:
    pipeline = context.pipeline
    found = suggest_picks(pipeline.scope(), pipeline.period(), pipeline.settings, pipeline.check)
    if not found:
        return Outcome("No aftershock has a clear sequence of its own, so nothing is suggested.")
    return _picked(
        context, [*pipeline.omori().picks, *found], f"Found {text.plural(len(found), 'secondary sequence')}."
    )


def _picked(context: Context, picks: list[Event], words: str) -> Outcome:
    """Picks that lie outside the present period are kept, for when it grows again."""
    before, clock = context.pipeline.omori(), context.pipeline.scope().clock
    names = [*before.idle, *(clock.exact(time) for time in sorted({event.time for event in picks}))]
    after = replace(context.pipeline, settings=replace(context.pipeline.settings, secondary=names)).omori()
    return Outcome(f"{words} AIC {after.fit.aic - before.fit.aic:+.1f}; u undoes.", {"secondary": ",".join(names)})
