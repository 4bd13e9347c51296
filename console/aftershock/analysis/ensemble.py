"""Pool the models into the one forecast that is published by default, and say what is doubtful about it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from aftershock.analysis.answer import Answer
from aftershock.analysis.omori import FEW
from aftershock.analysis.period import Period
from aftershock.analysis.regime import regime_of
from aftershock.analysis.scope import Scope
from aftershock.analysis.settings import Settings
from aftershock.base import text
from aftershock.base.errors import AftershockError, Notice
from aftershock.base.phrase import listed, say
from aftershock.forecast.cluster import ClusterForecaster
from aftershock.forecast.ensemble import Pool
from aftershock.models.cluster import WORLD, fit_cluster
from aftershock.models.tuned import RECORD, WEIGHTS

TITLES = {"cluster": say("Cluster"), "etas": "ETAS", "omori": say("Omori"), "bayes": say("Bayes")}
CLUSTER_METHOD = say(
    "In the cluster model every known event has aftershocks of standard decay, at a level learnt from recent counts."
)
_DISAGREEMENT = 4.0  # between the members' median counts, or their chances
_WORTH_COMPARING = 5  # events, added to both
_WORTH_A_CHANCE = 0.05  # added to the lower chance
_FRESH_DAYS = 0.25
_NEARLY_AS_LARGE = 0.5


@dataclass(frozen=True, eq=False)
class Member:
    """One that is left out has no `answer` and no weight, and a `fault` that says why."""

    model: str
    weight: float
    answer: Answer | None
    fault: str = ""

    @property
    def title(self) -> str:
        return self.answer.title if self.answer else TITLES[self.model]


@dataclass(frozen=True, eq=False)
class Ensemble:
    """`n` is the number of fitted events, on which the weights depend."""

    members: tuple[Member, ...]
    answer: Answer
    n: int

    def weight(self, model: str) -> float:
        return sum(member.weight for member in self.members if member.model == model)


def track_record() -> str:
    return say(
        "This is the ensemble forecast. Tested on {} large earthquakes worldwide ({} to {}), a week's number of M5 or "
        "more exceeded its range in {:.0%} of forecasts, against {:.0%} for the USGS method with generic values.",
        RECORD.sequences, *RECORD.years, RECORD.above, RECORD.baseline_above,
    )  # fmt: skip


def etas_alone(etas: Answer, n: int) -> Ensemble:
    """For a regional catalog."""
    words = say("A regional catalog has no mainshock, so the ensemble falls back on ETAS alone.")
    return Ensemble((Member("etas", 1.0, etas),), replace(etas, notices=(Notice(words), *etas.notices)), n)


def combine(scope: Scope, period: Period, settings: Settings, ask: Callable[[str], Answer], until: float) -> Ensemble:
    """`ask` gives a member's answer, or raises if it has no sound one. Each must reach the day `until`."""
    fit = fit_cluster(period.sequence, regime_of(settings) if settings.regime else WORLD)
    forecaster, mc = ClusterForecaster(fit), period.threshold.mc
    own = Answer("cluster", TITLES["cluster"], CLUSTER_METHOD, forecaster, fit.parameters, mc, ())
    members = []
    for model, weight in WEIGHTS.of(fit.n).items():
        try:
            answer = own if model == "cluster" else _sound(ask(model), scope.issue, until)
            members.append(Member(model, float(weight), answer))
        except AftershockError as error:
            members.append(Member(model, 0.0, None, str(error)))
    total = sum(member.weight for member in members)
    members = [replace(member, weight=member.weight / total) for member in members]
    used = [(member.answer, member.weight) for member in members if member.answer]

    notices = [*_left_out(members), *_fresh_shock(scope, period), *_disagreement(members, scope, settings)]
    if fit.n < FEW:
        past = fit.regime.name if settings.regime else say("worldwide")
        words = say(
            "Few aftershocks can be fitted ({}), so the forecast rests mostly on past sequences ({}).", fit.n, past
        )
        notices.append(Notice(words, "Issue again as events come in.", serious=True))
    shares = listed([say("{} {:.0%}", answer.title, weight) for answer, weight in used])
    method = say("An ensemble: the weighted mixture of {}.", shares)
    pool = Pool(tuple(answer.forecaster for answer, _ in used), tuple(weight for _, weight in used))
    reach = min(answer.reach for answer, _ in used)
    answer = Answer("ensemble", say("Ensemble"), method, pool, fit.parameters, own.mc, tuple(notices), reach=reach)
    return Ensemble(tuple(members), answer, fit.n)


def _sound(answer: Answer, issue: float, until: float) -> Answer:
    if answer.reach < until - 1e-9:
        raise AftershockError(f"Its simulations run away after {text.duration(answer.reach - issue)}.")
    if not np.isfinite(answer.forecaster.counts(issue, until, answer.mc).expected):
        raise AftershockError("Its fit gives no usable forecast.")
    return answer


def _left_out(members: list[Member]) -> Iterator[Notice]:
    for member in members:
        if not member.answer:
            words = say("{} gave no sound forecast, and is left out of the ensemble.", member.title)
            yield Notice(words, re.split(r"(?<=\.) (?=[A-Z])", member.fault)[0])  # the cause, not its own remedy


def _fresh_shock(scope: Scope, period: Period) -> Iterator[Notice]:
    """Its own aftershocks are the only measure of a large aftershock's productivity, and they are not yet listed."""
    times, magnitudes = period.sequence.times, period.sequence.magnitudes
    fresh = (times > max(scope.issue - _FRESH_DAYS, scope.issue / 2)) & (
        magnitudes >= period.sequence.mainshock - _NEARLY_AS_LARGE - 1e-9
    )
    if fresh.any():
        index = int(np.where(fresh, magnitudes, -np.inf).argmax())
        words = say(
            "An M{} came only {} before the issue time. Its own aftershocks are allowed for, but are hardly measured "
            "yet, so the forecast may be too low.",
            text.magnitude(float(magnitudes[index])),
            text.duration(max(scope.issue - float(times[index]), 0)),
        )
        yield Notice(words, "Issue again within hours.", serious=True)


def _disagreement(members: list[Member], scope: Scope, settings: Settings) -> Iterator[Notice]:
    window = (scope.issue, scope.issue + settings.curve_days)
    forecasters = {member.model: member.answer.forecaster for member in members if member.answer}
    medians = [
        (each.counts(*window, settings.count_magnitude).quantile(0.5), model) for model, each in forecasters.items()
    ]
    (low, least), (high, most) = min(medians), max(medians)
    if high + _WORTH_COMPARING > _DISAGREEMENT * (low + _WORTH_COMPARING):
        words = say(
            "The models disagree: for M{:g} or more in {}, {} gives about {:,} and {} about {:,}.",
            settings.count_magnitude, text.window(settings.curve_days), TITLES[least], low, TITLES[most], high,
        )  # fmt: skip
        yield Notice(words, "Check Mc, the zone and the regime, and look for a secondary sequence.", serious=True)
        return
    for magnitude in (settings.curve_magnitude, scope.main.magnitude):
        chances = [(each.counts(*window, magnitude).probability, model) for model, each in forecasters.items()]
        (slight, least), (great, most) = min(chances), max(chances)
        if great > _DISAGREEMENT * (slight + _WORTH_A_CHANCE):
            words = say(
                "The models disagree: for M{:g} or more in {}, {} gives a chance of {} and {} {}.",
                magnitude, text.window(settings.curve_days),
                TITLES[least], text.percent(slight), TITLES[most], text.percent(great),
            )  # fmt: skip
            yield Notice(words, "Check Mc, b and the regime.", serious=True)
            return
