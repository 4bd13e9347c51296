import numpy as np
import pytest
from scipy import stats

from aftershock.forecast.counts import Counts


@pytest.mark.parametrize("mean", [1e-9, 0.3, 5.7, 4000])
@pytest.mark.parametrize("shape", [np.inf, 0.7, 20])
def test_counts_agree_with_scipy(mean, shape):
    counts = Counts.of(mean, shape)
    law = stats.poisson(mean) if np.isinf(shape) else stats.nbinom(shape, shape / (shape + mean))
    assert counts.probability == pytest.approx(law.sf(0), rel=1e-4)
    assert counts.quantiles([0.025, 0.5, 0.975]) == law.ppf([0.025, 0.5, 0.975]).tolist()
    assert counts.log_pmf(3) == pytest.approx(law.logpmf(3), rel=1e-4)


def test_a_mixture_weighs_its_parts():
    counts = Counts.of(np.array([1.0, 10.0]), weights=np.array([3.0, 1.0]))
    assert counts.expected == 3.25
    assert counts.cdf(4) == pytest.approx(0.75 * stats.poisson.cdf(4, 1) + 0.25 * stats.poisson.cdf(4, 10))
