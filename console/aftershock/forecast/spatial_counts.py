"""From simulated catalogs to the count in an area, and the chance in each cell of a grid.

Large events are too rare to count in a few thousand catalogs. So every simulated event is counted, with the
chance `share` that the magnitude law gives it of being large enough. The expected count is unbiased. The chance
errs on the high side, since it overlooks that large events come together.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter

from aftershock.base.arrays import Floats, Integers, Mask
from aftershock.forecast.spatial import Simulation

# A cell in which fewer than so many catalogs have an event is smoothed over so many cells.
_SMOOTHING = ((30, 0.6), (10, 1.2), (3, 2.5))
_COUNTABLE = 100  # catalogs with a large event in an area, from which its chance is counted directly


@dataclass(frozen=True)
class Tally:
    """Events of some magnitude or more in an area. `probability` is that of at least one."""

    probability: float
    expected: float
    median: int
    low95: int
    high95: int


def _share(simulation: Simulation, magnitude: float) -> float:
    return min(simulation.sizes.share(magnitude) / simulation.sizes.share(simulation.sizes.least), 1.0)


def tally(simulation: Simulation, inside: Mask, magnitude: float) -> Tally:
    """`inside` marks the events in the area, and `magnitude` is continuous."""
    events, runs, share = simulation.events, simulation.runs, _share(simulation, magnitude)
    counts = np.bincount(events.runs[inside], minlength=runs)
    large = np.bincount(events.runs[inside & (events.magnitudes >= magnitude)], minlength=runs)
    if not counts.any():  # half an event in all the catalogs: unseen is not impossible
        return Tally(share / 2 / runs, share / 2 / runs, 0, 0, 0)
    median, low, high = map(int, np.quantile(large, [0.5, 0.025, 0.975], method="inverted_cdf"))
    chance = np.mean(large > 0) if np.count_nonzero(large) >= _COUNTABLE else np.mean(1 - (1 - share) ** counts)
    expected = float(share * counts.mean())
    return Tally(min(float(chance), expected, 1 - 0.5 / runs), expected, median, low, high)


def by_cell(simulation: Simulation, cells: Integers, shape: tuple[int, int], magnitude: float) -> tuple[Floats, Floats]:
    """The expected count and the chance of at least one. `cells` is each event's flat index, negative for none."""
    runs, share, size = simulation.runs, _share(simulation, magnitude), shape[0] * shape[1]
    keys, counts = np.unique((cells * runs + simulation.events.runs)[cells >= 0], return_counts=True)
    hits = np.bincount(keys // runs, minlength=size).reshape(shape)
    expected = np.bincount(keys // runs, share * counts, size).reshape(shape) / runs
    chance = np.bincount(keys // runs, 1 - (1 - share) ** counts, size).reshape(shape) / runs
    widths = np.zeros(shape)
    for fewer, width in _SMOOTHING:
        widths[hits < fewer] = width

    def spread(values: Floats) -> Floats:
        parts = (gaussian_filter(values * (widths == width), width, mode="reflect") for _, width in _SMOOTHING)
        return sum(parts, np.full(shape, share / 2 / runs / size))

    own = widths == 0
    chance = 1 - (1 - chance * own) * np.exp(-spread(chance))
    return expected * own + spread(expected), np.minimum(chance, 1 - 0.5 / runs)
