"""Simulate the space-time branching process: Guo and Zhuang, section 3.3.

Only offspring within the window are drawn, and all the catalogs that share parameters are drawn together.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace

import numpy as np

from aftershock.base.arrays import Floats, Integers, Mask
from aftershock.forecast.tail import Tail
from aftershock.models.spacetime import kernels
from aftershock.models.spacetime.fit import Model
from aftershock.models.spacetime.parameters import ALPHA, ETA, GAMMA, HIGH, LOW, NU, C, D, K, P, Q
from aftershock.models.spacetime.workers import Check, carry_on

LARGEST = 9.5
BATCHES = 50
_EVENTS = 250_000  # of the first generation, in all catalogs together
_MOST_EVENTS = 3_000_000  # of every generation
_STABLE = 0.99
_RUNS = (200, 4000)
_RUNAWAY = 30  # times the first generation


@dataclass(frozen=True)
class Sizes:
    """The law of magnitudes, all continuous. Events from `least` up are drawn, and those from `lower` up trigger.

    An event above `ceiling` triggers as if it had that size: with no limit the mean count can be infinite.
    """

    lower: float
    least: float
    b: float
    tail: Tail
    ceiling: float
    delta_m: float = 0.0

    def share(self, magnitude: float) -> float:
        """Events above `magnitude` for each one above `lower`."""
        return float(self.tail.share(magnitude, self.lower, self.b))

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        most, fewest = self.share(self.least), self.share(LARGEST)
        fall = -np.log10(most - rng.random(count) * (most - fewest))
        bend = self.b * (self.tail.hinge - self.lower)
        return self.lower + np.minimum(fall, bend) / self.b + np.maximum(fall - bend, 0) / self.tail.b


@dataclass(frozen=True, eq=False)
class Events:
    """Events of many catalogs, in no order. `runs` says to which each belongs."""

    runs: Integers
    times: Floats
    x: Floats
    y: Floats
    depths: Floats
    magnitudes: Floats

    def __len__(self) -> int:
        return len(self.runs)

    def take(self, which: Mask | Integers) -> "Events":
        return Events(*(getattr(self, entry.name)[which] for entry in fields(self)))

    @classmethod
    def joined(cls, parts: list["Events"]) -> "Events":
        return cls(*(np.concatenate([getattr(part, entry.name) for part in parts]) for entry in fields(cls)))


@dataclass(frozen=True, eq=False)
class Simulation:
    """`stopped` of the `runs` catalogs grew past the bound on work. They are kept, with the events that they had.

    In `damped` of them the productivity of future events was lowered.
    """

    events: Events
    runs: int
    stopped: int
    damped: int
    sizes: Sizes


def first_generation(model: Model, sizes: Sizes, start: float, end: float) -> float:
    """The mean number of simulated events that are background, or direct offspring of the history."""
    return float(sum(part.sum() for part in _means(model, start, end))) * sizes.share(sizes.least)


def branching_ratio(theta: Floats, sizes: Sizes, days: float) -> float:
    """The mean number of direct offspring that a future event has within so many days."""
    edges = np.linspace(sizes.lower, max(sizes.ceiling, sizes.lower), 201)
    above = sizes.tail.share(edges, sizes.lower, sizes.b)
    excess = np.r_[(edges[1:] + edges[:-1]) / 2, edges[-1]] - sizes.lower - sizes.delta_m / 2
    counts = _offspring(np.exp(theta[K] + theta[ALPHA] * excess), np.zeros(1), theta, 0, days)
    return float(counts @ -np.diff(above, append=0))


def affordable_runs(direct: float) -> int:
    """For catalogs whose first generation has so many events."""
    return int(np.clip(_EVENTS / max(direct, 1), *_RUNS)) // BATCHES * BATCHES


def simulate(
    model: Model,
    sizes: Sizes,
    start: float,
    end: float,
    levels: Floats,
    seed: int,
    *,
    covariance: Floats | None = None,
    stable: bool = False,
    check: Check = carry_on,
    progress: Callable[[float], None] = lambda share: None,
) -> Simulation:
    """A catalog for each of `levels`, which multiplies its first generation's rate, and so its mean count.

    Parameters vary by `covariance`. If `stable`, future events are made less productive wherever they would
    otherwise feed themselves within a year. Very large catalogs end the work early, with fewer `runs`.
    """
    rng, direct, runs = np.random.default_rng(seed), first_generation(model, sizes, start, end), len(levels)
    batches = np.array_split(np.arange(runs), min(BATCHES, runs))
    draws = _draws(model.theta, covariance, len(batches), rng)
    parts: list[Events] = []
    stopped = damped = 0
    for batch, theta in zip(batches, draws, strict=True):
        if sum(map(len, parts)) > _MOST_EVENTS:
            runs = int(batch[0])
            break
        progress(batch[0] / runs)
        background = model.background.scaled(math.exp(theta[NU] - model.theta[NU]))
        own = levels[batch] * sizes.share(sizes.least)
        young = _first(replace(model, theta=theta, background=background), sizes, start, end, own, rng)
        room, full = _RUNAWAY * direct * levels[batch] + 5000, np.zeros(len(batch), dtype=bool)
        if stable and (ratio := branching_ratio(theta, sizes, max(end - start, 365))) > _STABLE:
            theta[K] -= math.log(ratio / _STABLE)
            damped += len(batch)
        while True:
            check()
            parts.append(replace(young, runs=young.runs + batch[0]))
            if not len(young):
                break
            room -= np.bincount(young.runs, minlength=len(batch))
            young, over = _next(young, theta, sizes, end, np.where(full, 0, np.maximum(room, 0)), rng)
            full |= over
        stopped += int(full.sum())
    return Simulation(Events.joined(parts), runs, stopped, damped, sizes)


def _draws(theta: Floats, covariance: Floats | None, count: int, rng: np.random.Generator) -> Floats:
    if covariance is None:
        return np.tile(theta, (count, 1))
    variances, axes = np.linalg.eigh(covariance)
    z = rng.standard_normal(((count + 1) // 2, len(theta)))
    moves = np.vstack([z, -z])[:count] * np.sqrt(variances.clip(min=0)) @ axes.T
    return np.asarray(np.clip(theta + moves, LOW, HIGH))


def _offspring(strengths: Floats, times: Floats, theta: Floats, start: float, end: float) -> Floats:
    c, p = math.exp(theta[C]), theta[P]
    return np.asarray(
        strengths * (kernels.lag_survival(start - times, c, p) - kernels.lag_survival(end - times, c, p)) / (p - 1)
    )


def _means(model: Model, start: float, end: float) -> tuple[Floats, Floats, Floats, Floats]:
    """The counts due to each point, patch and background kernel, and to the even background over the region's box."""
    history, theta, background = model.history, model.theta, model.background
    box = np.ptp(history.region.x) * np.ptp(history.region.y)
    return (
        _offspring(history.points.strengths(theta), history.points.times, theta, start, end),
        _offspring(history.patches.strengths(theta) * model.shares, history.patches.times, theta, start, end),
        background.rates * (end - start),
        np.array([background.uniform * box * (end - start)]),
    )


