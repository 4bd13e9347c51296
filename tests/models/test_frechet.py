"""The Frechet likelihood and forecast, against SciPy's own distribution and closed forms."""

import numpy as np
import pytest
from scipy import optimize, stats

from aftershock.forecast.shaking import ShakingForecaster
from aftershock.models.frechet import FrechetData, fit_frechet
from aftershock.models.frechet_checks import check_fit

T = 1 / 60
TIMES = (np.arange(2, 480) + 0.5) * T


def law(a, p, m, times=TIMES, added=0.0, start=3.0):
    later = np.where(times > start + T, added * np.abs(times - start).clip(T) ** -p, 0)
    return stats.invweibull(m, scale=(T * (a * times**-p + later) / m) ** (1 / m))


def data_of(amplitudes, floor=0.0, ceiling=np.inf):
    return FrechetData(TIMES, amplitudes.clip(max=ceiling), T, amplitudes >= ceiling, floor)


def test_the_censored_fit_with_a_secondary_term_is_the_summit_of_the_likelihood():
    start = TIMES[180]
    data = data_of(law(5e4, 1.1, 1.2, added=2e4, start=start).rvs(random_state=0), 60, 3000)
    data = data.with_secondary(np.array([start]))
    assert data.clipped.sum() > 5 and data.quiet.sum() > 50

    def cost(x):
        each, z = law(np.exp(x[0]), x[1], x[2], data.times, np.exp(x[3]), start), data.amplitudes
        return -np.select([z >= 3000, z <= 60], [each.logsf(3000), each.logcdf(60)], each.logpdf(z)).sum()

    best = optimize.minimize(cost, [np.log(5e4), 1.1, 1.2, np.log(2e4)])
    fit = fit_frechet(data)
    found = [fit.parameters["ln_A"].value, fit.p, fit.m, np.log(fit.parameters["A1"].value)]
    assert fit.converged and fit.log_likelihood == pytest.approx(-best.fun, abs=1e-4)
    assert found == pytest.approx(best.x, abs=2e-3)


def test_errors_match_the_scatter_and_the_true_law_passes_its_checks():
    fits = [fit_frechet(data_of(z, 40)) for z in law(5e4, 1.1, 1.2).rvs((300, len(TIMES)), random_state=1)]
    for name, true in (("ln_A", np.log(5e4)), ("p", 1.1), ("m", 1.2)):
        scores = [(fit.parameters[name].value - true) / fit.parameters[name].error for fit in fits]
        assert abs(np.mean(scores)) < 0.25 and np.std(scores) == pytest.approx(1, abs=0.12)
    assert np.mean([check_fit(fit).verdict == "good" for fit in fits]) > 0.9


def test_a_wrong_law_fails_its_checks():
    amplitudes = law(5e4, 1.1, 1.2).rvs(random_state=2)
    assert check_fit(fit_frechet(data_of(amplitudes * np.where(np.abs(TIMES - 4) < 1, 6, 1)))).decay.verdict == "poor"
    assert check_fit(fit_frechet(data_of(amplitudes[::3].repeat(3)[: len(TIMES)]))).serial.verdict == "poor"
    assert check_fit(fit_frechet(data_of(amplitudes * np.where(TIMES > 7.5, 8, 1)))).recent.verdict == "poor"


def test_the_forecast_is_the_closed_form_and_uncertainty_widens_it():
    fit = fit_frechet(data_of(law(5e4, 1.1, 1.2).rvs(random_state=3)).take(TIMES < 0.6))
    a, p, m = fit.parameters["A"].value, fit.p, fit.m
    exact = stats.invweibull(m, scale=(a / m * (24.6 ** (1 - p) - 0.6 ** (1 - p)) / (1 - p)) ** (1 / m))
    plain, wide = ShakingForecaster.of(fit, uncertain=False), ShakingForecaster.of(fit)
    assert plain.quantiles(0.6, 24.6) == pytest.approx(exact.ppf([0.1, 0.5, 0.9]))
    assert plain.chance(0.6, 24.6, 3e4) == pytest.approx(exact.sf(3e4))
    low, middle, high = wide.quantiles(0.6, 24.6)
    assert low < 0.9 * exact.ppf(0.1) and high > 1.1 * exact.ppf(0.9)
    assert [wide.chance(0.6, 24.6, level) for level in (low, middle, high)] == pytest.approx([0.9, 0.5, 0.1])
