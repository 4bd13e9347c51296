"""The further models and the residuals as rows of text. The first row is the head."""

from collections.abc import Mapping, Sequence

from aftershock.analysis.ensemble import TITLES
from aftershock.analysis.etas import Etas
from aftershock.analysis.negbin import Negbin
from aftershock.analysis.outlook import Outlook
from aftershock.analysis.pipeline import Pipeline
from aftershock.analysis.residuals import Diagnosis
from aftershock.analysis.scope import Scope
from aftershock.analysis.settings import MODELS, Settings
from aftershock.analysis.tables import Rows, estimate, likely
from aftershock.base import text
from aftershock.base.errors import AftershockError
from aftershock.base.phrase import say
from aftershock.models.bayes import BayesFit
from aftershock.models.estimate import Estimate
from aftershock.models.etas.compare import Rival
from aftershock.models.usgs import UsgsFit

CHECK_NAMES = {
    "count": "Count",
    "uniformity": "Intervals",
    "serial": "Neighbours",
    "superposition": "Pair lags",
    "survivor": "Survivors",
    "xi": "Moving count",
    "change": "Change point",
    "total": "Total",
    "later": "Since the fit",
}
_TITLES = TITLES | {"ensemble": say("Ensemble"), "negbin": say("Negative binomial")}


def side_by_side(pipeline: Pipeline) -> Rows:
    """Every model's answer for the headline window, in the order of `MODELS`."""
    rows = [[*answer_head(pipeline), say("Doubts")]]
    for model in MODELS:
        try:
            outlook = pipeline.outlook(model)
            title = outlook.answer.title if outlook.answer.model == model else f"Ensemble ({outlook.answer.title})"
            serious = sum(notice.serious for notice in outlook.answer.notices)
            rows.append([title, *answer_cells(outlook), str(serious or "")])
        except AftershockError:
            rows.append([_TITLES[model], say("no forecast"), *[""] * (len(rows[0]) - 2)])
    return rows


def _sizes(scope: Scope, settings: Settings) -> list[float]:
    main = [scope.mainshock.magnitude] if scope.mainshock else []
    return sorted({settings.curve_magnitude - 1, settings.curve_magnitude, *main})


def answer_head(pipeline: Pipeline) -> list[str]:
    settings = pipeline.settings
    first = [say("In {}", text.window(settings.curve_days)), say("M≥{:g}, number", settings.count_magnitude)]
    return [*first, *(f"M≥{round(size, 2):g}" for size in _sizes(pipeline.scope(), settings))]


def answer_cells(outlook: Outlook) -> list[str]:
    days, scope = outlook.settings.curve_days, outlook.scope
    count = outlook.row(days, outlook.settings.count_magnitude)
    chances = [text.percent(outlook.chance(scope.issue, days, size)) for size in _sizes(scope, outlook.settings)]
    return [f"{count.median} ({likely(count)})", *chances]


def parameters(found: Mapping[str, Estimate]) -> Rows:
    return [list(found), [estimate(value) for value in found.values()]]


def etas_parameters(step: Etas) -> Rows:
    """Four abreast, under no head."""
    cells = [f"{name} {estimate(value)}" for name, value in step.fit.parameters.items()]
    cells += [""] * (-len(cells) % 4)
    return [cells[first : first + 4] for first in range(0, len(cells), 4)]


def etas_score(step: Etas) -> str:
    return say(
        "log L {:.2f}, AIC {:.1f}; branching ratio {:.2f} (1 year, up to M{:.1f})",
        step.fit.log_likelihood, step.fit.aic, step.branching, step.cap,
    )  # fmt: skip


def rivals(found: Sequence[Rival]) -> Rows:
    best = min(rival.aic for rival in found if rival.aic is not None)
    rows = [["Model", "Parameters", "log L", "AIC", "Above the best", ""]]
    for rival in found:
        if rival.aic is None:
            rows.append([rival.name, str(rival.parameters), "", "", "impossible", ""])
        else:
            scores = [
                f"{rival.log_likelihood:.2f}",
                f"{rival.aic:.1f}",
                f"{rival.aic - best:.1f}" if rival.aic > best else "best",
            ]
            rows.append([rival.name, str(rival.parameters), *scores, "!" * bool(rival.problems)])
    return rows


def beliefs(fit: BayesFit | UsgsFit) -> Rows:
    regime = fit.regime
    size = fit.mainshock if isinstance(fit, UsgsFit) else fit.sequence.mainshock
    priors = {
        "a": text.with_error(regime.a, regime.a_sigma(size)),
        "b": f"{regime.b:g}",
        "p": f"{regime.p:g}",
        "c": f"{regime.c:.3g}",
    }
    if isinstance(fit, BayesFit):
        priors |= {"b": text.with_error(regime.b, regime.b_sigma), "p": text.with_error(regime.p, regime.p_sigma)}
    after = [text.with_error(each.value, each.error) for each in fit.parameters.values()]
    return [
        ["", *fit.parameters],
        [say("Prior"), *(priors[name] for name in fit.parameters)],
        [say("Posterior"), *after],
    ]


def largest(step: Negbin, start: float, days: float) -> str:
    law = step.largest(start, days)
    return say(
        "Largest in {}: M{:.1f} to {:.1f} (50%), M{:.1f} to {:.1f} (80%).",
        text.window(days),
        *law.interval(0.5),
        *law.interval(0.8),
    )


def checks(diagnosis: Diagnosis) -> Rows:
    rows = [["Check", "p", "Verdict"]]
    for name, check in diagnosis.residuals.checks.items():
        p = (
            ""
            if check.p_value is None
            else "<.001"
            if check.p_value < 0.001
            else f"{check.p_value:.3f}"[1:]
            if check.p_value < 0.9995
            else "1"
        )
        rows.append([CHECK_NAMES[name], p, check.verdict])
    return rows


def _date(diagnosis: Diagnosis, scope: Scope, tau: float) -> str:
    long = diagnosis.days[-1] - diagnosis.days[0] > 3650
    return scope.clock.show_day(diagnosis.day(tau), "%Y-%m-%d" if long else "%Y-%m-%d %H:%M")


def spells(diagnosis: Diagnosis, scope: Scope) -> Rows:
    rows = [["Spell", "From", "To", "Extreme xi", "On"]]
    for spell in diagnosis.residuals.spells:
        start, end, peak = (_date(diagnosis, scope, tau) for tau in (spell.start, spell.end, spell.peak))
        rows.append(
            [
                "quiet" if spell.quiet else "active",
                start,
                "still open" if spell.ongoing else end,
                f"{spell.extreme:+.1f}",
                peak,
            ]
        )
    return rows


def change_point(diagnosis: Diagnosis, scope: Scope) -> str:
    if (change := diagnosis.residuals.change) is None:
        return "Change point: too few events to look for one."
    step = f"from {change.before:.2f} to {change.after:.2f} times the model at {_date(diagnosis, scope, change.tau)}"
    verdict = "Activity changed" if change.preferred else "No change point. The likeliest is"
    return f"{verdict} {step} (AIC {change.delta_aic:+.1f}, the search allowed for)."


def quiet_spells(diagnosis: Diagnosis) -> str:
    table, followed_by = diagnosis.table, f"M≥{diagnosis.magnitude:g} within {text.window(diagnosis.lead)}"
    if not table.spells:
        return f"There is no quiet spell old enough to check for {followed_by}."
    return (
        f"{table.followed} of {text.plural(table.spells, 'quiet spell')} were followed by {followed_by}. Chance alone "
        f"gives as many with probability {table.probability:.2g} ({table.large} such events). Quiescence is a "
        "diagnostic, never a prediction."
    )
