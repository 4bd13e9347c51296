"""The forecast map: simulate a space-time fit, and count by cell and near places."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from aftershock.analysis.spacetime.fitting import SpaceFit
from aftershock.analysis.spacetime.settings import PlaceChoice, SpaceSettings
from aftershock.analysis.spacetime.survey import Survey
from aftershock.base import text
from aftershock.base.arrays import Floats, Integers, Mask
from aftershock.base.errors import AftershockError, Notice
from aftershock.base.phrase import say
from aftershock.data.faults import KM_A_DEGREE
from aftershock.data.geography import Circle, Point
from aftershock.data.overlay import Overlay
from aftershock.forecast import spatial
from aftershock.forecast.etas import CAP_ABOVE_LARGEST
from aftershock.forecast.spatial_counts import Tally, by_cell, tally
from aftershock.forecast.tail import Tail
from aftershock.models.completeness import on_grid
from aftershock.models.spacetime.rupture import rupture_length
from aftershock.models.spacetime.workers import Check

_MOST_CELLS = 250_000
_MOST_EVENTS = 20_000  # of the first generation, in one catalog
_FEWEST_RUNS = 100
_SIDES = (2, 5, 10, 20, 50, 100, 200, 500)
_SCATTER = 0.4  # of the log of the rate, for what the model leaves out
_WILD = 3.0  # a ratio of the model's own count to the table's
_STOPPED = (0.025, 0.25)  # shares of runaway catalogs that call for a warning, and for a refusal


@dataclass(frozen=True, eq=False)
class Grid:
    """Square cells of `side` km, between these edges on the flat map. Rows run from south to north."""

    side: float
    x: Floats
    y: Floats
    inside: Mask

    @classmethod
    def over(cls, survey: Survey, side: float | None) -> "Grid":
        """`inside` marks the cells whose centres lie in the zone."""
        region, main = survey.history.region, survey.scope.mainshock
        across = KM_A_DEGREE * math.sqrt(np.ptp(region.x) * np.ptp(region.y))
        wanted = max(rupture_length(main.magnitude) / 25, across / 200) if main else across / 100
        side = side or float(next((each for each in _SIDES if each >= wanted), _SIDES[-1]))
        step = side / KM_A_DEGREE
        counts = [math.ceil(values.max() / step) for values in (region.x, region.y)]
        if 4 * counts[0] * counts[1] > _MOST_CELLS:
            raise AftershockError(f"Cells of {side:g} km would number more than {_MOST_CELLS:,}. Raise --cell.")
        x, y = (step * np.arange(-count, count + 1) for count in counts)
        grid = cls(side, x, y, np.zeros(0, dtype=bool))
        inside = in_zone(survey, *grid.centres).reshape(len(y) - 1, len(x) - 1)
        if np.count_nonzero(inside) < 4:
            raise AftershockError(f"Cells of {side:g} km are too large for this zone. Lower --cell.")
        return replace(grid, inside=inside)

    @property
    def centres(self) -> tuple[Floats, Floats]:
        x, y = np.meshgrid((self.x[1:] + self.x[:-1]) / 2, (self.y[1:] + self.y[:-1]) / 2)
        return x.ravel(), y.ravel()

    def cells(self, x: Floats, y: Floats) -> Integers:
        """Flat indices; -1 off the grid."""
        (rows, columns), row, column = self.inside.shape, np.searchsorted(self.y, y) - 1, np.searchsorted(self.x, x) - 1
        return np.where((row >= 0) & (row < rows) & (column >= 0) & (column < columns), row * columns + column, -1)


def on_globe(survey: Survey, x: Floats, y: Floats) -> Mask:
    return (np.abs(x) <= 180 * survey.frame.aspect) & (np.abs(y + survey.frame.latitude) <= 90)


def in_zone(survey: Survey, x: Floats, y: Floats) -> Mask:
    return on_globe(survey, x, y) & survey.zone.contains(*survey.frame.locate(x, y))


@dataclass(frozen=True)
class Place:
    """`beyond` says that the circle about it reaches outside the zone."""

    name: str
    point: Point
    tally: Tally
    beyond: bool


@dataclass(frozen=True, eq=False)
class SpaceOutlook:
    """Events of `magnitude` or more in the `days` after the issue time. `lower` is the continuous magnitude.

    `own` is the count that the model itself expects in the zone, and `table` that of the forecast table.
    """

    step: SpaceFit
    simulation: spatial.Simulation
    days: float
    magnitude: float
    lower: float
    own: float
    table: float | None
    scaled: bool

    @cached_property
    def inside(self) -> Mask:
        return in_zone(self.step.survey, self.simulation.events.x, self.simulation.events.y)

    @cached_property
    def total(self) -> Tally:
        return tally(self.simulation, self.inside, self.lower)

    @property
    def subject(self) -> str:
        return say("M≥{:g} in {}", self.magnitude, text.window(self.days))

    @property
    def scaling(self) -> str:
        own, table = (text.significant(count or 0, 2) for count in (self.own, self.table))
        if self.table is None:
            return say("The map expects {} in all; there is no forecast table to compare.", own)
        if self.scaled:
            return say("The map is scaled to the forecast table's {} events, from its own {}.", table, own)
        return say("The map expects {} in all, and the forecast table {}.", own, table)

    def cells(self, grid: Grid) -> tuple[Floats, Floats]:
        """The expected count and the chance of at least one; NaN outside the zone."""
        events, (rows, columns) = self.simulation.events, grid.inside.shape
        expected, chance = by_cell(self.simulation, grid.cells(events.x, events.y), (rows, columns), self.lower)
        return np.where(grid.inside, expected, np.nan), np.where(grid.inside, chance, np.nan)

    def places(self, space: SpaceSettings, overlay: Overlay | None) -> list[Place]:
        """Those named; or else the overlay's towns in the zone, the likeliest first."""
        survey, events, found = self.step.survey, self.simulation.events, []
        latitudes, longitudes = survey.frame.locate(events.x, events.y)
        real = on_globe(survey, events.x, events.y)
        for name, point in _points(survey, space.near, overlay):
            circle, near = Circle(point, space.within), real & (np.abs(latitudes - point[0]) <= space.within / 111)
            if not survey.zone.contains(np.array(point[:1]), np.array(point[1:]))[0]:
                raise AftershockError(
                    f"--near: {text.quoted(name)} lies outside the zone. Put latitude first, or widen the zone."
                )
            near[near] = circle.contains(latitudes[near], longitudes[near])
            beyond = not survey.zone.contains(*circle.outline()).all()
            found.append(Place(name, point, tally(self.simulation, near, self.lower), beyond))
        return found if space.near else sorted(found, key=lambda place: -place.tally.expected)

    def notices(self) -> Iterator[Notice]:
        yield from self.step.notices
        simulation, mc = self.simulation, self.step.survey.threshold.mc
        if self.table is not None and not 1 / _WILD < self.own / self.table < _WILD:
            words = say("The map's model disagrees with the forecast table on how many will come. {}", self.scaling)
            yield Notice(words, "Compare the models on the Forecast screen.", serious=not self.scaled)
        if simulation.stopped > _STOPPED[0] * simulation.runs:
            words = say(
                "{:.0%} of the map's simulations ran away and were cut short.", simulation.stopped / simulation.runs
            )
            yield Notice(words, "Shorten --map-days.", serious=True)
        if simulation.damped > simulation.runs / 2:
            words = say("As fitted, the space-time model feeds itself. The map assumes that the activity dies away.")
            yield Notice(words, serious=not self.scaled)
        if self.magnitude < mc - 0.25:
            words = say("The map below M{:.1f} is extrapolated from larger events; the catalog will list fewer.", mc)
            yield Notice(words, serious=self.magnitude < mc - 1)


