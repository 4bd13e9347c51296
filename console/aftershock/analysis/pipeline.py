"""Run the steps on demand, and remember each for as long as the settings that it reads stay the same."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from aftershock.analysis.answer import Answer
from aftershock.analysis.bayes import Bayes, update_prior
from aftershock.analysis.etas import Etas, etas_answer, fit_history, horizon_of, simulate
from aftershock.analysis.magnitude import Magnitudes, fit_magnitudes
from aftershock.analysis.negbin import Negbin, update_activity
from aftershock.analysis.omori import Omori, fit_sequence
from aftershock.analysis.omori_answer import omori_answer
from aftershock.analysis.outlook import Outlook
from aftershock.analysis.period import Period, choose_period
from aftershock.analysis.residuals import Diagnosis, diagnose
from aftershock.analysis.scope import Scope, select
from aftershock.analysis.settings import Settings
from aftershock.base import options, text
from aftershock.base.clock import DAY
from aftershock.base.errors import AftershockError, Notice
from aftershock.base.phrase import say
from aftershock.data.catalog import Catalog
from aftershock.models.etas.compare import Rival, compare_etas

T = TypeVar("T")
_REMEMBERED = 64
_STALE_DAYS = 0.25
_GROUPS = {name: option.group for name, option in options.table(Settings).items()}
_SCOPE = ("issue", "select", "end")
_PERIOD = (*_SCOPE, "period")
_ETAS = (*_PERIOD, "etas", "mode", "standard")


@dataclass(frozen=True, eq=False)
class Pipeline:
    """`replace(pipeline, settings=...)` shares the memory, which belongs to one catalog.

    `check` is called during long work, and may raise to cancel it. `now` is the time on the wall clock, where
    it matters that the catalog be fresh.
    """

    catalog: Catalog
    settings: Settings
    now: int | None = None
    check: Callable[[], None] = lambda: None
    memory: OrderedDict[Hashable, Any] = field(default_factory=OrderedDict)

    def step(self, name: str, reads: tuple[str, ...], compute: Callable[[], T]) -> T:
        """`reads` names the settings, or groups of them, on which the result depends."""
        key = (name, *(getattr(self.settings, item) for item, group in _GROUPS.items() if {item, group} & {*reads}))
        if key not in self.memory:
            self.check()
            try:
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
        reads = (*_PERIOD, "omori")
        return self.step("omori", reads, lambda: fit_sequence(self.scope(), self.period(), self.settings, self.check))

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

    def answer(self, model: str) -> Answer:
        if model == "omori":
            reads = (*_PERIOD, "magnitude", "omori", "seed")
            return self.step("omori answer", reads, lambda: omori_answer(self.omori(), self.magnitudes, self.settings))
        if model == "etas":
            name = f"etas answer for {horizon_of(self.settings)}"
            return self.step(
                name,
                (*_ETAS, "seed"),
                lambda: etas_answer(self.etas(), simulate(self.etas(), self.scope(), self.settings, self.check)),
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
        checked = self.diagnosis(outlook.answer.model).notices() if outlook.answer.model in ("omori", "etas") else ()
        return self.notices(self._staleness(), outlook.notices(), checked)

    def _staleness(self) -> list[Notice]:
        scope = self.scope()
        if self.now is None or self.settings.at is not None or self.catalog.exercise or not self.catalog.dated:
            return []
        if (age := (self.now - scope.issued) / DAY) < _STALE_DAYS:
            return []
        words = say(
            "The catalog is out of date: this forecast starts {} ago, just after its last event.", text.duration(age)
        )
        return [Notice(words, "Update the catalog, or give --at for a past forecast.", serious=True)]
