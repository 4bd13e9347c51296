"""ETAS forecasts against closed forms, an event-by-event simulation, and what really happened."""

import math
from functools import cache
from unittest.mock import Mock

import numpy as np
import pytest

import etas_cases as cases
from aftershock.base.errors import AftershockError
from aftershock.forecast.etas import forecast_etas
from aftershock.forecast.tail import Tail
from aftershock.models.completeness import Threshold
from aftershock.models.etas.data import EtasData
from aftershock.models.etas.fit import fit_etas
from aftershock.models.sequence import Sequence
from aftershock.models.standards import OMI

TRUTH = {"mu": 0.2, "K": 0.009, "c": 0.01, "alpha": 2.0, "p": 1.1}
PLAIN = {"tail": Tail(3.0, 1.0), "cap": 7.5}


@cache
def first_day():
    """Of a simulated M7, above M3."""
    times, sizes, _ = cases.simulate(np.random.default_rng(2), TRUTH, 0.0, 1.0, ([0.0], [4.0]))
    return EtasData.of(Sequence(7.0, times, 3 + sizes, Threshold.constant(3.0, 0.0, 1.0, 0.0)))


def known(**changes):
    """A fit with every parameter given, so that only the simulation is on trial."""
    return fit_etas(first_day(), fixed=TRUTH | {"b": 1.0} | changes)


@cache
def automatic():
    return forecast_etas(fit_etas(first_day(), OMI), 1.04)


@cache
def side_by_side():
    parents = first_day().times, first_day().sizes
    events = cases.simulate(np.random.default_rng(5), TRUTH, 1.0, 12.0, parents, runs=10_000, cap=4.5)
    return forecast_etas(known(), 1.0, 11.0, runs=10_000, **PLAIN), events


@pytest.mark.parametrize("magnitude", [3.0, 4.0, 5.0, 6.0])
@pytest.mark.parametrize(("start", "end"), [(1.0, 2.0), (1.0, 8.0), (10.5, 11.5)])
def test_agrees_with_simulation_event_by_event(start, end, magnitude):
    forecaster, (times, sizes, run) = side_by_side()
    tallies = np.bincount(run[(times > start) & (times <= end) & (sizes >= magnitude - 3)], minlength=10_000)
    counts = forecaster.counts(start, end, magnitude)
    assert counts.expected == pytest.approx(tallies.mean(), abs=4 * tallies.std() / 100 + 0.02 * tallies.mean())
    chance = np.mean(tallies > 0)
    assert counts.probability == pytest.approx(chance, abs=3 * math.sqrt(chance * (1 - chance)) / 100 + 0.05 * chance)
    for level in (0.025, 0.5, 0.975):
        tally = np.quantile(tallies, level)
        assert counts.quantile(level) == pytest.approx(tally, abs=1 + 0.1 * tally)


@pytest.mark.parametrize("magnitude", [1.0, 3.0, 6.0, 9.5])
def test_without_triggering_the_count_is_poisson(magnitude):
    counts = forecast_etas(known(K=1e-12), 1.0, 7.0, runs=100, **PLAIN).counts(2.3, 5.3, magnitude)
    mean = 0.2 * 3 * 10 ** (3 - magnitude)
    assert (counts.expected, counts.probability) == pytest.approx((mean, -math.expm1(-mean)), rel=1e-4)


def test_a_crowded_stationary_process_has_the_mean_of_its_branching_ratio():
    ratio, c = 0.5, 1e-4
    fit = known(mu=1e5, c=c, p=3.0, alpha=1.0, K=ratio * 2 * c**2 * (1 - 1 / math.log(10)))
    counts = forecast_etas(fit, 1.0, 5.0, runs=200, **PLAIN).counts(3.0, 4.0, 3.0)
    assert counts.expected == pytest.approx(1e5 / (1 - ratio), rel=0.005)


def test_time_between_the_data_and_the_start_is_simulated():
    late = forecast_etas(known(), 10.5, 1.0, runs=4000, **PLAIN)
    _, (times, _, _) = side_by_side()
    assert late.counts(10.5, 11.5, 3.0).expected == pytest.approx(np.sum(abs(times - 11) < 0.5) / 10_000, rel=0.1)


def test_events_after_the_fit_trigger_but_not_those_after_the_start():
    data, fixed = first_day(), TRUTH | {"b": 1.0}
    sequence = Sequence(7.0, np.r_[data.times[1:], 1.5], np.r_[data.magnitudes[1:], 7.4], data.threshold)
    fit = fit_etas(EtasData.of(sequence), fixed=fixed)
    before, unaware, after = (
        forecast_etas(source, start, 1.0, runs=200).counts(start, start + 1, 3.0).expected
        for source, start in ((fit, 1.0), (known(), 1.0), (fit, 1.5))
    )
    assert before == unaware
    assert after > cases.direct_count(fit.data, TRUTH, 1.5, 2.5) > 5 * before


def test_uncertain_parameters_widen_the_range():
    sure, unsure = forecast_etas(known(), 1.04, 7.0, **PLAIN), automatic()
    low, high = (
        f.counts(1.04, 8.04, 3.0).quantile(0.1) / f.counts(1.04, 8.04, 3.0).quantile(0.5) for f in (unsure, sure)
    )
    assert low < high - 0.05


