"""Locations that would break the likelihood: identical epicentres, and depths that were not measured."""

from dataclasses import dataclass

import numpy as np

from aftershock.base.arrays import Floats, Mask
from aftershock.models.spacetime.kernels import EDGE

_GRIDS = (1.0, 0.5, 0.1, 0.05, 1 / 60, 0.01)
_FINEST = 0.005  # degrees
_TELLING = 10  # different places, from which the rounding can be told
_PILE_SHARE = 0.02
_PILE_LEAST = 5


def separated(latitudes: Floats, longitudes: Floats) -> tuple[Floats, Floats, int, float]:
    """Scatter identical epicentres over the square to which they were rounded, always alike.

    The likelihood of two events at one point grows without limit as the kernel narrows. Also gives the number
    of events that were moved, and the square's side in degrees.
    """
    places, slots, counts = np.unique(latitudes + 1j * longitudes, return_inverse=True, return_counts=True)
    shared = counts[slots] > 1
    if not shared.any():
        return latitudes, longitudes, 0, 0.0
    telling = places[counts > 1] if np.count_nonzero(counts > 1) >= _TELLING else places
    values = np.r_[telling.real, telling.imag]
    on_grid = (grid for grid in _GRIDS if np.mean(np.abs(values - grid * (values / grid).round()) < 1e-4) > 0.6)
    side = next(on_grid, _FINEST) if len(telling) >= _TELLING else _FINEST
    shifts = side * (np.random.default_rng(0).random((len(shared), 2)) - 0.5) * shared[:, None]
    return latitudes + shifts[:, 0], longitudes + shifts[:, 1], int(shared.sum()), side


@dataclass(frozen=True, eq=False)
class Depths:
    """`fractions` of the layer, all strictly inside it. The rest marks those that are not `measured`, by cause.

    A missing or default depth is put at the median. `spread` is the eta that gives the spread of all the others.
    """

    fractions: Floats
    missing: Mask
    shallow: Mask
    deep: Mask
    piled: Mask
    piles: tuple[float, ...]
    spread: float

    @property
    def measured(self) -> Mask:
        return ~(self.missing | self.shallow | self.deep | self.piled)


def usual_layer(depths: Floats) -> float:
    """A round depth in km below 99% of the events."""
    known = depths[np.isfinite(depths)]
    return max(5 * float(np.ceil(1.05 * np.quantile(known, 0.99) / 5)), 10.0) if len(known) else 30.0


def place_depths(depths: Floats, layer: float) -> Depths:
    """`depths` are in km, NaN where there is none."""
    missing = ~np.isfinite(depths)
    shallow, deep = depths <= 0, depths >= layer
    piles = _piles(depths[~(missing | shallow | deep)])
    piled, fractions = np.isin(depths, piles), (depths / layer).clip(EDGE, 1 - EDGE)
    sample = next((fractions[kept] for kept in (~(missing | piled), ~missing) if kept.any()), np.array([0.0, 1.0]))
    low, middle, high = np.quantile(sample, [0.16, 0.5, 0.84])
    spread = float(np.clip(middle * (1 - middle) / max((high - low) / 2, 0.01) ** 2 - 3, 0, 200))
    return Depths(np.where(missing | piled, middle, fractions), missing, shallow, deep, piled, piles, spread)


def _piles(depths: Floats) -> tuple[float, ...]:
    """Values that far outnumber those of like precision about them: an agency's defaults."""
    values, counts = np.unique(depths, return_counts=True)
    piles = []
    for index in np.flatnonzero(counts >= max(_PILE_LEAST, _PILE_SHARE * len(depths))):
        near = np.abs(values - values[index]) <= 3
        near[index] = False
        rival = np.r_[0, 0, np.sort(counts[near])][-2]
        if counts[index] > 2 * rival + 4 * np.sqrt(rival + 1):
            piles.append(float(values[index]))
    return tuple(piles)


def histogram_score(depths: Floats, layer: float) -> float:
    """The log-likelihood, for each km, of depths under their own histogram in bins of 1 km (table 2's note)."""
    _, counts = np.unique(np.floor(depths), return_counts=True)
    widths = np.minimum(layer - np.unique(np.floor(depths)), 1)
    return float(counts @ np.log(counts / max(len(depths), 1) / widths))
