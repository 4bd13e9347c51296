import numpy as np
import pytest
from scipy.stats import gamma, poisson

from aftershock.base.errors import AftershockError
from aftershock.models.completeness import Threshold
from aftershock.models.negbin import PHI, fit_negbin, share
from aftershock.models.sequence import Sequence
from sequences_for_bayes import known_at, omori_integral, sequence_of, simulate, zone_events


def q(start, end):
    return omori_integral(0.03, 1.1, start, end) / omori_integral(0.03, 1.1, 0, 275)


def test_the_share_seen_by_day_one_is_the_papers():
    assert share(0.0, 1.0, c=0.04) == pytest.approx(0.474, abs=5e-4)


@pytest.mark.parametrize("update", ["count", "largest"])
def test_with_nothing_observed_the_answer_is_the_prior(update):
    fit = fit_negbin(sequence_of(7.0), update)
    assert (fit.n, fit.largest, fit.shape, fit.problems) == (0, None, PHI, ())
    assert fit.parameters["A"].value == pytest.approx(0.15)


def test_the_count_updates_by_bayes_rule():
    fit = fit_negbin(sequence_of(7.0, [0.1, 0.2, 0.9], [4.0, 5.1, 4.4], end=1.0), phi=2.0)
    activity = np.linspace(1e-6, 1, 100_001)
    weights = gamma.pdf(activity, 2, scale=0.075) * poisson.pmf(3, activity * q(0.01, 1) * (10 ** (0.85 * 3.05) - 1))
    assert fit.parameters["A"].value == pytest.approx(np.average(activity, weights=weights), rel=1e-4)


def test_the_largest_updates_as_in_the_paper():
    fit = fit_negbin(sequence_of(7.0, [0.1, 0.2, 0.9], [4.0, 5.1, 4.4], end=1.0), "largest", phi=1.0)
    assert (fit.shape, fit.largest) == (2, 5.1)
    assert fit.scale == pytest.approx(0.15 / (1 + q(0.01, 1) * 0.15 * (10 ** (0.85 * 1.9) - 1)))


def test_the_first_hundredth_and_small_events_are_left_out():
    sequence = sequence_of(7.0, [0.05, 0.2, 3, 4], [6.0, 4.0, 3.9, 4.5], end=10.0)
    assert fit_negbin(sequence).n == 2
    assert fit_negbin(sequence, floor=3.0).n == 3


def test_a_falling_threshold_lessens_both_the_count_and_the_exposure():
    threshold = Threshold(np.array([0, 0.005, 0.1, 1]), np.array([6.0, 5.0, 4.0]), 0.1)
    fit = fit_negbin(Sequence(7.0, np.array([0.05, 0.06, 0.5]), np.array([4.5, 5.0, 4.5]), threshold), phi=1.0)
    exposure = q(0.01, 0.1) * (10 ** (0.85 * 2.05) - 1) + q(0.1, 1) * (10 ** (0.85 * 3.05) - 1)
    assert (fit.shape, fit.scale) == pytest.approx((3, 1 / (1 / 0.15 + exposure)))


@pytest.mark.parametrize(
    ("sequence", "words"),
    [
        (sequence_of(9.0), "this mainshock is M9.0"),
        (sequence_of(4.0), "this mainshock is M4.0"),
        (sequence_of(6.0, [0.5], [6.5], end=1.0), "at least as large"),
        (sequence_of(6.0, end=300.0), "275 days"),
        (sequence_of(6.0, np.linspace(0.1, 1, 40), [5.0] * 40, mc=5.0, end=1.0), "times as active"),
        (sequence_of(7.0, [5.0], [6.5], end=5.05), "aftershocks of its own"),
        (
            sequence_of(7.0, *simulate(np.random.default_rng(1), 7, -3.5, 1.3, 1.1, 0.03, mc=3, end=1), end=1.0),
            "fixes b",
        ),
    ],
)
def test_a_sequence_that_the_constants_do_not_suit_is_named(sequence, words):
    assert any(words in problem for problem in fit_negbin(sequence).problems)


def test_an_ordinary_inland_sequence_raises_no_doubt(data):
    assert fit_negbin(known_at(*zone_events(data, "miyagi"), 1.0)).problems == ()


@pytest.mark.parametrize("options", [{"update": "most"}, {"phi": 0.0}, {"phi": np.nan}])
def test_unusable_options_are_refused(options):
    with pytest.raises(AftershockError):
        fit_negbin(sequence_of(7.0), **options)
