"""Run the steps on demand, and remember each for as long as the settings that it reads stay the same."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from aftershock.analysis.answer import Answer
from aftershock.analysis.magnitude import Magnitudes, fit_magnitudes
from aftershock.analysis.omori import Omori, fit_sequence
from aftershock.analysis.omori_answer import omori_answer
from aftershock.analysis.outlook import Outlook
from aftershock.analysis.period import Period, choose_period
from aftershock.analysis.scope import Scope, select
from aftershock.analysis.settings import Settings
from aftershock.base import options, text
from aftershock.base.clock import DAY
from aftershock.base.errors import Notice
from aftershock.base.phrase import say
from aftershock.data.catalog import Catalog

T = TypeVar("T")
_REMEMBERED = 32
_STALE_DAYS = 0.25
_GROUPS = {name: option.group for name, option in options.table(Settings).items()}
_SCOPE = ("issue", "select", "end")
_PERIOD = (*_SCOPE, "period")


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
            self.memory[key] = compute()
            if len(self.memory) > _REMEMBERED:
                self.memory.popitem(last=False)
        self.memory.move_to_end(key)
        result: T = self.memory[key]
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

    def answer(self, model: str) -> Answer:
        reads = (*_PERIOD, "magnitude", "omori", "seed")
        return self.step("omori answer", reads, lambda: omori_answer(self.omori(), self.magnitudes, self.settings))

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
        return self.notices(self._staleness(), self.outlook().notices())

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
