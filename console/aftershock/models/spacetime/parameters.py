"""The vector that is fitted, its bounds and priors, and the paper's names for it.

It holds logarithms where a value must be positive, and K = A (p - 1) in place of A, which grows without limit
as p nears 1. `MAIN` is the log of the mainshock's productivity over that of an ordinary event of its size.
"""

import math
from dataclasses import dataclass

import numpy as np

from aftershock.base.arrays import Floats, Mask
from aftershock.models.estimate import Estimate

NAMES = ("nu", "A", "alpha", "c", "p", "D", "q", "gamma", "eta", "D_patch", "main")
NU, K, ALPHA, C, P, D, Q, GAMMA, ETA, PATCH, MAIN = range(len(NAMES))
SIZE = len(NAMES)
LOGGED = (NU, K, C, D, ETA, PATCH, MAIN)


def _internal(*values: float) -> Floats:
    return np.array([math.log(value) if index in LOGGED else value for index, value in enumerate(values)])


LOW = _internal(1e-4, 1e-7, 0.0, 1e-6, 1.001, 1e-8, 1.02, 0.0, 0.1, 1e-8, 1e-3)
HIGH = _internal(1e4, 20.0, 4.0, 10.0, 3.0, 10.0, 10.0, 3.0, 2e4, 10.0, 1e3)


@dataclass(frozen=True, eq=False)
class Prior:
    """Independent Gaussians. An infinite width says nothing, and a width of 0 holds the value."""

    centre: Floats
    width: Floats

    @property
    def free(self) -> Mask:
        return self.width > 0

    @property
    def precision(self) -> Floats:
        return np.asarray(1 / np.where(self.free, self.width, np.inf) ** 2)


def generic(mc: float) -> Prior:
    """Round values within the span of the paper's finite-source fits, wide enough to hold them all."""
    spread = 1e-4 * math.exp(mc - 3)
    centre = _internal(1.0, 0.015, 1.9, 0.01, 1.13, spread, 1.8, 1.1, 50.0, 4e-4, 1.0)
    return Prior(centre, np.array([1.0, 0.6, 0.25, 1.0, 0.07, 1.2, 0.3, 0.25, 1.0, 1.2, 1.0]))


def flat(mc: float) -> Prior:
    """Plain maximum likelihood, with the mainshock an event like any other."""
    centre, width = generic(mc).centre, np.full(SIZE, np.inf)
    centre[ALPHA], width[MAIN] = 1.5, 0.0
    return Prior(centre, width)


def vector(**values: float) -> Floats:
    """From the paper's parameters. Those left out are 1."""
    values = {**values, "A": values["A"] * (values["p"] - 1)}
    return _internal(*(values.get(name, 1.0) for name in NAMES))


def estimates(theta: Floats, covariance: Floats) -> dict[str, Estimate]:
    """The paper's parameters, with errors by the delta method."""
    values, slopes = theta.copy(), np.eye(SIZE)
    for index in LOGGED:
        values[index] = slopes[index, index] = math.exp(theta[index])
    values[K] /= theta[P] - 1
    slopes[K, K], slopes[K, P] = values[K], -values[K] / (theta[P] - 1)
    errors = np.sqrt(np.maximum(np.diag(slopes @ covariance @ slopes.T), 0))
    return {
        name: Estimate(float(value), float(error) if 0 < error < np.inf else None)
        for name, value, error in zip(NAMES, values, errors, strict=True)
    }


def rebased(theta: Floats, covariance: Floats, rise: float, b: float) -> tuple[Floats, Floats]:
    """The same laws, counting only events above a threshold that is higher by `rise`."""
    change = np.eye(SIZE)
    change[K, ALPHA] = change[D, GAMMA] = rise
    moved = change @ theta
    moved[K] -= b * math.log(10) * rise
    return moved, change @ covariance @ change.T
