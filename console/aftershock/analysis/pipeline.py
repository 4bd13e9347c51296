"""Run the steps on demand, and remember each for as long as the settings that it reads stay the same."""

import functools
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from aftershock.analysis.answer import Answer
from aftershock.analysis.bayes import Bayes, update_prior
from aftershock.analysis.ensemble import TITLES, Ensemble, combine, etas_alone
from aftershock.analysis.etas import Etas, etas_answer, fit_history, horizon_of, simulate
from aftershock.analysis.magnitude import Magnitudes, fit_magnitudes
from aftershock.analysis.negbin import Negbin, update_activity
from aftershock.analysis.omori import Omori, fit_sequence, idle_picks
from aftershock.analysis.omori_answer import omori_answer
from aftershock.analysis.outlook import Outlook
from aftershock.analysis.period import Period, choose_period
from aftershock.analysis.regime import regime_doubts
from aftershock.analysis.residuals import Diagnosis, diagnose
from aftershock.analysis.scope import Scope, select
from aftershock.analysis.settings import Settings
from aftershock.base import options, text
from aftershock.base.clock import DAY
from aftershock.base.errors import AftershockError, Notice
from aftershock.base.phrase import say
from aftershock.data.catalog import Catalog
from aftershock.forecast.etas import USUAL_HORIZON
from aftershock.models.etas.compare import Rival, compare_etas

T = TypeVar("T")
_REMEMBERED = 64
_STALE_DAYS = 0.25
_AHEAD_DAYS = 1.5 / 24  # the default issue time can itself be an hour ahead
_GROUPS = {name: option.group for name, option in options.table(Settings).items()}
_SCOPE = ("issue", "select", "end")
_PERIOD = (*_SCOPE, "period")
_ETAS = (*_PERIOD, "etas", "mode", "standard", "regime")
_OMORI = (*_PERIOD, "omori", "regime")
_ENSEMBLE = (*_ETAS, "magnitude", "omori", "bayes", "seed", "curve_days", "count_magnitude")


_libraries = functools.cache(ThreadpoolController)


