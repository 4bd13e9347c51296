"""Put a bulletin together."""

import contextlib
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

from aftershock.analysis import results
from aftershock.analysis.pipeline import Pipeline
from aftershock.analysis.reports import FitReport
from aftershock.analysis.scope import Scope
from aftershock.base import options, text
from aftershock.base.errors import AftershockError
from aftershock.base.phrase import say
from aftershock.bulletin import figures, history
from aftershock.bulletin.content import Bulletin
from aftershock.bulletin.history import Edition
from aftershock.bulletin.language import translated
from aftershock.bulletin.layout import Layout
from aftershock.bulletin.public import public_page
from aftershock.bulletin.technical import technical_page

_LIFETIMES = (0.125, 0.25, 0.5, 1.0, 3.0, 7.0)


def program() -> str:
    return f"Aftershock Console {version('aftershock-console')}"


def lifetime(age: float) -> float:
    """A young sequence changes fast, so a bulletin lasts for at most half the sequence's age."""
    return max(days for days in _LIFETIMES if days <= max(age / 2, _LIFETIMES[0]))


def valid_until(scope: Scope) -> float:
    return scope.issue + lifetime(scope.issue)


def compose(pipeline: Pipeline, layout: Layout, edition: Edition | None = None) -> Bulletin:
    """In the layout's language. With no `edition` it is an unnumbered draft."""
    scope, clock, main = pipeline.scope(), pipeline.scope().clock, pipeline.scope().mainshock
    data = _data(pipeline)
    first, rest = figures.chosen(pipeline, layout)
    subject = say("Regional catalog")
    if main:
        size = text.magnitude(main.magnitude)
        dated = say("M{} earthquake of {}", size, clock.show(main.time, "%Y-%m-%d"))
        subject = dated if clock.dated else say("M{} earthquake", size)
    since = list(history.since_last(edition.previous, pipeline)) if edition and edition.previous else []
    data |= {"serial": edition and edition.serial, "program": edition.program if edition else program()}
    data["since_last"] = [str(line) for line in since]
    issued = clock.show(scope.issued)
    bulletin = Bulletin(
        title=say("Aftershock forecast") if main else say("Earthquake forecast"),
        subject=subject,
        agency=layout.agency,
        author=say("Prepared by {}", layout.author) if layout.author else "",
        issued=say("No. {}, issued {}", edition.serial, issued) if edition else say("Issued {}", issued),
        validity=say("Valid until {}, or the next large earthquake", clock.show_day(valid_until(scope))),
        stamp=say("EXERCISE: simulated data, not a real earthquake") if scope.catalog.exercise else "",
        footer=data["program"],
        public=tuple(public_page(pipeline, layout, first, since)),
        technical_title=say("For specialists"),
        technical=tuple(technical_page(pipeline, layout, rest)),
        paper=layout.paper,
        language=layout.language,
        data=data | {"agency": layout.agency, "author": layout.author, "remarks": layout.remarks},
    )
    if pipeline.settings.waveforms:
        from aftershock.bulletin import shaking

        bulletin = shaking.attach(bulletin, pipeline)
    return translated(bulletin, layout.language)


def _data(pipeline: Pipeline) -> dict[str, Any]:
    """The forecast's own keys come first, so that one reader serves `forecast --json` and the bulletin."""
    forecast, scope, fits = results.forecast_report(pipeline).to_dict(), pipeline.scope(), {}
    reports: dict[str, Callable[[Pipeline], FitReport]] = {"magnitude": results.magnitude_report}
    used = {pipeline.settings.model, *(member["model"] for member in forecast["members"] if member["weight"])}
    reports |= {name: report for name, report in results.MODEL_REPORTS.items() if name in used}
    for name, report in reports.items():
        with contextlib.suppress(AftershockError):  # the published model has done without this step
            fits[name] = report(pipeline).to_dict() | {"seconds": None}  # so that the bytes repeat
    return forecast | {
        "version": 1,
        "valid_until": scope.clock.utc(scope.clock.instant(valid_until(scope))),
        "catalog": {
            "sources": scope.catalog.sources,
            "events": len(scope.catalog),
            "skipped": dict(sorted(scope.catalog.skipped.items())),
        },
        "settings": options.changes(pipeline.settings),
        "fits": fits,
    }
