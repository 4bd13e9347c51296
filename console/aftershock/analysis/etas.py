"""Fit temporal ETAS as the settings ask, and simulate it."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from aftershock.analysis.answer import Answer, doubts
from aftershock.analysis.period import Period
from aftershock.analysis.regime import standard_of
from aftershock.analysis.scope import Scope
from aftershock.analysis.settings import Settings
from aftershock.base.errors import Notice
from aftershock.base.phrase import say
from aftershock.forecast.etas import CAP_ABOVE_LARGEST, EtasForecaster, forecast_etas
from aftershock.models.etas.data import EtasData
from aftershock.models.etas.fit import EtasFit, fit_etas

BRANCHING_DAYS = 365.0


@dataclass(frozen=True, eq=False)
class Etas:
    """The `branching` ratio holds for `BRANCHING_DAYS` and magnitudes up to `cap`."""

    fit: EtasFit
    cap: float
    branching: float
    seconds: float
    notices: tuple[Notice, ...]

    @property
    def method(self) -> str:
        return say("automatic, with priors") if self.fit.automatic else say("plain maximum likelihood")


def fit_history(scope: Scope, period: Period, settings: Settings, check: Callable[[], None]) -> Etas:
    sequence = period.sequence
    if scope.mainshock:
        data = EtasData.of(sequence)
    else:
        data = EtasData.regional(sequence.times, sequence.magnitudes, sequence.threshold)
    began = time.perf_counter()
    fit = fit_etas(data, standard_of(settings) if period.automatic else None, dict(settings.fix), check)
    seconds = time.perf_counter() - began
    cap = max(data.largest(scope.issue), data.threshold.mc) + CAP_ABOVE_LARGEST
    no_background = say("The ETAS fit ended on a bound for {}.", "mu")  # usual, and harmless, after a mainshock
    notices = doubts(fit.problems, mild=lambda problem: problem == no_background)
    return Etas(fit, cap, fit.branching_ratio(BRANCHING_DAYS, cap), seconds, notices)


def horizon_of(settings: Settings, least: float) -> float:
    return max(least, *settings.days, settings.horizon + max(settings.curve_days, 1), settings.curve_days)


def simulate(etas: Etas, scope: Scope, horizon: float, seed: int, check: Callable[[], None]) -> EtasForecaster:
    return forecast_etas(etas.fit, scope.issue, horizon, seed=seed, check=check)


def etas_answer(etas: Etas, forecaster: EtasForecaster) -> Answer:
    fit = etas.fit
    method = say(
        "Temporal ETAS ({}), by {:,} simulations with the parameters' uncertainty. Branching ratio {:.2f}, within a "
        "year and up to M{:.1f}.",
        etas.method, forecaster.runs, etas.branching, etas.cap,
    )  # fmt: skip
    # A few runaway cascades move no published figure: a window in which they would is left out.
    notices = (*etas.notices, *doubts(forecaster.problems, mild=lambda problem: "ran away" in problem))
    mc, reach = fit.data.threshold.mc, forecaster.reliable_until
    return Answer("etas", "ETAS", method, forecaster, fit.parameters, mc, notices, reach=reach)
