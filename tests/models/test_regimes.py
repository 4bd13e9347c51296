import csv

import pytest

from aftershock.base.errors import AftershockError
from aftershock.models.regimes import DEFAULT_REGIME, REGIMES, regime_named


def test_the_tectonic_regimes_are_those_of_usgs(data):
    rows = list(csv.DictReader((data / "usgs" / "PageEtAlGenericParams_032116.csv").read_text().splitlines()))
    assert len(rows) == 15
    for row in rows:
        regime = regime_named(row["regionName"].strip())
        columns = ("aValue_Mean", "aValue_Sigma0", "aValue_Sigma1", "bValue", "pValue_MaxLike", "cValue")
        assert (regime.a, regime.sigma0, regime.sigma1, regime.b, regime.p, regime.c) == tuple(
            float(row[column]) for column in columns
        )


def test_the_table_adds_california_and_japan():
    assert len(REGIMES) == 20
    assert {"northern-california", "southern-california", "japan", "japan-inland", DEFAULT_REGIME} <= REGIMES.keys()
    assert all(name == name.lower() == regime.name and regime.source for name, regime in REGIMES.items())


def test_the_spread_of_productivity_stops_growing_below_m6():
    regime = REGIMES["ansr-deepcon"]
    assert regime.a_sigma(7.8) == pytest.approx(0.4910097333508657)
    assert regime.a_sigma(4.0) == regime.a_sigma(6.0)


def test_an_unknown_name_lists_the_choices():
    with pytest.raises(AftershockError, match="sz-generic"):
        regime_named("mars")
