import numpy as np
import pytest
from scipy.stats import kstest, kstwo

from aftershock.base.errors import AftershockError
from aftershock.models.changepoint import change_point
from aftershock.models.residuals import FALSE_ALARM, analyse_residuals
from sequences_for_bayes import omori_integral, simulate


def poisson(rng, start, end, rate=1.0):
    return np.sort(rng.uniform(start, end, rng.poisson(rate * (end - start))))


def test_a_right_model_is_rejected_at_the_nominal_rate():
    rng, results = np.random.default_rng(7), []
    for _ in range(1200):
        times, _ = simulate(rng, 7.0, -2.6, 1.0, 1.1, 0.03, mc=3.0, end=60.0)
        taus = 10 ** (4.05 - 2.6) * omori_integral(0.03, 1.1, 0, np.r_[times, 10, 60])
        results.append(analyse_residuals(taus[:-2], *taus[-2:], drift=0.0))
    for name in results[0].checks:
        rate = np.mean([result.checks[name].p_value < 0.05 for result in results])
        # A test of whole numbers cannot reach its level; the later count also allows for a fitted rate.
        assert (0.01 if name in ("xi", "later") else 0.03) < rate < 0.07, name
    assert 0.04 < np.mean([not result.passed for result in results]) < FALSE_ALARM + 0.015
    assert np.mean([result.change.preferred for result in results]) == pytest.approx(0.05, abs=0.02)
    assert max(len(check.verdict) for result in results for check in result.checks.values()) <= 76
    assert max(len(result.verdict) for result in results) <= 76


def test_the_count_has_the_kolmogorov_smirnov_test_and_bands():
    taus = poisson(np.random.default_rng(1), 0, 300)
    fitted = taus[taus <= 200]
    plot, n = analyse_residuals(taus, 200, 300).plots["count"], len(fitted)
    assert plot.check.p_value == pytest.approx(kstest(fitted / 200, "uniform").pvalue, abs=0.015)
    assert (plot.reference.x[-1], plot.y[-1]) == (300, len(taus))
    for band, level in zip(plot.reference.bands, (0.95, 0.99), strict=True):
        assert band.high - plot.reference.y == pytest.approx(n * kstwo.ppf(level, n), rel=0.005)


def faults():
    rng = np.random.default_rng(2)
    base = poisson(rng, 0, 400)
    paired = np.sort(np.r_[base[::2], base[::2] + 0.05])
    gaps = np.sort(rng.exponential(size=(40, 10)), axis=1).ravel()
    return [
        ("count", "earlier", 400 * (base / 400) ** 1.5),
        ("uniformity", "bunched", paired),
        ("uniformity", "evenly", np.arange(400) + rng.random(400) / 2),
        ("uniformity", "share a time", np.sort(np.r_[base[::2], base[::2]])),
        ("serial", "runs", np.cumsum(gaps) * 399 / gaps.sum()),
        ("superposition", "more", np.sort(np.concatenate([base[::4] + lag for lag in (0, 0.1, 0.2, 0.3)]))),
        ("survivor", "too long", base[np.abs(base - 200) > 9]),
        ("xi", "too quiet", base[np.abs(base - 200) > 9]),
        ("xi", "burst", np.sort(np.r_[base, np.linspace(100, 101, 25)])),
        ("change", "fell", np.r_[poisson(rng, 0, 300, 1.2), poisson(rng, 300, 400, 0.4)]),
        ("total", "fewer", base[::2]),
    ]


@pytest.mark.parametrize(("name", "words", "taus"), faults())
def test_each_fault_is_caught_and_named(name, words, taus):
    result = analyse_residuals(taus, 400, 400)
    check = result.checks[name]
    assert check.failed
    assert words in check.verdict
    assert len(check.verdict) <= 76
    assert result.passed is False
    assert len(result.problems) == 1


@pytest.mark.parametrize(("rate", "words"), [(3.0, "more"), (0.2, "fewer")])
def test_a_departure_after_the_fitted_period_is_caught(rate, words):
    rng = np.random.default_rng(3)
    check = analyse_residuals(np.r_[poisson(rng, 0, 200), poisson(rng, 200, 300, rate)], 200, 300).checks["later"]
    assert check.failed
    assert words in check.verdict


@pytest.mark.parametrize(
    ("taus", "end"),
    [([], 0), ([], 3), ([0], 0), ([0.5], 1), ([1, 2, 3], 3), ([0] * 50, 0), ([0] * 50, 50), ([50] * 50, 50)],
)
def test_few_events_and_equal_times_are_safe(taus, end):
    result = analyse_residuals(np.array(taus, float), end, end)
    assert result.passed is (None if len(taus) < 10 else False)
    assert all(check.p_value is None or 0 <= check.p_value <= 1 for check in result.checks.values())
    for plot in result.plots.values():
        limits = [side for band in plot.reference.bands for side in (band.low, band.high)]
        assert len(plot.x) == len(plot.y)
        assert np.isfinite(np.concatenate([plot.x, plot.y, plot.reference.y, *limits])).all()


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_model_with_no_finite_count_is_refused(bad):
    with pytest.raises(AftershockError):
        analyse_residuals(np.array([1.0, bad]), 2, 2)


def test_a_million_events():
    result = analyse_residuals(poisson(np.random.default_rng(4), 0, 1e6), 1e6, 1e6)
    assert min(check.p_value for check in result.checks.values()) > 1e-3


def test_the_change_point_is_the_likeliest_of_all_places():
    rng = np.random.default_rng(5)
    taus = np.r_[poisson(rng, 0, 120, 0.5), poisson(rng, 120, 200, 1.75)]
    places, n = np.linspace(10, 190, 200_001), len(taus)
    k = np.searchsorted(taus, places)
    gains = k * np.log(k / places) + (n - k) * np.log((n - k) / (200 - places)) - n * np.log(n / 200)
    change = change_point(taus, 200)
    assert (change.tau, change.gain) == pytest.approx((places[gains.argmax()], gains.max()), abs=0.01)
    assert (change.tau, change.before, change.after) == pytest.approx((120, 0.5, 1.75), rel=0.25)
    assert change.delta_aic == pytest.approx(-2 * change.gain + 2 + change.search_penalty)
    assert change.preferred
