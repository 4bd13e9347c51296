"""The Bayesian Reasenberg-Jones model, in its full mode or as USGS runs it."""

import time
from dataclasses import dataclass

from aftershock.analysis.answer import Answer, doubts
from aftershock.analysis.period import Period
from aftershock.analysis.regime import regime_of
from aftershock.analysis.scope import Scope
from aftershock.analysis.settings import Settings
from aftershock.base.errors import Notice
from aftershock.base.phrase import say
from aftershock.forecast.bayes import BayesForecaster, UsgsForecaster
from aftershock.models.bayes import BayesFit, fit_bayes
from aftershock.models.estimate import Estimate
from aftershock.models.usgs import UsgsFit, fit_usgs

_FEW = 10


@dataclass(frozen=True, eq=False)
class Bayes:
    fit: BayesFit | UsgsFit
    answer: Answer
    seconds: float


def update_prior(scope: Scope, period: Period, settings: Settings) -> Bayes:
    size, regime, began = scope.main.magnitude, regime_of(settings), time.perf_counter()
    fit = fit_usgs(period.sequence, regime) if settings.usgs else fit_bayes(period.sequence, regime)
    seconds, notices = time.perf_counter() - began, list(doubts(fit.problems))
    if fit.n < _FEW:
        words = say(
            "Few aftershocks can be fitted ({}), so the forecast rests mostly on past sequences ({}).",
            fit.n,
            regime.name,
        )
        notices.append(Notice(words, "Issue again as events come in.", serious=True))
    if isinstance(fit, BayesFit):
        method = say(
            "Bayesian Reasenberg-Jones, with a, b, p and c updated from the regime {} ({}).", regime.name, regime.source
        )
        answer = Answer(
            "bayes", say("Bayes"), method, BayesForecaster.of(fit), fit.parameters, period.threshold.mc, tuple(notices)
        )
        return Bayes(fit, answer, seconds)
    if regime.mcat > min(settings.magnitudes) + 1 and period.threshold.mc < regime.mcat - 0.5 and size > regime.mcat:
        words = say(
            "The USGS mode ignores this catalog's events below M{:g}, so its counts of small ones can be far off.",
            regime.mcat,
        )
        notices.append(Notice(words, "Clear --usgs, or give a regime with a lower mcat.", serious=True))
    method = say(
        "Bayesian Reasenberg-Jones as USGS runs it: a alone is updated from the regime {} ({}).",
        regime.name,
        regime.source,
    )
    parameters = fit.parameters | {"a": Estimate(fit.a_mode), "aSigma": Estimate(fit.parameters["a"].error or 0.0)}
    return Bayes(
        fit,
        Answer("bayes", say("Bayes (USGS)"), method, UsgsForecaster(fit), parameters, regime.mcat, tuple(notices)),
        seconds,
    )
