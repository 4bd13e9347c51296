"""Results as rows of text, for the console, the command line and the bulletin alike. The first row is the head."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from aftershock.analysis.magnitude import LAW_NAMES, Magnitudes
from aftershock.analysis.omori import Omori
from aftershock.analysis.outlook import Outlook
from aftershock.analysis.reports import ForecastRow
from aftershock.analysis.scope import Scope
from aftershock.base import text
from aftershock.base.clock import Clock
from aftershock.base.phrase import listed, say
from aftershock.data.catalog import Catalog
from aftershock.data.geography import show_point
from aftershock.models.completeness import Threshold
from aftershock.models.estimate import Estimate

Rows: TypeAlias = list[list[str]]
AS_LARGE = say("as large as the mainshock or larger")


def estimate(value: Estimate) -> str:
    """With its standard error, or its 95% interval where that is not symmetric."""
    if value.low95 is None and value.high95 is None:
        return text.with_error(value.value, value.error)
    low, high = (say("open") if end is None else f"{end:.2f}" for end in (value.low95, value.high95))
    return say("{:.2f} ({} to {})", value.value, low, high)


def fitted_events(count: int, threshold: Threshold) -> str:
    top = float(threshold.levels.max())
    level = f"M≥{text.magnitude(threshold.mc)}"
    level = say("{} (higher after large shocks)", level) if top > threshold.mc else level
    return say(
        "{} of {}, days {:g} to {:g}",
        text.plural(count, "event"),
        level,
        *(round(day, 3) for day in (threshold.start, threshold.end)),
    )


def skipped(catalog: Catalog) -> str:
    return listed(
        [say("{:,} {}", count, say(reason)) for reason, count in sorted(catalog.skipped.items())] or [say("none")]
    )


def zone(scope: Scope) -> str:
    return (
        scope.zone.describe() if scope.zone else say("all locations") if scope.catalog.located else say("no locations")
    )


def magnitude_laws(step: Magnitudes) -> Rows:
    rows = [[say("Law"), "b", say("Upper limit"), "log L", "AIC"]]
    best = min((fit.aic for fit in step.fits.values() if not isinstance(fit, str)), default=0)
    for law, fit in step.fits.items():
        if isinstance(fit, str):
            rows.append([LAW_NAMES[law], say("no fit"), "", "", ""])
            continue
        gamma = fit.parameters.get("gamma")
        upper = (
            estimate(gamma)
            if gamma
            else say("none")
            if law == "gr"
            else say("{} (fixed)", text.magnitude(fit.law.upper))
        )
        aic = say("{:.1f} best", fit.aic) if fit.aic == best else f"{fit.aic:.1f}"
        rows.append([LAW_NAMES[law], estimate(fit.parameters["b"]), upper, f"{fit.log_likelihood:.1f}", aic])
    return rows


def b_check(step: Magnitudes) -> str:
    if step.b_positive is None:
        return say("b-positive: too few events.")
    return say("b-positive {}, a check that missing early events bias little.", estimate(step.b_positive))


def omori_terms(step: Omori, scope: Scope) -> Rows:
    rows, fixed = [[say("Term"), say("Starts"), "K", say("c (days)"), "p"]], step.fit.spec.shape == "fixed"
    for index, event in enumerate([scope.main, *step.picks]):
        found = [step.fit.parameters.get(f"{name}{index or ''}") for name in "Kcp"]
        cells = [say("shared") if value is None else estimate(value) for value in found]
        if fixed and not index:
            cells[1:] = [say("{} (fixed)", cell) for cell in cells[1:]]
        start = f"{scope.clock.show(event.time, '%m-%d %H:%M')} M{text.magnitude(event.magnitude)}"
        rows.append([f"S{index}" if index else say("main"), start, *cells])
    return rows


def omori_score(step: Omori, brief: bool = False) -> str:
    fit, gain = step.fit, step.single.aic - step.fit.aic
    score = f"AIC {fit.aic:.1f}" if brief else f"log L {fit.log_likelihood:.2f}, AIC {fit.aic:.1f}"
    score = f"b {estimate(fit.parameters['b'])}, {score}" if "b" in fit.parameters else score
    if not step.picks:
        return score
    return say("{}: {} than one term by {:.1f}", score, say("better") if gain > 0 else say("worse"), abs(gain))


def likely(row: ForecastRow) -> str:
    return f"{row.low95}–{row.high95}" if row.high95 > row.low95 else str(row.low95)


def forecast_grid(rows: Sequence[ForecastRow]) -> tuple[list[str], dict[str, list[ForecastRow]]]:
    """The windows' names, and each magnitude's rows under its label. A star marks the mainshock's."""
    grid: dict[str, list[ForecastRow]] = {}
    for row in rows:
        label = f"M≥{round(row.magnitude, 2):g}" + " *" * row.as_large_as_mainshock
        grid.setdefault(label, []).append(row)
    return [text.window(row.days) for row in next(iter(grid.values()))], grid


