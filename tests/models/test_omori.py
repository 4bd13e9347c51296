import numpy as np
import pytest
from scipy.integrate import quad

from aftershock.models import decay, secondary
from aftershock.models.completeness import Threshold
from aftershock.models.omori import OmoriSpec, fit_omori
from aftershock.models.omori_likelihood import OmoriData
from aftershock.models.standards import OKADA_ITO, OMI
from support import gr_magnitudes, omori_count, omori_times

FREE = OmoriSpec("free", OMI)


def data_of(times, rng, end=30, starts=(0.0,)):
    return OmoriData(
        np.sort(times), gr_magnitudes(rng, len(times)), Threshold.constant(3, 0, end, 0.1), np.array(starts)
    )


@pytest.mark.parametrize("p", [0.5, 1 - 1e-9, 1.0, 1 + 1e-12, 1.3])
def test_the_integral_is_smooth_through_p_of_one(p):
    assert decay.integral(2.0, 0.05, p, 1.0, 9.0) == pytest.approx(
        quad(lambda t: (t - 2 + 0.05) ** -p, 2, 9)[0], rel=1e-9
    )


def test_the_fisher_errors_have_about_their_nominal_coverage():
    rng, held = np.random.default_rng(1), np.zeros(3)
    for _ in range(200):
        found = fit_omori(data_of(omori_times(rng, 100, 0.05, 1.1, 30), rng), FREE).parameters
        held += [
            abs(found[name].value - true) < 1.96 * found[name].error
            for name, true in zip("Kcp", (100, 0.05, 1.1), strict=True)
        ]
    assert ((held / 200 > 0.9) & (held / 200 < 0.99)).all()


def test_k_alone_has_the_closed_form():
    rng = np.random.default_rng(2)
    data = data_of(omori_times(rng, 50, 0.04, 1.1, 30), rng)
    k, n = fit_omori(data, OmoriSpec("fixed", OKADA_ITO)).parameters["K"], len(data.times)
    assert k.value == pytest.approx(n / omori_count(1, 0.04, 1.1, 0, 30), rel=1e-5)
    assert k.error == pytest.approx(k.value / np.sqrt(n), rel=1e-4)


def test_twenty_secondary_terms_are_recovered():
    rng, starts = np.random.default_rng(3), np.arange(21.0)
    times = np.concatenate([s + omori_times(rng, 60, 0.02, 1.3, 30 - s) for s in starts])
    fit = fit_omori(data_of(times, rng, starts=starts), OmoriSpec("shared", OMI))
    assert not fit.problems
    assert fit.parameters["p"].value == pytest.approx(1.3, abs=0.06)
    assert all(abs(each.value - 60) < 4 * each.error for name, each in fit.parameters.items() if name[0] == "K")


def test_a_fit_on_a_bound_says_so():
    rng = np.random.default_rng(4)
    assert "bound" in fit_omori(data_of(30 * np.sqrt(rng.random(200)), rng), FREE).problems[-1]


def test_a_plain_sequence_gets_no_suggestions():
    rng, alarms = np.random.default_rng(5), 0
    for _ in range(60):
        data = data_of(omori_times(rng, 60, 0.05, 1.1, 30), rng)
        alarms += bool(secondary.suggest(data, FREE, data.times, data.magnitudes))
    assert alarms <= 2
