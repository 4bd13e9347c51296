"""Score the Bayesian and negative-binomial forecasts on real sequences and on the global catalog.

python tests/benchmarks/first_hours.py DATA
"""

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from aftershock.base.clock import DAY
from aftershock.data.geography import distance
from aftershock.data.load import read_catalog
from aftershock.forecast.bayes import BayesForecaster, UsgsForecaster
from aftershock.forecast.negbin import NegbinForecaster
from aftershock.models.bayes import fit_bayes
from aftershock.models.negbin import fit_negbin
from aftershock.models.regimes import DEFAULT_REGIME, REGIMES
from aftershock.models.usgs import fit_usgs
from sequences_for_bayes import FILES, known_at, zone_events


def forecasters(sequence):
    negbin = fit_negbin(sequence)
    return {
        "usgs": UsgsForecaster(fit_usgs(sequence, REGIMES["sz-generic"])),
        "full": BayesForecaster.of(fit_bayes(sequence, REGIMES[DEFAULT_REGIME])),
        "negbin pure": NegbinForecaster.pure(negbin),
        "negbin": NegbinForecaster.published(negbin),
    }


def sequences(data):
    print("M >= 3 in 3 days: observed, then expected (95% range) and the chance of the mainshock's size")
    for name in FILES:
        mainshock, times, magnitudes = zone_events(data, name)
        for at in (0.1, 1, 7):
            cells = [f"{name} day {at}: {np.count_nonzero((times > at) & (times <= at + 3) & (magnitudes > 2.999))}"]
            for model, forecaster in forecasters(known_at(mainshock, times, magnitudes, at)).items():
                counts, again = (forecaster.counts(at, at + 3, magnitude) for magnitude in (3.0, mainshock))
                limits = f"{counts.quantile(0.025)}-{counts.quantile(0.975)}"
                cells.append(f"{model} {counts.expected:.0f} ({limits}) {again.probability:.2%}")
            print(" | ".join(cells))


def mainshocks(data):
    """M6.5 or more, to 70 km deep, with no equal in 90 days within three rupture lengths (50 to 1000 km)."""
    events = read_catalog(data / "regional" / "global_1990_2004_neic.csv").events
    times = events["time"].to_numpy() / DAY
    magnitudes, latitudes, longitudes, depths = (
        events[name].to_numpy() for name in ("magnitude", "latitude", "longitude", "depth")
    )
    for index in np.flatnonzero((magnitudes >= 6.5) & (depths <= 70) & (times <= times[-1] - 14)):
        lags, magnitude = times - times[index], magnitudes[index]
        near = np.flatnonzero((lags >= -90) & (lags <= 14))
        away = distance(latitudes[near], longitudes[near], (latitudes[index], longitudes[index]))
        near = near[away <= np.clip(3 * 10 ** (0.69 * magnitude - 3.22), 50, 1000)]
        if not (magnitudes[near][lags[near] < 0] >= magnitude).any():
            yield magnitude, lags[near], magnitudes[near]


def world(data):
    rows = defaultdict(list)
    for mainshock, times, magnitudes in mainshocks(data):
        for at in (0.25, 1, 7):
            came = magnitudes[(times > at) & (times <= at + 7)]
            observed = np.count_nonzero(came >= 4.95)
            for model, forecaster in forecasters(known_at(mainshock, times, magnitudes, at)).items():
                counts, again = (forecaster.counts(at, at + 7, magnitude) for magnitude in (5.0, mainshock))
                above = counts.cdf(observed - 1) >= 0.975
                held = counts.cdf(observed) >= 0.025 and not above
                rows[model].append((counts.log_pmf(observed), held, above, again.probability, any(came >= mainshock)))
    for model, cases in rows.items():
        score, held, above, chance, happened = np.mean(cases, axis=0)
        print(
            f"{model}: {len(cases)} forecasts of M >= 5 in 7 days, log score {score:.3f}, {held:.1%} in the 95% range, "
            f"{above:.1%} above; the mainshock's size was given {chance:.1%} and came in {happened:.1%}"
        )


if __name__ == "__main__":
    sequences(Path(sys.argv[1]))
    world(Path(sys.argv[1]))