def test_chance_falls_with_magnitude_grows_with_the_window_and_is_never_zero():
    windows, magnitudes = np.geomspace(1e-3, 365, 25), np.arange(0, 10, 0.25)
    for start in (1.04, 9.3):
        table = [[automatic().counts(start, min(start + w, 366), m).probability for m in magnitudes] for w in windows]
        assert np.min(table) > 0
        assert np.diff(table, axis=0).min() >= 0 >= np.diff(table, axis=1).max()


def test_the_fan_is_ordered_and_starts_at_nothing():
    fan = automatic().fan(np.linspace(1.04, 8, 12), 3.0)
    assert fan.shape == (5, 12)
    assert not fan[:, 0].any()
    assert np.diff(fan, axis=0).min() >= 0 <= np.diff(fan, axis=1).min()


def test_the_seed_decides_the_answer():
    means = [forecast_etas(known(), 1.0, 1.0, seed=seed, runs=200).counts(1, 2, 3).expected for seed in (7, 7, 8)]
    assert means[0] == means[1] != means[2]


def test_runaway_cascades_are_kept_and_reported():
    forecaster = forecast_etas(known(K=0.08, alpha=1.0, p=0.9), 1.0, runs=200)
    assert "feeding itself" in forecaster.problems[0]
    assert "ran away" in forecaster.problems[1]
    assert 2 < forecaster.reliable_until < 366
    assert forecaster.counts(1, 2, 3).expected < forecaster.counts(365, 366, 3).expected < math.inf


@pytest.mark.parametrize(
    ("changes", "arguments", "message"),
    [
        ({"K": 1.0}, {}, "explodes"),
        ({"K": 1e6, "alpha": 5.0, "p": 4.0, "c": 1e-5}, {}, "explodes"),
        ({}, {"start": 0.5}, "after the fitted period"),
        ({}, {"horizon": math.nan}, "cannot simulate"),
        ({}, {"runs": 10**9}, "simulations"),
        ({}, {"cap": 2.0}, "magnitude cap"),
    ],
)
def test_refusals(changes, arguments, message):
    with pytest.raises(AftershockError, match=message):
        forecast_etas(known(**changes), **{"start": 1.0, "runs": 200} | arguments)


def test_an_automatic_forecast_of_a_supercritical_sequence_warns_and_stays_bounded():
    truth = TRUTH | {"K": 0.075, "alpha": 1.0}
    times, sizes, _ = cases.simulate(np.random.default_rng(1), truth, 0.0, 20.0, ([0.0], [3.5]))
    sequence = Sequence(6.5, times, 3 + sizes, Threshold.constant(3.0, 0.0, 20.0, 0.0))
    forecaster = forecast_etas(fit_etas(EtasData.of(sequence), OMI), 20.0, runs=300)
    (problem,) = forecaster.problems
    assert "feeding itself" in problem
    assert forecaster.reliable_until == 385
    assert 0.4 < forecaster.counts(20, 21, 3.0).expected / np.sum(times > 19) < 2.5


def test_a_window_outside_the_simulation_is_refused():
    with pytest.raises(AftershockError, match="covers days"):
        automatic().counts(1.04, 400.0, 3.0)


def test_a_simulation_can_be_cancelled():
    with pytest.raises(InterruptedError):
        forecast_etas(known(), 1.0, check=Mock(side_effect=[None] * 50 + [InterruptedError]))


def test_a_mainshock_alone_gives_a_wide_forecast():
    sequence = Sequence(7.0, np.zeros(0), np.zeros(0), Threshold.constant(4.0, 0.0, 0.0, 0.1))
    forecaster = forecast_etas(fit_etas(EtasData.of(sequence), OMI), 0.0, 7.0)
    assert 0.01 < forecaster.counts(0, 7, 7.0).probability < 0.15
    assert forecaster.counts(0, 7, 4.0).quantile(0.975) > 30 * max(forecaster.counts(0, 7, 4.0).quantile(0.025), 1)


@pytest.mark.parametrize("day", [0.1, 1.0, 7.0])
@pytest.mark.parametrize("name", cases.SEQUENCES)
def test_automatic_forecasts_meet_what_happened(data, name, day):
    sequence = cases.known_at(data, name, day)
    forecaster = forecast_etas(fit_etas(EtasData.of(sequence), OMI), day, 3.0)
    counts, happened = forecaster.counts(day, day + 3, 3.0), cases.observed(data, name, day, day + 3, 3.0)
    assert happened / 2.5 < counts.expected < happened * 2.5
    assert counts.quantile(0.025) <= happened <= counts.quantile(0.975)
    assert 3e-4 < forecaster.counts(day, day + 3, sequence.mainshock).probability < 0.3


def test_a_plain_fit_that_ran_off_gives_no_forecast(data):
    young = cases.known_at(data, "Noto", 0.1)
    sequence = Sequence(young.mainshock, young.times, young.magnitudes, Threshold.constant(3.0, 0.0, 0.1, 0.1))
    fit = fit_etas(EtasData.of(sequence))
    assert any("background that never fades" in problem for problem in fit.problems)
    with pytest.raises(AftershockError, match="gives no forecast"):
        forecast_etas(fit, 0.1)


@pytest.mark.parametrize("standard", [None, OMI])
def test_a_regional_forecast_is_near_the_long_run_rate(data, standard):
    fit = fit_etas(cases.off_tohoku(data), standard)
    end = fit.data.threshold.end
    assert 0.5 < forecast_etas(fit, end).counts(end, end + 365, 6.0).expected / (483 / 96) < 1.5
