"""The negative-binomial model of Okada and Ito."""

import time
from dataclasses import dataclass

from aftershock.analysis.answer import Answer, doubts
from aftershock.analysis.period import Period
from aftershock.analysis.scope import Scope
from aftershock.analysis.settings import Settings
from aftershock.base import text
from aftershock.base.errors import Notice
from aftershock.base.phrase import say
from aftershock.forecast.negbin import UNBOUNDED_SHARE, Largest, NegbinForecaster
from aftershock.models.negbin import NegbinFit, fit_negbin

_SHALLOW_KM = 30


@dataclass(frozen=True, eq=False)
class Negbin:
    fit: NegbinFit
    forecaster: NegbinForecaster
    answer: Answer
    seconds: float

    def largest(self, start: float, days: float) -> Largest:
        return self.forecaster.largest(start, start + days)


def update_activity(scope: Scope, period: Period, settings: Settings) -> Negbin:
    depth, began = scope.main.depth, time.perf_counter()
    fit = fit_negbin(period.sequence, settings.update, floor=settings.mc)
    seconds, forecaster, notices = (
        time.perf_counter() - began,
        NegbinForecaster.published(fit),
        list(doubts(fit.problems)),
    )
    deep = depth is not None and depth > _SHALLOW_KM
    if deep or not any("inland" in problem for problem in fit.problems):
        notices.append(
            Notice(say("The negative-binomial constants are for shallow inland earthquakes in Japan."), serious=deep)
        )
    counted = say("{} of M≥{:.1f}", text.plural(fit.n, "aftershock"), fit.counted.mc)
    method = say(
        "Negative binomial (Okada and Ito), updated from {}, and mixed with {:.0%} of an unbounded law so that a "
        "larger earthquake is not ruled out.",
        counted if settings.update == "count" else say("the largest aftershock so far"),
        UNBOUNDED_SHARE,
    )
    title, mc = say("Negative binomial"), period.threshold.mc
    answer = Answer(
        "negbin", title, method, forecaster, fit.parameters, mc, tuple(notices), pure=NegbinForecaster.pure(fit)
    )
    return Negbin(fit, forecaster, answer, seconds)