def _first(model: Model, sizes: Sizes, start: float, end: float, levels: Floats, rng: np.random.Generator) -> Events:
    history, theta, own = model.history, model.theta, model.background

    def chosen(means: Floats) -> tuple[Integers, Integers]:
        sums = np.r_[0, np.cumsum(means)]
        runs = np.repeat(np.arange(len(levels)), rng.poisson(levels * sums[-1]))
        return runs, np.searchsorted(sums, rng.random(len(runs)) * sums[-1], side="right") - 1

    from_points, from_patches, from_kernels, from_anywhere = _means(model, start, end)
    parts = []
    for sources, means in ((history.points, from_points), (history.patches, from_patches)):
        runs, each = chosen(means)
        parents = Events(
            runs, *(row[each] for row in (sources.times, sources.x, sources.y, sources.depths, sources.excess))
        )
        parts.append(
            _children(parents, sources.spreads(theta)[each], sources.etas(theta)[each], theta, sizes, start, end, rng)
        )
    runs, each = chosen(from_kernels)
    x, y = (centres[each] + own.widths[each] * rng.standard_normal(len(runs)) for centres in (own.x, own.y))
    depths = kernels.draw_depths(own.depths[each], own.concentration, rng)
    parts.append(Events(runs, rng.uniform(start, end, len(runs)), x, y, depths, sizes.draw(len(runs), rng)))
    runs, _ = chosen(from_anywhere)
    x, y = (rng.uniform(sides.min(), sides.max(), len(runs)) for sides in (history.region.x, history.region.y))
    times = rng.uniform(start, end, len(runs))
    return Events.joined([*parts, Events(runs, times, x, y, rng.random(len(runs)), sizes.draw(len(runs), rng))])


def _next(
    events: Events, theta: Floats, sizes: Sizes, end: float, room: Floats, rng: np.random.Generator
) -> tuple[Events, Mask]:
    """The next generation, thinned in any catalog that has no `room` for it; and which those are."""
    events = events.take(events.magnitudes >= sizes.lower)
    excess = np.minimum(events.magnitudes, sizes.ceiling) - sizes.lower - sizes.delta_m / 2
    strengths = np.exp(theta[K] + theta[ALPHA] * excess) * sizes.share(sizes.least)
    means = _offspring(strengths, events.times, theta, -np.inf, end)
    wanted = np.bincount(events.runs, means, len(room))
    counts = rng.poisson(means * np.minimum(room / np.maximum(wanted, 1e-300 + room), 1)[events.runs])
    each = np.repeat(np.arange(len(events)), counts)
    spreads = np.exp(theta[D] + theta[GAMMA] * excess[each])
    return _children(events.take(each), spreads, math.exp(theta[ETA]), theta, sizes, -np.inf, end, rng), wanted > room


def _children(
    parents: Events,
    spreads: Floats,
    eta: Floats | float,
    theta: Floats,
    sizes: Sizes,
    start: float,
    end: float,
    rng: np.random.Generator,
) -> Events:
    """One for each of `parents`."""
    lags = kernels.draw_lags(start - parents.times, end - parents.times, math.exp(theta[C]), theta[P], rng)
    east, north = kernels.draw_offsets(spreads, theta[Q], rng)
    depths = kernels.draw_depths(parents.depths, eta, rng)
    times = np.clip(parents.times + lags, start, end)
    return Events(parents.runs, times, parents.x + east, parents.y + north, depths, sizes.draw(len(parents), rng))
