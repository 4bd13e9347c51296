import csv
import json

import numpy as np
import pytest
from scipy.integrate import quad

from aftershock.data.geography import Circle
from aftershock.forecast.bayes import UsgsForecaster
from aftershock.models.regimes import REGIMES, Regime
from aftershock.models.usgs import fit_usgs
from sequences_for_bayes import sequence_of, zone_events

NAPA_TIME = 1408875644070  # milliseconds
NORTH = REGIMES["northern-california"]


def napa(data, end):
    mainshock, times, magnitudes = zone_events(data, "napa", Circle((38.21924, -122.32185), 10))
    return fit_usgs(sequence_of(mainshock, times[times > 0], magnitudes[times > 0], end=end, delta_m=0.01), NORTH)


def test_the_generic_check_values(data):
    rows = list(csv.DictReader((data / "usgs" / "generic_check_values.csv").read_text().splitlines()))
    assert len(rows) == 500
    for row in rows:
        regime = Regime("", "", *(float(row[key]) for key in ("a_mean", "a_sigma", "b", "p", "c_days")))
        forecaster = UsgsForecaster(fit_usgs(sequence_of(float(row["mag_main"])), regime))
        counts = forecaster.counts(*(float(row[key]) for key in ("t1_days", "t2_days", "mag")))
        assert counts.probability == pytest.approx(float(row["probability"]), rel=0.005)


def test_the_napa_posterior(data):
    fit = napa(data, 3.0)
    assert (fit.n, fit.a_mode, fit.problems) == (4, -3.04, ())
    assert (fit.parameters["a"].value, fit.parameters["a"].error) == pytest.approx((-3.0694, 0.1889), abs=2e-4)
    chances = [UsgsForecaster(fit).counts(3.0272677, 10.0272677, magnitude).probability for magnitude in (3, 4, 5)]
    assert chances == pytest.approx([0.6768, 0.1163, 0.0124], rel=0.005)


@pytest.mark.parametrize(("product", "end"), [("bayesian", 3.0), ("generic", 0.0)])
def test_the_whole_napa_products(data, product, end):
    forecaster = UsgsForecaster(napa(data, end))
    for window in json.loads((data / "usgs" / f"napa2014_day3_{product}.json").read_text())["forecast"]:
        days = [(window[key] - NAPA_TIME) / 86_400_000 for key in ("timeStart", "timeEnd")]
        for row in window["bins"]:
            counts = forecaster.counts(*days, row["magnitude"])
            assert counts.probability == pytest.approx(row["probability"], rel=0.005)
            quantiles = [counts.quantile(level) for level in (0.025, 0.5, 0.975)]
            assert quantiles == [row["p95minimum"], row["median"], row["p95maximum"]]


@pytest.mark.parametrize("end", [0.01, 0.3, 20.0])
def test_silence_under_a_falling_threshold_matches_direct_integration(end):
    def rate(t):
        return 10 ** (8.5 - max(4.6, 8.5 / 2 - 0.25 - np.log10(t))) * (t + 0.018) ** -0.88

    exposure, a = quad(rate, 0, end, points=[min(end, 10**-0.6)], limit=200)[0], np.linspace(-4.5, -0.5, 401)
    weights = np.exp(-((a + 2.47) ** 2) / (2 * (0.49**2 + 570**2 / 10**8.5)) - 10**a * exposure)
    fit = fit_usgs(sequence_of(8.5, end=end), REGIMES["sz-generic"])
    assert fit.weights == pytest.approx(weights / weights.sum(), abs=1e-8)


def test_a_catalog_poorer_than_the_method_assumes_is_named():
    (problem,) = fit_usgs(sequence_of(7.0, [0.5], [4.6], mc=4.5, end=1.0), NORTH).problems
    assert "complete from M3.0" in problem


def test_a_productivity_off_the_grid_is_named():
    problems = fit_usgs(sequence_of(4.0, np.linspace(0.01, 1, 900), [3.1] * 900, end=1.0), NORTH).problems
    assert any("beyond the range" in problem for problem in problems)
