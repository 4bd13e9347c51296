from datetime import UTC, datetime

import numpy as np
import pytest
from scipy.stats import norm, poisson

from aftershock.base.clock import DAY
from aftershock.base.errors import AftershockError
from aftershock.data.load import read_catalog
from aftershock.models.quiescence import MovingCount, at_least, quiet_table, xi
from aftershock.models.residuals import analyse_residuals

SPAN = (datetime(1981, 1, 1) - datetime(1885, 1, 1)).days


@pytest.fixture(scope="module")
def tohoku(data):
    """Ogata's events, their residuals under the reference fit, and the way back from tau to days."""
    events = read_catalog(data / "regional" / "ogata_offtohoku_1885_1980.csv").events
    times = events["time"].to_numpy() / DAY - datetime(1885, 1, 1, tzinfo=UTC).timestamp() / 86400
    magnitudes = events["magnitude"].to_numpy()

    def tau(at):
        triggered = np.log1p(np.maximum(at[:, None] - times, 0) / 0.01969) @ np.exp(1.6138 * (magnitudes - 6))
        return 0.005356 * at + 0.017297 * triggered

    grid = np.unique(np.r_[np.linspace(0, SPAN, 4000), times])
    taus = tau(grid)
    return times, magnitudes, analyse_residuals(tau(times), taus[-1], taus[-1]), lambda at: np.interp(at, taus, grid)


def test_ogatas_1938_peak(tohoku):
    _, _, result, days = tohoku
    peak = max(result.spells, key=lambda spell: spell.extreme)
    assert peak.extreme == pytest.approx(4.9, abs=0.06)
    assert 1938.75 < 1885 + days(peak.peak) / 365.25 < 1939
    assert result.checks["xi"].failed
    assert not any(result.checks[name].failed for name in ("count", "uniformity", "serial", "survivor"))


def test_ogatas_quiet_spells(tohoku):
    _, _, result, days = tohoku
    quiet = [spell for spell in result.spells if spell.quiet]
    years = [1885 + days(spell.start) / 365.25 for spell in quiet]
    assert years == pytest.approx([1896.5, 1905, 1951.5, 1968.5, 1978.5, 1980.75], abs=0.75)
    assert [spell.ongoing for spell in quiet] == [False] * 5 + [True]


@pytest.mark.parametrize(("magnitude", "large"), [(7.0, 47), (7.4, 19), (7.7, 6)])
def test_the_table_has_the_papers_rates(tohoku, magnitude, large):
    times, magnitudes, result, days = tohoku
    onsets = days([spell.start for spell in result.spells if spell.quiet])
    table = quiet_table(onsets, times, magnitudes, (0, SPAN), magnitude=magnitude, lead=365.25, delta_m=0.1)
    assert (table.spells, table.pending, table.large) == (5, 1, large)
    assert table.chance == pytest.approx(large / 96, rel=1e-3)


@pytest.mark.parametrize(
    ("followed", "spells", "large", "printed"), [(5, 5, 19, 0.00030), (3, 3, 6, 0.00024), (2, 4, 19, 0.18)]
)
def test_the_arithmetic_of_table_one(followed, spells, large, printed):
    assert float(f"{at_least(followed, spells, large / 96):.2g}") == printed


def test_a_table_worked_by_hand():
    times, magnitudes = np.array([10.0, 12, 50, 70, 99]), np.array([7.0, 7.5, 6.9, 7.0, 7.0])
    table = quiet_table(np.array([6.0, 48, 70, 97]), times, magnitudes, (0, 100), magnitude=7, lead=5, delta_m=0.1)
    assert (table.spells, table.followed, table.pending, table.large) == (3, 1, 1, 4)
    assert (table.chance, table.probability, table.covered) == pytest.approx((0.2, 1 - 0.8**3, 0.17))


@pytest.mark.parametrize("onsets", [[], [1.0]])
@pytest.mark.parametrize("lead", [1.0, 1e9])
def test_a_table_with_nothing_in_it_claims_nothing(onsets, lead):
    table = quiet_table(np.array(onsets), np.array([5.0]), np.array([6.0]), (0, 10), magnitude=7, lead=lead, delta_m=0)
    assert (table.followed, table.probability) == (0, 1)


@pytest.mark.parametrize("h", [5, 8])
def test_xi_is_about_normal(h):
    counts = np.arange(20.0)
    assert norm.cdf(xi(counts, h)) == pytest.approx(poisson.cdf(counts, h), abs=0.02)


def test_the_moving_count_is_exact_between_events():
    rng = np.random.default_rng(1)
    taus, places = np.sort(rng.uniform(0, 100, 100)).round(1), rng.uniform(5, 100, 500)
    moving = MovingCount.of(taus, 100, 5)
    direct = ((taus > places[:, None] - 5) & (taus <= places[:, None])).sum(axis=1)
    assert moving.counts[np.searchsorted(moving.edges, places) - 1].tolist() == direct.tolist()


def test_dips_less_than_h_apart_are_one_spell_and_the_last_is_open():
    taus = np.r_[np.arange(1.0, 21), 31, 31.1, 31.2, np.arange(45.0, 71)]
    spells = MovingCount.of(taus, 80, 8).spells()
    assert [(spell.start, spell.end, spell.ongoing) for spell in spells] == [(26, 47, False), (76, 80, True)]


@pytest.mark.parametrize("h", [0, -1, np.nan, np.inf])
def test_an_unusable_window_is_refused(h):
    with pytest.raises(AftershockError):
        MovingCount.of(np.arange(20.0), 20, h)
