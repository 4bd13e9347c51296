"""The ETAS likelihood and its gradient, in time proportional to the number of events.

lambda(t) = mu + sum K exp(alpha (M_i - mc)) (t - t_i + c)^-p, over strictly earlier events, is the rate
above the lowest threshold. Where the threshold stands higher by x, a share 10^(-b x) of it is seen.
"""

import math
from dataclasses import dataclass

import numpy as np

from aftershock.base.arrays import Floats, Mask
from aftershock.models.etas import kernel
from aftershock.models.etas.data import ALPHA, K_MAIN, MU, NAMES, B, C, EtasData, K, P
from aftershock.models.etas.kernel import Check, Scan, never
from aftershock.models.magnitudes import LN10

SHAPE = [C, ALPHA, P]
_NO_RATE = 1e-200
# The row of weights and the mix of exponentials behind each row of a Response: for K, then for K_main.
_PICKS = ((0, 0), (0, 1), (1, 0), (0, 2), (2, 0), (2, 1), (2, 0), (2, 2))


@dataclass(frozen=True, eq=False)
class Response:
    """What one kind of parent triggers for K = 1, with derivatives by ln c, alpha and p in rows 1 to 3."""

    rates: Floats  # at each fitted event
    counts: Floats  # in each step of the threshold, seen or not


