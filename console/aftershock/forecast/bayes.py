"""Counts from the Bayesian Reasenberg-Jones model, in its full mode and as USGS runs it."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from aftershock.base.arrays import Floats
from aftershock.forecast.counts import Counts
from aftershock.forecast.scatter import SHAPES, scatter_weights
from aftershock.forecast.tail import Tail
from aftershock.models import decay
from aftershock.models.bayes import DRAWS, BayesFit
from aftershock.models.completeness import on_grid
from aftershock.models.usgs import A_GRID, UsgsFit

# Ranks that cut the sorted draws into classes, narrow in the tails.
_CUTS = np.unique(np.r_[0, (DRAWS * ndtr(np.linspace(-3.25, 3.25, 27))).round().astype(int), DRAWS])


@dataclass(frozen=True, eq=False)
class BayesForecaster:
    """The posterior's draws, each with every negative-binomial shape in the proportions of `scatter`."""

    fit: BayesFit
    tail: Tail
    scatter: Floats

    @classmethod
    def of(cls, fit: BayesFit) -> "BayesForecaster":
        """The regime's b holds beyond the hinge. With too few events to place that, it lies at the pivot."""
        threshold = fit.sequence.threshold
        times, magnitudes = fit.sequence.admitted()
        tail = Tail.above(magnitudes, -np.inf, fit.regime.b)
        if np.isinf(tail.hinge):
            tail = Tail(fit.pivot, fit.regime.b)
        return cls(fit, tail, scatter_weights(times, fit.cumulative, threshold.start, threshold.end))

    def counts(self, start: float, end: float, magnitude: float) -> Counts:
        """Draws of like rank are merged. That keeps the mean, and the order of windows and magnitudes."""
        fit, delta_m = self.fit, self.fit.sequence.threshold.delta_m
        share = self.tail.share(on_grid(magnitude, delta_m) - delta_m / 2, fit.pivot, fit.b)
        draws = np.sort(np.exp(fit.k) * decay.integral(0.0, fit.c, fit.p, start, end) * share)
        sizes = np.diff(_CUTS)
        means = np.add.reduceat(draws, _CUTS[:-1]) / sizes
        return Counts.of(means.repeat(len(SHAPES)), np.tile(SHAPES, len(means)), np.outer(sizes, self.scatter).ravel())


@dataclass(frozen=True, eq=False)
class UsgsForecaster:
    """A Poisson count for each value of `a`."""

    fit: UsgsFit

    def counts(self, start: float, end: float, magnitude: float) -> Counts:
        fit, regime = self.fit, self.fit.regime
        held = fit.weights > 1e-16
        rates = 10 ** (A_GRID[held] + regime.b * (fit.mainshock - magnitude))
        return Counts.of(rates * decay.integral(0.0, regime.c, regime.p, start, end), weights=fit.weights[held])