@dataclass(frozen=True, eq=False)
class Pipeline:
    """`replace(pipeline, settings=...)` shares the memory, which belongs to one catalog.

    `check` is called during long work, and may raise to cancel it. `now` is the time on the wall clock, where
    it matters that the catalog be fresh. ETAS is simulated for at least `ahead` days.
    """

    catalog: Catalog
    settings: Settings
    now: int | None = None
    check: Callable[[], None] = lambda: None
    memory: OrderedDict[Hashable, Any] = field(default_factory=OrderedDict)
    ahead: float = USUAL_HORIZON

    def step(self, name: str, reads: tuple[str, ...], compute: Callable[[], T]) -> T:
        """`reads` names the settings, or groups of them, on which the result depends."""
        key = (name, *(getattr(self.settings, item) for item, group in _GROUPS.items() if {item, group} & {*reads}))
        if key not in self.memory:
            self.check()
            try:
                with _libraries().limit(
                    limits=1, user_api="blas"
                ):  # on small matrices, threads cost more than they save
                    self.memory[key] = compute()
            except AftershockError as error:  # a refusal can cost as much as an answer
                self.memory[key] = error
            if len(self.memory) > _REMEMBERED:
                self.memory.popitem(last=False)
        self.memory.move_to_end(key)
        result: T | AftershockError = self.memory[key]
        if isinstance(result, AftershockError):
            raise result.with_traceback(None)
        return result

    def scope(self) -> Scope:
        return self.step("scope", _SCOPE, lambda: select(self.catalog, self.settings))

    def period(self) -> Period:
        return self.step("period", _PERIOD, lambda: choose_period(self.scope(), self.settings))

    def magnitudes(self) -> Magnitudes:
        reads = (*_PERIOD, "magnitude")
        return self.step("magnitudes", reads, lambda: fit_magnitudes(self.scope(), self.period(), self.settings))

    def omori(self) -> Omori:
        return self.step("omori", _OMORI, lambda: fit_sequence(self.scope(), self.period(), self.settings, self.check))

    def bayes(self) -> Bayes:
        return self.step("bayes", (*_PERIOD, "bayes"), lambda: update_prior(self.scope(), self.period(), self.settings))

    def negbin(self) -> Negbin:
        return self.step(
            "negbin", (*_PERIOD, "negbin"), lambda: update_activity(self.scope(), self.period(), self.settings)
        )

    def etas(self) -> Etas:
        return self.step("etas", _ETAS, lambda: fit_history(self.scope(), self.period(), self.settings, self.check))

    def rivals(self) -> list[Rival]:
        return self.step("rivals", _PERIOD, lambda: compare_etas(self.etas().fit.data, self.check))

    def ensemble(self) -> Ensemble:
        horizon = horizon_of(self.settings, self.ahead)

        def compute() -> Ensemble:
            scope, period = self.scope(), self.period()
            if scope.mainshock is None:
                return etas_alone(self.answer("etas"), self.etas().fit.data.n)
            return combine(scope, period, self.settings, self._member, scope.issue + horizon)

        return self.step(f"ensemble for {horizon}", _ENSEMBLE, compute)

    def _member(self, model: str) -> Answer:
        """A fit with no priors can be wild, so any serious doubt bars it. So does an Omori search that failed."""
        answer = self.answer(model)
        faults = list(self.omori().fit.problems) if model == "omori" else []
        if (model == "omori" and not self.omori().automatic) or (model == "etas" and not self.etas().fit.automatic):
            faults += [notice.text for notice in answer.notices if notice.serious]
        if faults:
            raise AftershockError(faults[0])
        return answer

    def answer(self, model: str) -> Answer:
        if model == "ensemble":
            return self.ensemble().answer
        if model == "omori":
            reads = (*_OMORI, "magnitude", "seed")
            return self.step("omori answer", reads, lambda: omori_answer(self.omori(), self.magnitudes, self.settings))
        if model == "etas":
            horizon, seed = horizon_of(self.settings, self.ahead), self.settings.seed
            return self.step(
                f"etas answer for {horizon}",
                (*_ETAS, "seed"),
                lambda: etas_answer(self.etas(), simulate(self.etas(), self.scope(), horizon, seed, self.check)),
            )
        return (self.bayes() if model == "bayes" else self.negbin()).answer

    def diagnosis(self, model: str | None = None) -> Diagnosis:
        """Of the model that the settings choose for the residuals, unless another is named."""
        name = model or ("etas" if self.settings.regional else self.settings.residual_model)

        def compute() -> Diagnosis:
            fit = self.etas().fit if name == "etas" else self.omori().fit
            title = "ETAS" if name == "etas" else say("Omori")
            return diagnose(title, fit.data.threshold, fit.cumulative, self.scope(), self.period(), self.settings)

        return self.step(f"{name} diagnosis", (*_ETAS, "omori", "xi_window", "large", "lead"), compute)

    def outlook(self, model: str | None = None) -> Outlook:
        """The published model's, unless another is named."""
        name = model or self.settings.model
        reads = tuple(item for item, group in _GROUPS.items() if item != "model")
        return self.step(f"{name} outlook", reads, lambda: Outlook(self.answer(name), self.scope(), self.settings))

    def notices(self, *own: Iterable[Notice]) -> tuple[Notice, ...]:
        """A step's `own` doubts with those about the data, the serious ones first."""
        every = [*self.scope().notices, *(notice for some in own for notice in some), *self.period().notices]
        return tuple(sorted(dict.fromkeys(every), key=lambda notice: not notice.serious))

    def forecast_notices(self) -> tuple[Notice, ...]:
        outlook = self.outlook()
        model = outlook.answer.model
        checked: Iterable[Notice] = ()
        if model == "ensemble":
            checked = self._of_members()
        elif model in ("omori", "etas"):
            checked = self.diagnosis(model).notices()
        return self.notices(self.staleness(), regime_doubts(self.settings), outlook.notices(), checked)

    def _of_members(self) -> Iterator[Notice]:
        """What the operator has set for one member alone, and the members' failing residuals.

        A failure is serious only if each member that can be checked misses the level of activity.
        """
        ensemble, settings = self.ensemble(), self.settings
        if weight := ensemble.weight("omori"):
            yield from idle_picks(self.omori().idle)
            if self.omori().picks or settings.magnitude_model != "gr" or settings.mode != "free" or settings.omori_mc:
                words = say(
                    "The Omori fit's picks, mode and magnitude law bear on {:.0%} of the ensemble. The cluster and "
                    "ETAS members follow secondary sequences by themselves.",
                    weight,
                )
                yield Notice(words, "--model omori publishes that fit alone.")
        checked = {model: [*self.diagnosis(model).notices()] for model in ("omori", "etas") if ensemble.weight(model)}
        serious = len(checked) > 1 and all(any(each.serious for each in found) for found in checked.values())
        for model, found in checked.items():
            for notice in found:
                words = say("{} member ({:.0%}): {}", TITLES[model], ensemble.weight(model), notice.text)
                yield Notice(words, "See the residuals.", serious and model == "etas")

    def staleness(self) -> list[Notice]:
        scope = self.scope()
        if self.now is None or self.catalog.exercise or not self.catalog.dated:
            return []
        if (age := (self.now - scope.issued) / DAY) < -_AHEAD_DAYS:
            words = say(
                "The issue time is {} ahead of the clock, so the forecast skips the time until then.",
                text.duration(-age),
            )
            return [Notice(words, "Check --at, and the catalog's dates.", serious=True)]
        if age < _STALE_DAYS or self.settings.at is not None:
            return []
        words = say(
            "The catalog is out of date: this forecast starts {} ago, just after its last event.", text.duration(age)
        )
        return [Notice(words, "Update the catalog, or give --at for a past forecast.", serious=True)]