def _points(survey: Survey, named: Sequence[str], overlay: Overlay | None) -> Iterator[tuple[str, Point]]:
    towns = [(name, (latitude, longitude)) for longitude, latitude, name in (overlay.places if overlay else ()) if name]
    if not named and towns:
        inside = survey.zone.contains(*np.array([point for _, point in towns]).T)
        yield from (town for town, kept in zip(towns, inside, strict=True) if kept)
    for choice in map(PlaceChoice.of, named):
        found = [town for town in towns if town[0].casefold() == choice.name.casefold()]
        if not (choice.point or found):
            raise AftershockError(
                f"--near: no town of the overlay is named {text.quoted(choice.name)}. Give NAME=LAT,LON, or --overlay."
            )
        yield from [(choice.name, choice.point)] if choice.point else found


def forecast_space(
    step: SpaceFit,
    space: SpaceSettings,
    data_end: float,
    table: float | None,
    seed: int,
    check: Check,
    progress: Callable[[str], None],
) -> SpaceOutlook:
    """Any gap between `data_end` and the issue time is simulated too."""
    survey, fit = step.survey, step.fit
    if not fit.converged:
        raise AftershockError("The space-time fit did not converge, so there is no map. Change the zone, period or Mc.")
    threshold, issue = survey.threshold, survey.scope.issue
    lower = on_grid(space.map_magnitude, threshold.delta_m) - threshold.delta_m / 2
    tail = Tail.above(survey.magnitudes[fit.history.targets], threshold.lower)
    ceiling = float(survey.magnitudes.max()) + CAP_ABOVE_LARGEST
    sizes = spatial.Sizes(threshold.lower, min(lower, threshold.lower), survey.b, tail, ceiling, threshold.delta_m)
    window = (min(data_end, issue), issue + space.map_days)

    def simulated(level: float) -> SpaceOutlook:
        if level * spatial.first_generation(fit, sizes, *window) > _MOST_EVENTS:
            raise AftershockError(
                "The map would take too many events to simulate. Raise --map-magnitude or --mc, or shorten --map-days."
            )
        simulation = spatial.simulate(
            fit, sizes, *window, seed, covariance=step.covariance, level=level, scatter=_SCATTER, stable=not step.plain,
            check=check, progress=lambda share: progress(f"Simulating, {share:.0%}"),
        )  # fmt: skip
        if simulation.stopped > _STOPPED[1] * simulation.runs or simulation.runs < _FEWEST_RUNS:
            raise AftershockError(
                "The map's simulations run away, so there is no map. Shorten --map-days, or clear --mc."
            )
        simulation = replace(simulation, events=simulation.events.take(simulation.events.times > issue))
        outlook = SpaceOutlook(step, simulation, space.map_days, space.map_magnitude, lower, 0.0, table, False)
        return replace(outlook, own=outlook.total.expected / level)

    outlook = simulated(1.0)
    return outlook if table is None or space.map_total == "own" else _scaled(outlook, table, simulated, seed)


def _scaled(first: SpaceOutlook, table: float, simulated: Callable[[float], SpaceOutlook], seed: int) -> SpaceOutlook:
    """Simulate a little more than the table expects, and thin that at random."""
    outlook, level = first, 1.0
    for _ in range(4):
        if 0.7 <= (kept := table / outlook.total.expected) <= 1:
            break
        level *= 1.15 * kept
        outlook = simulated(level)
    if (kept := table / outlook.total.expected) > 1:
        return first
    events = outlook.simulation.events
    draws = np.random.default_rng([seed, 1]).random(len(events))
    simulation = replace(outlook.simulation, events=events.take(draws <= np.quantile(draws[outlook.inside], kept)))
    return replace(first, simulation=simulation, scaled=True)