class Likelihood:
    """`parents` share K and alpha. With `own_main`, the mainshock has K_main instead."""

    def __init__(self, data: EtasData, own_main: bool = False, parents: Mask | None = None, check: Check = never):
        self.data, self.own_main = data, own_main
        self.parents = ~(data.is_main() & own_main) if parents is None else parents
        self._known = int(np.searchsorted(data.times, data.threshold.end, side="right"))
        nodes = np.union1d(data.times[: self._known], data.threshold.edges)
        self._node_of = np.searchsorted(nodes, data.times[: self._known])
        self._fitted = self._node_of[data.fitted[: self._known]]
        self._edges = np.searchsorted(nodes, data.threshold.edges)
        self._scan = Scan(nodes, kernel.decay_rates(nodes[-1] - nodes[0]), check)
        self._last: tuple[list[float], dict[int, Response]] = [], {}

    def responses(self, theta: Floats) -> dict[int, Response]:
        """By the index of the productivity that scales each. They depend on c, alpha and p alone."""
        if self._last[0] != (shape := theta[SHAPE].tolist()):
            self._last = shape, self._respond(theta)
        return self._last[1]

    def _respond(self, theta: Floats) -> dict[int, Response]:
        c, sizes = math.exp(theta[C]), self.data.sizes[: self._known]
        weight = np.exp(theta[ALPHA] * sizes) * self.parents[: self._known]
        rows = [weight, weight * sizes] + [self.data.is_main()[: self._known] * 1.0] * self.own_main
        weights = np.array([np.bincount(self._node_of, row, len(self._scan.nodes)) for row in rows], dtype=float)
        rates = kernel.needed(self._scan.rates, c)
        mixes = kernel.amplitude_slopes(rates, c, theta[P])
        rows_of, mixes_of = np.array(_PICKS[: 4 + 4 * self.own_main]).T
        at_events, to_come = np.empty((len(rows_of), self.data.n)), np.empty((len(rows_of), len(self._edges)))
        for first, sums in self._scan.blocks(weights, np.vstack([mixes, mixes / rates])):
            for nodes, found, offset in ((self._fitted, at_events, 0), (self._edges, to_come, 3)):
                low, high = np.searchsorted(nodes, [first, first + sums.shape[-1]])
                if high > low:
                    found[:, low:high] = sums[rows_of, mixes_of + offset].take(nodes[low:high] - first, axis=1)
        # What has been triggered by a time is all that ever will be, less what is still to come.
        born = np.array([np.cumsum(row)[self._edges] - row[self._edges] for row in weights])
        counts = np.diff(born[rows_of] * (mixes / rates).sum(axis=1)[mixes_of, None] - to_come)
        responses = {K: Response(at_events[:4], counts[:4])}
        if self.own_main:
            at_events[6] = counts[6] = 0  # K_main does not depend on alpha
            responses[K_MAIN] = Response(at_events[4:], counts[4:])
        return responses

    def exposure(self, response: Response, b: float) -> tuple[float, Floats]:
        """The events seen in the fitted period for K = 1, and the gradient of that."""
        threshold, seen = self.data.threshold, self.data.seen(b)
        gradient = np.zeros(len(NAMES))
        gradient[SHAPE] = response.counts[1:] @ seen
        gradient[B] = -LN10 * response.counts[0] @ (seen * (threshold.levels - threshold.mc))
        return max(float(response.counts[0] @ seen), 0.0), gradient

    def evaluate(self, theta: Floats) -> tuple[float, Floats]:
        """The log-likelihood of the times of the events seen, and its gradient."""
        data, threshold = self.data, self.data.threshold
        mu, inverse = math.exp(theta[MU]), self._inverse_rates(theta)
        background = mu * np.diff(threshold.edges) * data.seen(theta[B])
        value = -np.log(inverse).sum() - theta[B] * LN10 * data.raised - background.sum()
        gradient = np.zeros(len(NAMES))
        gradient[MU] = mu * inverse.sum() - background.sum()
        gradient[B] = LN10 * (background @ (threshold.levels - threshold.mc) - data.raised)
        for index, response in self.responses(theta).items():
            productivity = math.exp(theta[index])
            exposure, slopes = self.exposure(response, theta[B])
            slopes[index] = exposure
            gradient[[index, *SHAPE]] += productivity * (response.rates @ inverse)
            gradient -= productivity * slopes
            value -= productivity * exposure
        return float(value), gradient

    def information(self, theta: Floats) -> Floats:
        """The Fisher matrix of the times, estimated from the gradients of the log rate at the events."""
        threshold = self.data.threshold
        scores = np.zeros((len(NAMES), self.data.n))
        scores[MU] = math.exp(theta[MU])
        for index, response in self.responses(theta).items():
            for row, rates in zip([index, *SHAPE], response.rates, strict=True):
                scores[row] += math.exp(theta[index]) * rates
        scores *= self._inverse_rates(theta)
        scores[B] = -LN10 * (threshold.at(self.data.times[self.data.fitted]) - threshold.mc)
        return scores @ scores.T

    def _inverse_rates(self, theta: Floats) -> Floats:
        rates = sum(math.exp(theta[index]) * response.rates[0] for index, response in self.responses(theta).items())
        return np.asarray(1 / np.maximum(math.exp(theta[MU]) + rates, _NO_RATE))


def productivities(data: EtasData, theta: Floats, own_main: bool) -> Floats:
    """Each event's own Omori K."""
    shared = np.exp(theta[K] + theta[ALPHA] * data.sizes)
    return np.where(data.is_main() & own_main, math.exp(theta[K_MAIN]), shared)


def triggered(data: EtasData, theta: Floats, own_main: bool, times: Floats) -> tuple[Floats, Floats]:
    """The triggered rate at each of `times`, and its integral from the first event."""
    nodes = np.union1d(data.times, times)
    if not len(times):
        return np.zeros(0), np.zeros(0)
    weights = np.bincount(np.searchsorted(nodes, data.times), productivities(data, theta, own_main), len(nodes))
    rates = kernel.needed(kernel.decay_rates(nodes[-1] - nodes[0]), math.exp(theta[C]))
    mix = kernel.amplitudes(rates, math.exp(theta[C]), theta[P])
    rate, to_come = Scan(nodes, rates).sums(weights[None].astype(float), np.array([mix, mix / rates]))[0]
    total = np.maximum.accumulate((np.cumsum(weights) - weights) * (mix / rates).sum() - to_come)
    where = np.searchsorted(nodes, times)
    return rate[where], total[where]
