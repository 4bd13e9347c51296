"""The full Bayesian forecast, and what it must share with the other forecasts for the first hours."""

import numpy as np
import pytest

from aftershock.forecast.bayes import BayesForecaster, UsgsForecaster
from aftershock.forecast.negbin import NegbinForecaster
from aftershock.models.bayes import fit_bayes
from aftershock.models.negbin import fit_negbin
from aftershock.models.regimes import DEFAULT_REGIME, REGIMES
from aftershock.models.usgs import fit_usgs
from sequences_for_bayes import known_at, omori_integral, sequence_of, simulate, zone_events

REGIME = REGIMES[DEFAULT_REGIME]
MODELS = {
    "full": lambda sequence: BayesForecaster.of(fit_bayes(sequence, REGIME)),
    "usgs": lambda sequence: UsgsForecaster(fit_usgs(sequence, REGIME)),
    "count": lambda sequence: NegbinForecaster.published(fit_negbin(sequence)),
    "largest": lambda sequence: NegbinForecaster.published(fit_negbin(sequence, "largest")),
}
AWKWARD = {
    "nothing": sequence_of(7.0),
    "a late empty period": sequence_of(7.0, [2.0], [5.0], start=2.0, end=2.0),
    "one second": sequence_of(7.0, end=1e-5),
    "years of silence": sequence_of(9.5, mc=0.0, end=5000.0),
    "equal times": sequence_of(6.0, [0.5] * 500, [3.0] * 500, end=0.5),
    "threshold above the mainshock": sequence_of(3.0, [0.1], [5.0], mc=4.0, end=1.0),
    "unbinned": sequence_of(6.02, [0.1, 0.3], [3.217, 4.001], end=1.0, delta_m=0.0),
}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("case", AWKWARD)
def test_chances_are_finite_ordered_and_never_zero(model, case):
    sequence = AWKWARD[case]
    forecaster, now = MODELS[model](sequence), sequence.threshold.end
    magnitudes = sorted([2, 3, 5, 7, sequence.mainshock, sequence.mainshock + 0.5])
    table = [[forecaster.counts(now, now + days, magnitude) for magnitude in magnitudes] for days in (1, 7, 365)]
    chances = np.array([[counts.probability for counts in row] for row in table])
    assert (chances > 0).all()
    assert (np.diff(chances, axis=0) >= -1e-15).all()
    assert (np.diff(chances, axis=1) <= 1e-15).all()
    assert table[2][0].quantile(0.025) <= table[2][0].quantile(0.975)
    for estimate in forecaster.fit.parameters.values():
        assert np.isfinite([estimate.value, estimate.error or 0]).all()


def test_with_no_data_the_forecast_is_the_priors_whatever_the_threshold():
    rng, draws = np.random.default_rng(1), 400_000
    b, p, c = rng.normal(1, 0.15, draws), rng.normal(0.98, 0.13, draws), np.exp(rng.normal(np.log(0.018), 1.42, draws))
    at_pivot = 10 ** rng.normal(-0.42, np.sqrt(0.49**2 + 570**2 / 1e7), draws) * omori_integral(c, p, 0.01, 7)
    for mc in (1.0, 6.0):
        forecaster = MODELS["full"](sequence_of(7.0, mc=mc))
        assert forecaster.counts(0.01, 7, 3.0).expected == pytest.approx(np.mean(at_pivot * 10 ** (2.05 * b)), rel=0.05)
        assert forecaster.counts(0.01, 7, 7.0).expected == pytest.approx(np.mean(at_pivot * 10**-1.95), rel=0.05)


def test_ranges_hold_the_counts_of_sequences_drawn_from_the_prior():
    rng, held = np.random.default_rng(4), []
    for _ in range(60):
        b, p, c = rng.normal(1, 0.15), rng.normal(0.98, 0.13), np.exp(rng.normal(np.log(0.018), 1.42))
        times, magnitudes = simulate(rng, 7.0, rng.normal(-2.42, 0.52) + 2 * (1 - b), b, p, c, mc=3.5, end=4.0)
        past = times <= 1
        counts = MODELS["full"](sequence_of(7.0, times[past], magnitudes[past], mc=3.5, end=1.0)).counts(1, 4, 3.5)
        held.append(counts.quantile(0.025) <= np.count_nonzero(~past) <= counts.quantile(0.975))
    assert np.mean(held) >= 0.9


@pytest.mark.parametrize("at", [0.1, 1.0, 7.0])
@pytest.mark.parametrize("name", ["noto", "ridgecrest", "chuetsu", "miyagi", "napa"])
def test_real_sequences_fall_in_the_range(data, name, at):
    mainshock, times, magnitudes = zone_events(data, name)
    forecaster = MODELS["full"](known_at(mainshock, times, magnitudes, at))
    counts = forecaster.counts(at, at + 3, 3.0)
    observed = np.count_nonzero((times > at) & (times <= at + 3) & (magnitudes >= 2.999))
    assert counts.quantile(0.025) <= observed <= counts.quantile(0.975)
    assert 0.0003 < forecaster.counts(at, at + 3, mainshock).probability < 0.3
