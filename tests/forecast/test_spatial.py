"""The space-time simulation, against closed forms and an independent branching process."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import spacetime_cases as cases
from aftershock.forecast import spatial
from aftershock.forecast.counts import Counts
from aftershock.forecast.spatial_counts import Sample
from aftershock.forecast.tail import Tail
from aftershock.models.spacetime import parameters
from aftershock.models.spacetime.background import Background
from aftershock.models.spacetime.fit import Model
from spacetime_cases import THETA, TRUTH

SIZES = spatial.Sizes(3.0, 3.0, 1.0, Tail(3.0, 1.0), ceiling=6.0)
PARENT = np.array([[0, 0, 0, 0.3, 4.0, -1]])


def after_one_event(theta=THETA, finite=False):
    shares = cases.true_shares() if finite else np.zeros(0)
    return Model(cases.history_of(PARENT, 0.0, True, finite), theta, Background.even(0.0), shares)


def everywhere(simulation):
    return np.ones(len(simulation.events), dtype=bool)


def test_direct_offspring_follow_each_law():
    barren = replace(SIZES, ceiling=-20.0)
    simulation = spatial.simulate(after_one_event(), barren, 1.0, 8.0, np.ones(1000), seed=0)
    events, omori = simulation.events, stats.lomax(TRUTH["p"] - 1, scale=TRUTH["c"])
    share = omori.cdf(8) - omori.cdf(1)
    assert len(events) / 1000 == pytest.approx(0.25 * np.exp(1.4 * 4) * share, rel=0.03)
    uniform = [
        (omori.cdf(events.times) - omori.cdf(1)) / share,
        stats.lomax.cdf(events.x**2 + events.y**2, TRUTH["q"] - 1, scale=TRUTH["D"] * np.exp(4)),
        np.arctan2(events.x, events.y) / (2 * np.pi) + 0.5,
        stats.beta.cdf(events.depths, 60 * 0.3 + 1, 60 * 0.7 + 1),
        1 - 10 ** (3 - events.magnitudes),
    ]
    assert min(stats.kstest(values, "uniform").pvalue for values in uniform) > 0.001


@pytest.mark.parametrize("finite", [False, True])
def test_whole_cascades_match_an_independent_simulation(finite):
    rng = np.random.default_rng(0)
    theirs = np.vstack([cases.branch(rng, PARENT[:, :5], 10.0, finite)[1:] for _ in range(400)])
    ours = spatial.simulate(after_one_event(finite=finite), SIZES, 0.0, 10.0, np.ones(1000), seed=0).events
    assert len(ours) / 1000 == pytest.approx(len(theirs) / 400, rel=0.04)
    for column, values in enumerate((ours.times, ours.x, ours.y, ours.depths)):
        assert stats.ks_2samp(theirs[:, column], values).statistic < 0.025


def test_a_poisson_background_gives_poisson_chances():
    model = replace(after_one_event(parameters.vector(**TRUTH | {"A": 1e-12})), background=Background.even(1.0))
    simulation = spatial.simulate(model, SIZES, 0.0, 2.0, np.ones(4000), seed=0)
    for magnitude, mean in ((3.0, 32), (4.5, 32 * 10**-1.5), (7.0, 32e-4)):
        found = Sample.as_simulated(simulation, magnitude).tally(everywhere(simulation))
        assert found.expected == pytest.approx(mean, rel=0.02)
        assert found.probability == pytest.approx(-np.expm1(-mean), rel=0.04) and 0 < found.probability < 1
        assert [found.low95, found.high95] == pytest.approx(stats.poisson.ppf([0.025, 0.975], mean), abs=1)
    cells = np.floor(simulation.events.x + 2).astype(int) + 4 * np.floor(simulation.events.y + 2).astype(int)
    expected, chance = Sample.as_simulated(simulation, 3.5).by_cell(cells, (4, 4))
    assert expected == pytest.approx(2 * 10**-0.5, rel=0.05)
    assert chance == pytest.approx(-np.expm1(-2 * 10**-0.5), rel=0.05)


def test_smoothing_keeps_the_total_and_leaves_no_cell_impossible():
    simulation = spatial.simulate(after_one_event(), SIZES, 1.0, 8.0, np.ones(500), seed=0)
    columns, rows = (np.floor(values * 20 + 40).astype(int) for values in (simulation.events.x, simulation.events.y))
    inside = (np.minimum(rows, columns) >= 0) & (np.maximum(rows, columns) < 80)
    expected, chance = Sample.as_simulated(simulation, 4.0).by_cell(np.where(inside, 80 * rows + columns, -1), (80, 80))
    assert expected.sum() == pytest.approx(0.1 * inside.sum() / 500, rel=1e-3)
    assert np.all((chance > 0) & (chance <= expected * (1 + 1e-6)))


@pytest.mark.parametrize("mean", [0.02, 1.5, 4.0])
def test_a_scaled_sample_has_the_whole_distribution_that_it_is_given(mean):
    """Half of a negative binomial's events, taken at random, are negative binomial with half the mean."""
    simulation = spatial.simulate(after_one_event(), SIZES, 0.0, 5.0, np.ones(2000), seed=0)
    sample = Sample.scaled(simulation, everywhere(simulation), 5.0, Counts.of(mean, 2.0), seed=0)
    assert sample.events.magnitudes[sample.large].min() >= 5
    for area, share in ((everywhere(simulation), 1), (np.sin(1e5 * simulation.events.x) > 0, 0.5)):
        found, law = sample.tally(area), stats.nbinom(2, 2 / (2 + share * mean))
        assert (found.expected, found.probability) == pytest.approx((law.mean(), law.sf(0)), rel=0.02)
        assert (found.median, found.high95) == pytest.approx(law.ppf([0.5, 0.975]), abs=1)


def test_the_branching_ratio_has_its_closed_form():
    beta, alpha = np.log(10), TRUTH["alpha"]
    beyond = np.exp((alpha - beta) * 3)
    mean = beta / (beta - alpha) * (1 - beyond) + beyond
    assert spatial.branching_ratio(THETA, SIZES, 365) == pytest.approx(0.25 * mean * (1 - 36501**-0.2), rel=1e-3)


def test_runaway_catalogs_are_kept_and_counted_unless_damped():
    model = after_one_event(parameters.vector(**TRUTH | {"A": 1.0}))
    wild = spatial.simulate(model, SIZES, 1.0, 30.0, np.ones(10), seed=0)
    assert wild.stopped == 10 and np.bincount(wild.events.runs).min() > 5000
    calm = spatial.simulate(model, SIZES, 1.0, 30.0, np.ones(10), seed=0, stable=True)
    assert (calm.stopped, calm.damped) == (0, 10)
