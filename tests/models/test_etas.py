"""ETAS fits against SAPP, direct evaluation, and catalogs simulated from known parameters."""

import math
import re
from unittest.mock import Mock

import numpy as np
import pytest
from scipy.integrate import quad

import etas_cases as cases
from aftershock.base.errors import AftershockError
from aftershock.models.completeness import Threshold
from aftershock.models.etas import search
from aftershock.models.etas.compare import compare_etas
from aftershock.models.etas.data import EtasData
from aftershock.models.etas.fit import fit_etas
from aftershock.models.sequence import Sequence
from aftershock.models.standards import OMI

TRUTH = {"mu": 0.5, "K": 0.02, "c": 0.01, "alpha": 1.4, "p": 1.15}
STANDARD = OMI


def simulated(seed, days=600.0, end=None):
    times, sizes, _ = cases.simulate(np.random.default_rng(seed), TRUTH, 0.0, days, cap=np.inf)
    return EtasData.regional(times, 3 + sizes, Threshold.constant(3.0, 0.0, end or days, 0.0))


def values_of(fit):
    return {name: estimate.value for name, estimate in fit.parameters.items()}


def regional(times, end=100.0):
    magnitudes = 3 + np.random.default_rng(0).exponential(0.4, len(times))
    return EtasData.regional(np.asarray(times, dtype=float), magnitudes, Threshold.constant(3.0, 0.0, end, 0.0))


@pytest.mark.parametrize(
    ("catalog", "fixed", "expected", "log_likelihood"),
    [
        (cases.miyagi, {"mu": 0}, [0, 69.845 * math.exp(-2.8263 * 3.7), 0.040761, 2.8263, 1.00244], 1806.161),
        (cases.miyagi, {}, [1.180, 0.002015, 0.04903, 2.8196, 1.0517], 1806.309),
        (cases.off_tohoku, {"p": 1}, [0.005356, 0.017297, 0.01969, 1.6138, 1], -2185.234),
        (cases.off_tohoku, {}, [0.004897, 0.016662, 0.015326, 1.6135, 0.9755], -2185.025),
        (cases.japan, {}, [0.106306, 0.020108, 0.017388, 1.48595, 1.02389], -17650.957),
    ],
)
def test_reference_fits(data, catalog, fixed, expected, log_likelihood):
    fit = fit_etas(catalog(data), fixed=fixed)
    assert values_of(fit) == pytest.approx(dict(zip(TRUTH, expected, strict=True)), rel=0.005)
    assert fit.log_likelihood == pytest.approx(log_likelihood, abs=0.01)
    assert fit.aic == pytest.approx(2 * (5 - len(fixed)) - 2 * log_likelihood, abs=0.02)
    assert {name for name, estimate in fit.parameters.items() if estimate.error is None} == set(fixed)
    assert fit.problems == ()


def test_comparison_on_miyagi_holds_the_reference_fits(data):
    rows = {row.name: row for row in compare_etas(cases.miyagi(data))}
    assert list(rows) == ["ETAS", "p = 1", "alpha = 0", "mu = 0", "Omori", "Laguerre kernel"]
    for name, parameters, height in (("ETAS", 5, 1806.309), ("mu = 0", 4, 1806.161), ("Omori", 3, 1802.324)):
        assert rows[name].aic == pytest.approx(2 * parameters - 2 * height, abs=0.02)


def test_aic_prefers_p_of_one_off_tohoku(data):
    rows = compare_etas(cases.off_tohoku(data))
    assert [row.name for row in rows if row.aic is None] == ["mu = 0"]
    assert min((row for row in rows if row.aic), key=lambda row: row.aic).name == "p = 1"


def test_known_parameters_are_recovered_with_honest_errors():
    fits = [fit_etas(simulated(seed)) for seed in range(24)]
    for name, truth in TRUTH.items():
        scores = np.array([(fit.parameters[name].value - truth) / fit.parameters[name].error for fit in fits])
        assert abs(scores.mean()) < 0.7, name
        assert 0.6 < scores.std() < 1.5, name


def test_automatic_fit_sees_through_a_falling_threshold():
    truth = TRUTH | {"mu": 0.0, "K": 0.008, "alpha": 2.0}
    times, sizes, _ = cases.simulate(np.random.default_rng(4), truth, 0.0, 20.0, ([0.0], [5.0]), cap=5.0)
    threshold = Threshold(np.array([0, 0.01, 0.1, 20]), np.array([3.5, 2.7, 2.0]), 0.0)
    kept = threshold.admits(times, 2 + sizes)
    fit = fit_etas(EtasData.of(Sequence(7.0, times[kept], 2 + sizes[kept], threshold)), STANDARD)
    assert fit.parameters["b"].value == pytest.approx(1.0, abs=0.07)
    assert fit.parameters["p"].value == pytest.approx(1.15, abs=0.1)
    assert fit.log_likelihood == pytest.approx(cases.direct_log_likelihood(fit.data, values_of(fit)), abs=1e-3)
    assert fit.cumulative(np.array([20.0]))[0] == pytest.approx(kept.sum(), rel=0.01)