def forecast_lines(rows: Sequence[ForecastRow], width: int, spell: Callable[[str], str] = str) -> list[str]:
    return grid_lines(*forecast_grid(rows), width, spell) + [f"* {AS_LARGE}"] * any(
        row.as_large_as_mainshock for row in rows
    )


def grid_lines(
    windows: list[str], grid: Mapping[str, Sequence[ForecastRow]], width: int, spell: Callable[[str], str]
) -> list[str]:
    """The table in fixed-width text. Windows that do not fit go into a further block."""
    cells = [[f"{text.percent(row.probability):>4} {likely(row)}" for row in line] for line in grid.values()]
    table = [["", *windows], *([label, *line] for label, line in zip(grid, cells, strict=True))]
    lines: list[str] = []
    first = 1
    while first <= len(windows):
        for last in range(len(windows), first - 1, -1):
            block = text.aligned([[spell(cell) for cell in (row[0], *row[first : last + 1])] for row in table])
            if max(map(text.width, block)) <= width:
                break
        lines += [*([""] if lines else []), *block]
        first = last + 1
    return lines


def falls_below(outlook: Outlook) -> str:
    settings, day = outlook.settings, outlook.falls_below
    chance = say("The chance of M≥{:g} in {}", settings.curve_magnitude, text.window(settings.curve_days))
    if day is None:
        return say("{} stays above {:g}% for at least {}.", chance, settings.level, text.duration(outlook.look_ahead))
    if day == outlook.scope.issue:
        return say("{} is below {:g}% now.", chance, settings.level)
    return say("{} falls below {:g}% on {}.", chance, settings.level, outlook.scope.clock.show_day(day, "%Y-%m-%d"))


def reading(catalog: Catalog, clock: Clock) -> list[str]:
    """What was read, and what was left out and why."""
    largest, (first, last) = catalog.largest(), (clock.show(catalog.event(index).time) for index in (0, -1))
    where = f", {show_point(largest.epicentre)}" if largest.epicentre else ""
    depth = "" if largest.depth is None else f", {largest.depth:g} km deep"
    return [
        f"{catalog.name}: {text.plural(len(catalog), 'event')}",
        f"From {first} to {last}",
        f"Largest: M{text.magnitude(largest.magnitude)} at {clock.show(largest.time)}{where}{depth}",
        *(f"Read {line}" for line in catalog.readings),
        f"Left out: {sum(catalog.skipped.values()):,}",
        *(
            line
            for reason, count in catalog.skipped.items()
            for line in (f"{count:>9,}  {reason}", *(f"{'':13}{each}" for each in catalog.examples.get(reason, ())))
        ),
    ]


def headline(scope: Scope) -> str:
    """The mainshock and the issue time, in one line."""
    clock, main = scope.clock, scope.mainshock
    subject = (
        f"M{text.magnitude(main.magnitude)} {clock.show(main.time) if clock.dated else 'mainshock'}"
        if main
        else "Regional"
    )
    issued = f"{clock.show(scope.issued, '%m-%d %H:%M')} (day {round(scope.issue, 2):g})"
    return f"{subject}   issued {issued if main and clock.dated and scope.issue < 300 else clock.show(scope.issued)}"
