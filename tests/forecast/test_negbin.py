import numpy as np
import pytest
from scipy.stats import nbinom

from aftershock.forecast.negbin import NegbinForecaster
from aftershock.models.negbin import PHI, fit_negbin
from sequences_for_bayes import omori_integral, sequence_of

LEVELS = (0.1, 0.25, 0.75, 0.9)


def sixteen(phi=1.0):
    return fit_negbin(sequence_of(7.2, np.linspace(0.02, 1, 16), [4.2] * 16, mc=4.0, end=1.0), phi=phi)


def test_the_papers_kobe_intervals():
    largest = NegbinForecaster.pure(sixteen()).largest(1, 4)
    assert [largest.quantile(level) for level in LEVELS] == pytest.approx([4.36, 4.63, 5.44, 5.93], abs=0.006)
    assert np.round([*largest.interval(0.5), *largest.interval(0.8)], 1).tolist() == [4.6, 5.4, 4.4, 5.9]


def test_the_revised_kobe_catalog(data):
    times, magnitudes = np.loadtxt(data / "sequences" / "kobe1995_days_mag.txt")[1:].T
    fit = fit_negbin(sequence_of(7.3, times, magnitudes, mc=2.0, end=1.0), phi=1.0)
    largest = NegbinForecaster.pure(fit).largest(1, 4)
    assert fit.n == 25
    assert [largest.quantile(level) for level in LEVELS] == pytest.approx([4.59, 4.86, 5.66, 6.14], abs=0.006)


@pytest.mark.parametrize("days", [3, 365])
def test_the_pure_count_is_the_papers_negative_binomial(days):
    total = omori_integral(0.03, 1.1, 0, 275)
    scale = 0.15 / (1 + omori_integral(0.03, 1.1, 0.01, 1) / total * 0.15 * (10 ** (0.85 * 3.25) - 1))
    size = scale * omori_integral(0.03, 1.1, 1, 1 + days) / total * (10 ** (0.85 * 4.25) - 1)
    counts = NegbinForecaster.pure(sixteen()).counts(1, 1 + days, 3.0)
    assert [counts.quantile(level) for level in LEVELS] == nbinom.ppf(LEVELS, 17, 1 / (1 + size)).tolist()


def test_only_the_published_form_allows_a_larger_earthquake():
    fit = fit_negbin(sequence_of(6.5))
    assert NegbinForecaster.pure(fit).counts(0, 275, 6.6).probability == 0
    assert NegbinForecaster.published(fit).counts(0, 275, 6.6).probability == pytest.approx(0.06, abs=0.015)


def test_publishing_widens_the_range_and_keeps_the_mean():
    pure, published = (
        form(sixteen()).counts(1, 4, 3.0) for form in (NegbinForecaster.pure, NegbinForecaster.published)
    )
    assert published.expected == pytest.approx(pure.expected, rel=1e-3)
    assert published.quantile(0.025) < pure.quantile(0.025) < pure.quantile(0.975) < published.quantile(0.975)


@pytest.mark.parametrize("form", [NegbinForecaster.pure, NegbinForecaster.published])
def test_the_largest_agrees_with_the_counts(form):
    forecaster = form(sixteen())
    largest = forecaster.largest(1, 8)
    for magnitude in (4.0, 5.5, 7.2, 7.5):
        chance = forecaster.counts(1, 8, magnitude).probability
        assert 1 - largest.cdf(np.array([magnitude - 0.05]))[0] == pytest.approx(chance, abs=1e-12)
    grid = largest.grid()
    assert np.trapezoid(largest.density(grid), grid) == pytest.approx(1, abs=0.03)


def test_an_empty_window_has_a_finite_answer():
    assert np.isfinite(NegbinForecaster.published(sixteen()).largest(1, 1).interval(0.8)).all()


@pytest.mark.parametrize("update", ["count", "largest"])
def test_the_intervals_hold_their_share_of_simulated_sequences(update):
    rng, total, chances = np.random.default_rng(5), omori_integral(0.03, 1.1, 0, 275), []
    for activity in rng.gamma(PHI, 0.15 / PHI, 600):
        seen = rng.poisson(activity * omori_integral(0.03, 1.1, 0.01, 1) / total * (10 ** (0.85 * 3) - 1))
        magnitudes = 7 - np.log10(1 + rng.random(seen) * (10 ** (0.85 * 3) - 1)) / 0.85
        coming = 7 - np.log10(1 + rng.exponential() * total / (activity * omori_integral(0.03, 1.1, 1, 4))) / 0.85
        fit = fit_negbin(sequence_of(7.0, np.full(seen, 0.5), magnitudes, mc=4.0, end=1.0, delta_m=0.0), update)
        chances.append(NegbinForecaster.pure(fit).largest(1, 4).cdf(np.array([coming]))[0])
    distance = np.abs(np.array(chances) - 0.5)
    assert [np.mean(distance < 0.25), np.mean(distance < 0.4)] == pytest.approx([0.5, 0.8], abs=0.06)
