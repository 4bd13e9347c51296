"""The Catalog screen."""

from collections.abc import Callable

from aftershock.analysis import tables
from aftershock.analysis.scope import Scope
from aftershock.base import text
from aftershock.base.clock import DAY
from aftershock.bulletin.figures import overlay_of
from aftershock.charts import events
from aftershock.data import export as exports
from aftershock.data import selection
from aftershock.data.catalog import Event
from aftershock.tui.screens import shared
from aftershock.tui.view import Context, Lines, Outcome, Rows, View


def view(context: Context) -> View:
    scope, settings = context.pipeline.scope(), context.request.settings
    catalog, automatic = scope.catalog, not (settings.radius or settings.box or settings.polygon)
    summary = [
        f"{catalog.name}: {text.plural(len(catalog), 'event')} selected, {sum(catalog.skipped.values()):,} left out",
        f"Zone: {tables.zone(scope)}{' (automatic)' if automatic and scope.zone else ''}",
        f"Last event: {scope.describe(catalog.event(-1))}",
    ]
    match context.panel:
        case "timeline":
            return View(events.magnitude_time(scope, context.toggled), summary, scope.notices)
        case "map" if catalog.located:
            chart = events.epicentres(scope, overlay_of(context.request.layout), context.toggled)
            return View(chart, summary[1:2], scope.notices)
        case "map":
            return View(Lines(["The catalog has no locations, so there is no map."]), summary, scope.notices)
        case "events":
            start = min(int((scope.times < 0).sum()), len(catalog) - 1)
            return View(_rows("Selected events", scope, len(catalog), catalog.event, start), summary[:1], scope.notices)
        case "mainshocks":
            found = selection.mainshock_candidates(scope.known)
            return View(_rows("Candidate mainshocks", scope, len(found), found.__getitem__), (), scope.notices)
    return View(
        Lines(shared.wrapped(context, *tables.reading(catalog, scope.clock)), frozenset([0])), (), scope.notices
    )


def _rows(title: str, scope: Scope, count: int, event: Callable[[int], Event], start: int = 0) -> Rows:
    def row(index: int) -> str:
        return f"{'@' if event(index) == scope.mainshock else ' '} {shared.event_row(event(index), scope.clock)}"

    return Rows(f"{title} (@ is the mainshock)", f"  {shared.event_head(scope.clock)}", count, row, event, start)


def choose_mainshock(context: Context, event: Event) -> Outcome:
    scope = context.pipeline.scope()
    name = scope.clock.exact(event.time) if scope.clock.dated else repr(event.time / DAY)
    return Outcome(f"The mainshock is now the {scope.describe(event)}.", {"mainshock": name, "regional": "no"})


def export(context: Context, _: object) -> Outcome:
    return shared.save_new(context, "events", {"csv": exports.render(context.pipeline.scope().catalog)})
