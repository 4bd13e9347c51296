"""The space-time steps, run on demand and remembered by the pipeline."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from aftershock.analysis.pipeline import Pipeline
from aftershock.analysis.spacetime.fitting import SpaceFit, fit_space
from aftershock.analysis.spacetime.outlook import Grid, SpaceOutlook, forecast_space
from aftershock.analysis.spacetime.ruptures import Matched, match_faults
from aftershock.analysis.spacetime.saving import carry_over
from aftershock.analysis.spacetime.settings import FaultChoice
from aftershock.analysis.spacetime.survey import Survey, take_survey
from aftershock.base import files
from aftershock.base.arrays import Floats
from aftershock.base.errors import AftershockError, Notice
from aftershock.data.saved_fit import SavedFit, read_saved_fit
from aftershock.forecast.counts import Counts
from aftershock.models.spacetime.branching import Tree, family_tree
from aftershock.models.spacetime.reconstruction import Reconstruction, reconstruct

T = TypeVar("T")
_FIT = ("issue", "select", "period", "mode", "standard", "regime", "layer", "fault", "saved_fit")
_ESTIMATE = FaultChoice(None, None, None)


@dataclass(frozen=True, eq=False)
class Atlas:
    """`progress` is told in a few words how far long work has come."""

    pipeline: Pipeline
    progress: Callable[[str], None] = lambda words: None

    def _step(self, name: str, compute: Callable[[], T], *also: object) -> T:
        """`also` holds whatever the result depends on beyond the fit's data and files."""
        stamps = files.signature(str(Path(each).expanduser()) for each in self.pipeline.settings.space_files)
        return self.pipeline.step(repr((name, stamps, also)), _FIT, compute)

    def _saved(self) -> SavedFit | None:
        name = self.pipeline.settings.saved_fit
        return self._step("saved fit", lambda: read_saved_fit(Path(name).expanduser())) if name else None

    def survey(self) -> Survey:
        pipeline, saved = self.pipeline, self._saved()
        layer = saved.layer if saved else pipeline.settings.layer
        return self._step("survey", lambda: take_survey(pipeline.scope(), pipeline.period(), pipeline.settings, layer))

    def faults(self) -> tuple[Matched, ...]:
        pipeline = self.pipeline
        usual = not pipeline.settings.fault and pipeline.scope().mainshock and pipeline.period().automatic
        choices = [_ESTIMATE] if usual else pipeline.settings.fault_choices
        return self._step("faults", lambda: match_faults(self.survey(), choices))

    @property
    def _model(self) -> str:
        return saved.model if (saved := self._saved()) else self.pipeline.settings.space_model

    def fit(self, model: str | None = None, finite: bool = True) -> SpaceFit:
        """Of the model that the settings choose, unless another is named."""
        pipeline, saved, model = self.pipeline, self._saved(), model or self._model
        survey, faults = self.survey(), self.faults() if finite else ()

        def compute() -> SpaceFit:
            carried = carry_over(saved, Path(pipeline.settings.saved_fit or ""), survey) if saved else None
            automatic = pipeline.period().automatic
            return fit_space(survey, model == "3d", faults, automatic, carried, pipeline.check, self.progress)

        return self._step("space-time fit", compute, model, bool(faults))

    def comparison(self) -> tuple[list[SpaceFit], list[str]]:
        """Each of the four models that can be fitted to these events; and why any other is missing."""
        if self._saved():
            raise AftershockError("A saved fit has one model, so there are none to compare. Clear --saved-fit.")
        kinds = (False, True) if self.faults() else (False,)
        fits = [self.fit("2d", finite) for finite in kinds]
        missing = [] if self.faults() else ["The two models with faults need --fault."]
        try:
            fits += [self.fit("3d", finite) for finite in kinds]
        except AftershockError as error:
            missing.append(str(error))
        return fits, missing

    def reconstruction(self) -> Reconstruction:
        return self._step("reconstruction", lambda: reconstruct(self.fit().fit, self.pipeline.check), self._model)

    def tree(self) -> Tree:
        seed, check = self.pipeline.settings.seed, self.pipeline.check
        return self._step("family tree", lambda: family_tree(self.fit().fit, seed, check), self._model, seed)

    def grid(self) -> Grid:
        cell = self.pipeline.settings.cell
        return self._step("grid", lambda: Grid.over(self.survey(), cell), cell)

    def outlook(self) -> SpaceOutlook:
        pipeline, step, table = self.pipeline, self.fit(), self._table()

        def compute() -> SpaceOutlook:
            data_end = pipeline.period().data_end
            return forecast_space(step, pipeline.settings, data_end, table, pipeline.check, self.progress)

        return self._step("map", compute, *self._asked, table and (table.expected, table.probability))

    def cells(self) -> tuple[Floats, Floats]:
        grid, outlook = self.grid(), self.outlook()
        return self._step("cells", lambda: outlook.cells(grid), *self._asked, outlook.total, grid.side)

    @property
    def _asked(self) -> tuple[object, ...]:
        settings = self.pipeline.settings
        return self._model, settings.map_days, settings.map_magnitude, settings.map_total, settings.seed

    @property
    def _table_model(self) -> str:
        return "etas" if self.pipeline.settings.regional else self.pipeline.settings.model

    def _table(self) -> Counts | None:
        """What the published model says of the map's window and magnitude."""
        settings = self.pipeline.settings
        with contextlib.suppress(AftershockError):  # the map then says that it stands alone
            outlook, issue = self.pipeline.outlook(self._table_model), self.pipeline.scope().issue
            if outlook.row(settings.map_days, settings.map_magnitude).expected > 0:
                return outlook.answer.forecaster.counts(issue, issue + settings.map_days, settings.map_magnitude)
        return None

    def fit_notices(self) -> tuple[Notice, ...]:
        return self.pipeline.notices(self.fit().notices)

    def map_notices(self) -> tuple[Notice, ...]:
        """A map that is scaled to the table shares the table's serious doubts."""
        outlook, pipeline = self.outlook(), self.pipeline
        shared: tuple[Notice, ...] = ()
        if outlook.scaled:
            published = pipeline.settings.model in (self._table_model, "ensemble")  # in a region that is ETAS
            with contextlib.suppress(AftershockError):  # the table's other windows are out of the model's reach
                shared = pipeline.outlook(self._table_model).answer.notices
                shared = pipeline.forecast_notices() if published else shared
        return pipeline.notices(
            pipeline.staleness(), outlook.notices(), (notice for notice in shared if notice.serious)
        )
