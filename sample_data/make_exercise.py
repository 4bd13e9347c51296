"""Simulate the exercise catalog: `python sample_data/make_exercise.py > sample_data/exercise.csv`.

No real earthquake is in it. An M6.9 breaks a 42 km fault in an empty part of the ocean. Every event triggers others
by the Omori law, two large aftershocks start sequences of their own, and the network misses small events after
each large one.
"""

import sys
from datetime import UTC, datetime, timedelta

import numpy as np

MAINSHOCK_TIME = datetime(2025, 9, 1, 2, 58, 31, tzinfo=UTC)
LATITUDE, LONGITUDE, STRIKE = 31.2, 165.4, np.radians(52)
DAYS, SMALLEST, LARGEST_BY_CHANCE = 10.0, 1.5, 5.3
B, C, P, ALPHA = 0.95, 0.008, 1.12, 2.2
# Day, kilometres along and across the fault, depth, magnitude.
PLANTED = [(-0.8, -2, 0.5, 12, 4.4), (0, 0, 0, 12, 6.9), (2.31, 24, 3, 9, 6.1), (6.08, -19, -5, 11, 5.8)]


def magnitudes(count: int, rng: np.random.Generator) -> np.ndarray:
    return SMALLEST - np.log10(1 - rng.random(count) * (1 - 10 ** (-B * (LARGEST_BY_CHANCE - SMALLEST)))) / B


def children(parents: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    reach = C ** (1 - P) - (DAYS - parents[:, 0] + C) ** (1 - P)
    counts = rng.poisson(0.0075 * np.exp(ALPHA * (parents[:, 4] - SMALLEST)) * reach / (P - 1))
    born, reach = np.repeat(parents, counts, axis=0), np.repeat(reach, counts)
    count, length = len(born), 1.2 * 10 ** (0.69 * born[:, 4] - 3.22)
    born[:, 0] += (C ** (1 - P) - rng.random(count) * reach) ** (1 / (1 - P)) - C
    born[:, 1] += length * (rng.random(count) - 0.5) + 0.6 * rng.standard_t(3, count)
    born[:, 2] += (0.4 + 0.03 * length) * rng.standard_t(3, count)
    born[:, 3] = np.clip(born[:, 3] + rng.normal(0, 1 + 0.06 * length), 1, 22)
    born[:, 4] = magnitudes(count, rng)
    return born


def simulate(rng: np.random.Generator) -> np.ndarray:
    count = 260
    places = [rng.uniform(-110, 110, count), rng.uniform(-110, 110, count), rng.uniform(3, 20, count)]
    background = np.column_stack([rng.uniform(-500, DAYS, count), *places, magnitudes(count, rng)])
    generations = [np.vstack([PLANTED, background])]
    while len(generations[-1]):
        generations.append(children(generations[-1], rng))
    events = np.vstack(generations)
    threshold = np.full(len(events), 1.8)
    for day, *_, magnitude in events[events[:, 4] >= 5]:
        lag = events[:, 0] - day
        threshold = np.maximum(threshold, np.where(lag > 0, magnitude - 4.8 - 0.75 * np.log10(lag.clip(1e-9)), 0))
    events = events[events[:, 4] > threshold + rng.normal(0, 0.15, len(events))]
    return events[np.argsort(events[:, 0])]


def main() -> None:
    lines = ["# SIMULATED by make_exercise.py: not a real earthquake", "time,latitude,longitude,depth,mag"]
    for day, along, across, depth, magnitude in simulate(np.random.default_rng(7)):
        north, east = along * np.cos(STRIKE) - across * np.sin(STRIKE), along * np.sin(STRIKE) + across * np.cos(STRIKE)
        latitude, longitude = LATITUDE + north / 111.2, LONGITUDE + east / 111.2 / np.cos(np.radians(LATITUDE))
        time = f"{MAINSHOCK_TIME + timedelta(days=day):%Y-%m-%dT%H:%M:%S.%f}"[:-5]
        lines.append(f"{time}Z,{latitude:.3f},{longitude:.3f},{depth:.1f},{magnitude:.1f}")
    sys.stdout.write("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
