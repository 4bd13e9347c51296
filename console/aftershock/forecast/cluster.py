"""Counts from the cluster model: most likely a calm continuation, and otherwise a burst."""

from dataclasses import dataclass

import numpy as np

from aftershock.base.arrays import Floats
from aftershock.forecast.counts import Counts
from aftershock.models.cluster import ClusterFit, Evidence
from aftershock.models.completeness import on_grid
from aftershock.models.tuned import Constants

_BURST_SHAPE = 1.0


def components(
    evidence: Evidence, level: Floats, shape: Floats, integrals: Floats, magnitude: Floats | float, constants: Constants
) -> tuple[Floats, Floats, Floats]:
    """Means, shapes and weights, with a last axis for the calm and the burst. `integrals` has one column.

    Only the means depend on the window and the magnitude, which keeps all the forecasts in order.
    """
    triggered, steady = evidence.expected(integrals, constants)
    calm = (level * triggered[..., 0] + steady[..., 0]) * evidence.share(magnitude, constants)
    burst = 1 + constants.burst_size * (1 + evidence.counts.sum(axis=-1)) ** -constants.burst_fading
    shapes = np.stack([1 / (1 / shape + 1 / constants.shape), np.full_like(shape, _BURST_SHAPE)], axis=-1)
    weights = np.array([1 - constants.burst_chance, constants.burst_chance])
    return np.stack([calm, calm * burst], axis=-1), shapes, weights


@dataclass(frozen=True, eq=False)
class ClusterForecaster:
    fit: ClusterFit

    def counts(self, start: float, end: float, magnitude: float) -> Counts:
        fit, delta_m = self.fit, self.fit.sequence.threshold.delta_m
        integrals, lower = fit.parents.integrals(np.array([start, end])), on_grid(magnitude, delta_m) - delta_m / 2
        return Counts.of(*components(fit.evidence, fit.level, fit.shape, integrals, lower, fit.constants))
