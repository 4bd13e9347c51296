"""The linear-time sums against the direct ones."""

import math

import numpy as np
import pytest

from aftershock.models.completeness import Threshold
from aftershock.models.etas import kernel
from aftershock.models.etas.data import LOGGED, NAMES, EtasData
from aftershock.models.etas.laguerre import Laguerre
from aftershock.models.etas.likelihood import Likelihood
from aftershock.models.sequence import Sequence
from etas_cases import direct_log_likelihood


def awkward_case(seed):
    """Clustered and tied times on any scale, with history, later events and a threshold in steps."""
    rng = np.random.default_rng(seed)
    n, span = int(rng.integers(3, 900)), 10 ** rng.uniform(-1, 4.5)
    times = np.sort(rng.choice(rng.uniform(0, span, 12), n) + span * 10 ** rng.uniform(-8, -0.5, n))
    times[1::7] = times[:-1:7]
    magnitudes = (2.95 + rng.exponential(0.5, n)).round(1)
    edges = np.sort(rng.uniform(0, span, int(rng.integers(2, 7))))
    threshold = Threshold(edges, np.r_[3 + rng.integers(0, 9, len(edges) - 2) / 10, 3.0], 0.1)
    data = EtasData.of(Sequence(6.5, times, magnitudes, threshold, -rng.uniform(0, span, 5), np.full(5, 4.0)))
    c, p, alpha = (
        10 ** rng.uniform(-5, 1.4),
        rng.choice([1.0, rng.uniform(0.1, 4), rng.uniform(0.8, 1.4)]),
        rng.uniform(0, 3),
    )
    offspring = math.log1p(span / c) if p == 1 else ((span + c) ** (1 - p) - c ** (1 - p)) / (1 - p)
    k = rng.uniform(0.1, 1.5) / offspring / np.exp(alpha * data.sizes).mean()
    values = {"mu": rng.uniform(0.01, 1) * n / span, "K": k, "c": c, "alpha": alpha, "p": p, "b": rng.uniform(0.6, 1.3)}
    return data, values | ({"K_main": 30 / offspring} if seed % 2 else {})


def vector(values):
    plain = np.array([values.get(name, 1.0) for name in NAMES])
    return np.where(LOGGED, np.log(plain), plain)


@pytest.mark.parametrize("seed", range(60))
def test_likelihood_matches_the_direct_sum(seed):
    data, values = awkward_case(seed)
    found, _ = Likelihood(data, "K_main" in values).evaluate(vector(values))
    assert found == pytest.approx(direct_log_likelihood(data, values), abs=1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_gradient_matches_differences_of_the_direct_sum(seed):
    data, values = awkward_case(seed)
    _, gradient = Likelihood(data, "K_main" in values).evaluate(vector(values))
    for index, name in enumerate(NAMES[: len(values)]):
        moved = [values[name] * math.exp(step) if LOGGED[index] else values[name] + step for step in (1e-4, -1e-4)]
        above, below = (direct_log_likelihood(data, values | {name: value}) for value in moved)
        assert gradient[index] == pytest.approx((above - below) / 2e-4, rel=1e-3, abs=0.02), name


@pytest.mark.parametrize("p", [0.1, 0.7, 1.0, 1.3, 4.0])
@pytest.mark.parametrize("c", [1e-5, 0.02, 30.0])
def test_exponentials_add_up_to_the_omori_kernel(c, p):
    lags = np.r_[0, np.geomspace(1e-7, 3e4, 300)]
    rates = kernel.needed(kernel.decay_rates(3e4), c)
    found = np.exp(-np.outer(lags, rates)) @ kernel.amplitudes(rates, c, p)
    assert found == pytest.approx((lags + c) ** -p, rel=1e-5, abs=0)


@pytest.mark.parametrize("n", [1, 2, 17, 8192, 8193, 30_000])
def test_scan_carries_across_lanes_and_blocks(n):
    rates, steps = np.array([1e-5, 0.01, 2.0]), np.arange(n)
    sums = kernel.Scan(steps * 1.0, rates).sums(np.ones((1, n)), np.eye(3))[0]
    geometric = -np.expm1(-np.outer(rates, steps)) / np.expm1(rates)[:, None]
    np.testing.assert_allclose(sums, geometric, rtol=1e-9)


def test_laguerre_likelihood_and_gradient_match_the_direct_sum():
    rng = np.random.default_rng(1)
    times, magnitudes = np.sort(rng.uniform(0, 100, 200)).round(1), 3 + rng.exponential(0.4, 200)
    data = EtasData.regional(times, magnitudes, Threshold.constant(3.0, 10.0, 90.0, 0.0))

    def direct(point):
        (background, count, gamma), (alpha, v, w) = np.exp(point[:3]), point[3:]
        weights = np.exp(alpha * (magnitudes - 3))

        def to_come(time):
            x = gamma * np.maximum(time - times, 0)
            return np.exp(-x) * (1 + (w - 2 * v) * (1 + x) + v * v * (2 + 2 * x + x * x)) @ weights / gamma

        x = gamma * np.maximum(times[data.fitted, None] - times, 0)
        rates = (np.exp(-x) * ((1 - v * x) ** 2 + w * x) * (x > 0)) @ weights
        return np.log(background / 80 + count * rates / (to_come(10) - to_come(90))).sum() - background - count

    point = np.array([4.0, 4.5, 0.3, 1.2, 0.4, 0.2])
    value, gradient = Laguerre(data, 1.0, kernel.never).evaluate(point)
    assert value == pytest.approx(direct(point), abs=1e-6)
    assert gradient == pytest.approx(
        [(direct(point + d) - direct(point - d)) / 2e-5 for d in 1e-5 * np.eye(6)], abs=1e-4
    )