@pytest.mark.parametrize("end", [0.0, 1e-5])
def test_with_nothing_observed_the_automatic_fit_is_its_prior(end):
    sequence = Sequence(7.0, np.zeros(0), np.zeros(0), Threshold.constant(6.5, 0.0, end, 0.1))
    fit = fit_etas(EtasData.of(sequence), STANDARD)
    assert (fit.parameters["p"].value, fit.parameters["p"].error) == pytest.approx((1.05, 0.13), rel=0.01)
    assert (fit.parameters["b"].value, fit.parameters["b"].error) == pytest.approx((0.85, 0.15), rel=0.01)
    assert "standard values" in fit.problems[0]


def test_rate_and_cumulative_match_the_direct_sums_past_the_period():
    fit = fit_etas(simulated(1, end=400.0))
    assert fit.times.max() <= 400 < fit.data.times.max()
    times = np.r_[fit.data.times[::-9], 0.0, 400.0, 700.0]
    values = values_of(fit)
    assert fit.rate(times) == pytest.approx(cases.direct_rate(fit.data, values, times), rel=1e-6)
    assert fit.cumulative(times) == pytest.approx([cases.direct_count(fit.data, values, 0, t) for t in times], abs=1e-3)
    assert len(fit.rate(np.zeros(0))) == len(fit.cumulative(np.zeros(0))) == 0


@pytest.mark.parametrize(("alpha", "p"), [(1.0, 1.2), (math.log(10), 1.0), (3.0, 0.8)])
def test_branching_ratio_is_the_integral_over_time_and_magnitude(alpha, p):
    fit = fit_etas(simulated(2, 50.0), fixed=TRUTH | {"alpha": alpha, "p": p, "b": 1.0})
    sizes = quad(lambda m: math.exp(alpha * m) * 10**-m, 0, 4)[0] / quad(lambda m: 10**-m, 0, 4)[0]
    lags = quad(lambda t: (t + 0.01) ** -p, 0, 30, points=[0.1, 1])[0]
    assert fit.branching_ratio(30.0, 7.0) == pytest.approx(0.02 * sizes * lags, rel=1e-6)


@pytest.mark.parametrize("name", TRUTH)
def test_fixing_a_parameter_at_its_estimate_leaves_the_others(name):
    free = fit_etas(simulated(3, 300.0))
    fit = fit_etas(free.data, fixed={name: free.parameters[name].value})
    assert values_of(fit) == pytest.approx(values_of(free), rel=2e-3)
    assert fit.aic == pytest.approx(free.aic - 2, abs=1e-3)


@pytest.mark.parametrize(
    ("times", "fixed", "message"),
    [
        ([], {}, "Too few events"),
        (range(9), {}, "Too few events"),
        ([5.0] * 200, {}, "only 1 different time"),
        ([*range(20), math.nan], {}, "lack a time"),
        (range(20), {"q": 1}, "no parameter 'q'"),
        (range(20), {"c": -1}, "cannot be fixed"),
        (range(20), {"p": math.nan}, "cannot be fixed"),
        (range(20), {"mu": 0}, "caused the first event"),
    ],
)
def test_refusals(times, fixed, message):
    with pytest.raises(AftershockError, match=message):
        fit_etas(regional(times), fixed=fixed)


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (np.linspace(1, 99, 200), "on a bound|do not determine"),
        (np.random.default_rng(1).uniform(0, 100, 15), "only 15 events"),
        (np.random.default_rng(1).integers(0, 100, 300), "repeat the time"),
        (100 - np.geomspace(1e-6, 99, 100), "on a bound|do not determine|not converge"),
    ],
)
def test_doubtful_fits_say_so_and_stay_finite(times, message):
    fit = fit_etas(regional(times))
    assert re.search(message, " ".join(fit.problems))
    assert np.isfinite([fit.aic, *values_of(fit).values(), *(e.error or 0 for e in fit.parameters.values())]).all()
    assert all(row.aic is None or math.isfinite(row.aic) for row in compare_etas(fit.data))


def test_an_unfinished_search_says_so_and_gives_no_errors(monkeypatch):
    monkeypatch.setattr(search, "_STEPS", 1)
    fit = fit_etas(simulated(1))
    assert "The ETAS fit did not converge." in fit.problems
    assert all(estimate.error is None for estimate in fit.parameters.values())


@pytest.mark.parametrize("work", [fit_etas, compare_etas])
def test_work_can_be_cancelled(work):
    with pytest.raises(InterruptedError):
        work(simulated(1), check=Mock(side_effect=[None] * 9 + [InterruptedError]))
