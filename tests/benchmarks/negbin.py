"""Estimate the negative-binomial shape phi, and repeat Okada and Ito's check of the intervals.

python tests/benchmarks/negbin.py DATA/regional/japan_1926_2007_jma.csv
"""

import sys
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize, minimize_scalar
from scipy.stats import nbinom

from aftershock.base.clock import DAY
from aftershock.data.geography import Polygon, automatic_radius, distance
from aftershock.data.load import read_catalog
from aftershock.forecast.negbin import NegbinForecaster
from aftershock.models import negbin
from aftershock.models.completeness import Threshold
from aftershock.models.sequence import Sequence

MC, DELTA_M = 4.5, 0.1
DEEPEST = 30.0

# Latitude, longitude. Model-labelled, good to some 20 km; the Inland Sea and the bays count as land.
HOKKAIDO = """45.5,141.9 44.4,143.3 43.9,144.5 44.3,145.3 43.3,145.6 42.9,144.4 42.6,143.6 41.9,143.25 42.55,141.7
    42.3,141.0 41.8,141.2 41.4,140.1 42.6,139.8 43.35,140.4 43.2,141.2 44.4,141.6"""
HONSHU_SHIKOKU_KYUSHU = """41.5,140.9 41.4,141.45 40.55,141.5 39.55,142.05 38.9,141.65 38.3,141.5 38.2,141.0
    36.95,140.95 36.3,140.6 35.7,140.85 35.15,140.35 34.9,139.85 35.25,139.55 35.2,139.15 34.85,139.12 34.6,138.85
    34.6,138.2 34.6,137.05 34.25,136.85 34.1,136.3 33.45,135.8 33.9,135.05 33.8,134.7 33.25,134.2 33.5,133.55
    32.7,133.0 32.75,131.9 31.4,131.35 31.0,130.7 31.3,130.15 32.2,130.1 32.6,129.75 33.35,129.55 33.9,130.5
    34.4,130.95 34.7,131.8 35.5,132.7 35.6,134.2 35.78,135.2 35.6,135.7 36.25,136.1 36.85,136.7 37.35,136.7
    37.52,137.35 36.8,137.1 37.2,138.2 37.9,138.95 38.7,139.65 39.7,140.0 39.95,139.7 40.6,139.85 41.25,140.35"""


@dataclass(frozen=True)
class Case:
    """A mainshock, and its zone's events for 275 days."""

    magnitude: float
    times: np.ndarray
    magnitudes: np.ndarray

    @property
    def outdone(self):
        return self.magnitudes.max(initial=0) > self.magnitude


def inland(latitudes, longitudes):
    rings = [np.array([pair.split(",") for pair in text.split()], float) for text in (HOKKAIDO, HONSHU_SHIKOKU_KYUSHU)]
    return np.any([Polygon(*map(tuple, ring.T.tolist())).contains(latitudes, longitudes) for ring in rings], axis=0)


def cases(path):
    """Shallow inland events of M5.5 or more that lie in the zone of no earlier equal or larger one for 275 days."""
    events = read_catalog(path).events
    times, magnitudes = events["time"].to_numpy() / DAY, events["magnitude"].to_numpy()
    latitudes, longitudes, depths = (events[name].to_numpy() for name in ("latitude", "longitude", "depth"))
    radii = np.array([automatic_radius(magnitude) for magnitude in magnitudes])
    shallow = np.abs(depths) <= DEEPEST
    chosen = shallow & inland(latitudes, longitudes) & (magnitudes >= negbin.MAINSHOCK_RANGE[0])
    for index in np.flatnonzero(chosen & (times <= times[-1] - negbin.TOTAL_DAYS)):
        lags, away = times - times[index], distance(latitudes, longitudes, (latitudes[index], longitudes[index]))
        near_in_time = np.abs(lags) <= negbin.TOTAL_DAYS
        if not (near_in_time & (lags < 0) & (away <= radii) & (magnitudes >= magnitudes[index])).any():
            after = near_in_time & (lags > 0) & (away <= radii[index]) & shallow
            yield Case(float(magnitudes[index]), lags[after], magnitudes[after])


def estimate_phi(sequences):
    counts = np.array([len(case.times) for case in sequences])
    exposures = negbin.within(np.array([case.magnitude for case in sequences]) - MC + DELTA_M / 2)

    def misfit(phi, mean=negbin.MEAN_ACTIVITY):
        return -nbinom.logpmf(counts, phi, phi / (phi + mean * exposures)).sum()

    best = minimize_scalar(misfit, bounds=(0.02, 20), method="bounded")
    low, high = (brentq(lambda phi: misfit(phi) - best.fun - 1.92, best.x, end) for end in (0.02, 200))
    free = np.exp(minimize(lambda logs: misfit(*np.exp(logs)), [0, -2]).x)
    print(
        f"{len(counts)} sequences, {counts.sum()} aftershocks: phi {best.x:.2f} (95%: {low:.2f} to {high:.2f}); "
        f"with the mean free, phi {free[0]:.2f} and mean {free[1]:.3f}"
    )


def check(sequences, update, pure, issued):
    """Where the largest aftershock after the issue time fell.

    The catalog cannot show one under M4.5, and it rounds the rest. So each case is a stretch of the forecast's
    cumulative probability, and counts by the part of that stretch which lies inside the interval.
    """
    stretches, known = [], []
    for case in sequences:
        past = case.times <= issued
        threshold = Threshold.constant(MC, 0, issued, DELTA_M)
        fit = negbin.fit_negbin(Sequence(case.magnitude, case.times[past], case.magnitudes[past], threshold), update)
        largest = (NegbinForecaster.pure if pure else NegbinForecaster.published)(fit).largest(
            issued, negbin.TOTAL_DAYS
        )
        seen = case.magnitudes[~past].max(initial=MC - DELTA_M)
        low, high = largest.cdf(seen + np.array([-DELTA_M, DELTA_M]) / 2)
        known.append(seen >= MC)
        stretches.append((low if known[-1] else 0, high, largest.cdf(np.array([seen]))[0]))
    (low, high, middle), known = np.array(stretches).T, np.array(known)

    def part(bottom, top):
        return ((np.clip(high, bottom, top) - np.clip(low, bottom, top)) / np.maximum(high - low, 1e-300)).mean()

    inside = [int((np.abs(middle[known] - 0.5) <= half).sum()) for half in (0.25, 0.4)]
    print(
        f"day {issued:g}, {update:7} {'pure' if pure else 'published':9}  all {len(low)}: "
        f"in 50% {part(0.25, 0.75):.0%}, "
        f"in 80% {part(0.1, 0.9):.0%}, above 80% {part(0.9, 1):.0%};  of {known.sum()} known: {inside[0]} in 50%, "
        f"{inside[1]} in 80%, {(middle[known] > 0.9).sum()} above"
    )


def main(path):
    every = list(cases(path))
    sequences = [case for case in every if not case.outdone]
    print(f"{len(every) - len(sequences)} of {len(every)} were followed by a larger earthquake")
    print(f"mainshocks M{min(c.magnitude for c in every)} to M{max(c.magnitude for c in every)}")
    for least in (5.5, 6.0):
        print(f"M >= {least}")
        chosen = [case for case in sequences if case.magnitude >= least]
        estimate_phi(chosen)
        for issued in (1.0, 3.0):
            for update in negbin.UPDATES:
                check(chosen, update, True, issued)
                check([case for case in every if case.magnitude >= least], update, False, issued)


if __name__ == "__main__":
    main(sys.argv[1])
