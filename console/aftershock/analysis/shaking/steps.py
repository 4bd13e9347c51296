"""Shaking as steps of a pipeline. The mainshock and the issue time are the catalog's, if there is a catalog."""

from dataclasses import replace

from aftershock.analysis.pipeline import Pipeline
from aftershock.analysis.shaking import history
from aftershock.analysis.shaking.outlook import Shaking, StationOutlook, forecast_stations
from aftershock.analysis.shaking.records import issue_instant, mainshock_instant, reduce_records
from aftershock.analysis.shaking.report import HourlyRow
from aftershock.analysis.shaking.settings import REDUCTION
from aftershock.base.errors import AftershockError
from aftershock.base.files import signature
from aftershock.data.waveforms.load import expand
from aftershock.data.waveforms.maxima import Maxima

_TIMES = ("issue", "select", "end")
_ALL = (*_TIMES, "shaking")


def shaking_of(pipeline: Pipeline) -> Shaking:
    """The seismograms are read once. `changed` says whether they have been written to since."""

    def compute() -> Shaking:
        maxima, settings, zone = _read(pipeline)[0], pipeline.settings, pipeline.catalog.zone
        issued = _times(pipeline)[1] or issue_instant(settings.at, maxima.mainshock, zone)
        return forecast_stations(maxima, settings, issued, zone, pipeline.check, pipeline.now)

    return pipeline.step("shaking", _ALL, compute)


def changed(pipeline: Pipeline) -> bool:
    try:
        return _read(pipeline)[1] != _stamp(pipeline)
    except AftershockError:  # a pattern no longer matches
        return True


def refits(pipeline: Pipeline, station: StationOutlook) -> tuple[HourlyRow, ...]:
    name = f"refits at {station.id}"
    return pipeline.step(name, _ALL, lambda: history.hour_by_hour(shaking_of(pipeline), station, pipeline.check))


def replays(pipeline: Pipeline, station: StationOutlook) -> tuple[history.Replay, ...]:
    name = f"replays at {station.id}"
    return pipeline.step(name, _ALL, lambda: history.replay(shaking_of(pipeline), station, pipeline.check))


def with_picks(pipeline: Pipeline, picks: list[str]) -> Pipeline:
    return replace(pipeline, settings=replace(pipeline.settings, shaking_secondary=picks))


def _times(pipeline: Pipeline) -> tuple[int | None, int | None]:
    """The mainshock and the issue time, as far as they are known before the seismograms are read."""
    if not len(pipeline.catalog):
        zone = pipeline.catalog.zone
        origin = mainshock_instant(pipeline.settings.mainshock, zone)
        return origin, None if origin is None else issue_instant(pipeline.settings.at, origin, zone)
    scope = pipeline.scope()
    if not scope.clock.dated:
        raise AftershockError("The catalog has days, not dates, so it cannot time a seismogram. Open that by itself.")
    if scope.mainshock is None:
        raise AftershockError("A forecast of shaking needs a mainshock. Clear --regional.")
    return scope.mainshock.time, scope.issued


def _stamp(pipeline: Pipeline) -> object:
    return signature(map(str, expand(pipeline.settings.waveforms)))


def _read(pipeline: Pipeline) -> tuple[Maxima, object]:
    origin, issued = _times(pipeline)

    def compute() -> tuple[Maxima, object]:
        stamp = _stamp(pipeline)
        return reduce_records(pipeline.settings, origin, issued, pipeline.catalog.zone, pipeline.check), stamp

    return pipeline.step(f"maxima from {origin} to {issued}", REDUCTION, compute)
