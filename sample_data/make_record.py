"""Simulate a station's record of the exercise: `python sample_data/make_record.py`.

No real ground motion is in it. Every event of the exercise, those that its catalog misses included, adds a burst of
noise whose size follows from its magnitude and distance. The recorder clips in the two largest. The script writes
the first hour as exercise.mseed, and the ten-minute maxima of all ten days as exercise-maxima.csv. The network code
SY marks both as synthetic.
"""

import tempfile
from pathlib import Path

import numpy as np
import pymseed
from scipy.signal import lfilter

from aftershock.base.clock import SECOND, instant_of
from aftershock.data.waveforms.load import Choice, load_maxima
from aftershock.data.waveforms.table import write_table

RATE, NOISE, FULL_SCALE = 20.0, 2.0, 2**17
STATION = (12.0, 22.0)  # kilometres along and across the fault
BEFORE = 180.0


def seismogram(times, sizes, magnitudes, seconds, rng, rate=RATE, noise=NOISE) -> np.ndarray:
    """Each event is Gaussian noise that starts at its time with a peak of about its size, and dies away.

    The decay time grows with magnitude, from a second at M2 to ten at M6.
    """
    count = round(seconds * rate)
    places, classes = (times * rate).astype(int), np.clip(np.round(magnitudes / 2), 1, 3)
    power = np.full(count, float(noise) ** 2)
    for size_class in np.unique(classes):
        chosen = (classes == size_class) & (places >= 0) & (places < count)
        kicks = np.bincount(places[chosen], (sizes[chosen] / 2) ** 2, count)
        # The constant keeps the decaying filter out of the slow subnormal numbers.
        power += lfilter([1], [1, -np.exp(-2 / (rate * 10 ** ((size_class - 1) / 2)))], kicks + 1e-30)
    return np.sqrt(power) * rng.standard_normal(count)


def mseed(samples, start: int, rate=RATE, source="FDSN:SY_EXER__B_H_Z", version=2, length=4096) -> bytes:
    """Steim-2 records. `start` is in microseconds."""
    with pymseed.MS3TraceList() as traces:
        traces.add_data(source, np.round(samples).astype(np.int32), "i", rate, starttime=start * 1000)
        steim = pymseed.DataEncoding.STEIM2
        return b"".join(traces.generate(max_record_length=length, encoding=steim, format_version=version))


def all_events(exercise) -> np.ndarray:
    """The exercise's events before the network misses any: every generation that `simulate` passes on."""
    generations, children = [], exercise.children

    def keeping(parents, rng):
        generations.append(parents)
        return children(parents, rng)

    exercise.children = keeping
    try:
        exercise.simulate(np.random.default_rng(7))
    finally:
        exercise.children = children
    return np.vstack(generations)


def main() -> None:
    import make_exercise

    rng, folder = np.random.default_rng(1), Path(__file__).parent
    day, along, across, depth, magnitude = all_events(make_exercise).T
    km = np.sqrt((along - STATION[0]) ** 2 + (across - STATION[1]) ** 2 + depth**2)
    sizes = 9 * 10 ** (0.95 * (magnitude - 1.5) + rng.normal(0, 0.1, len(km))) * (30 / km) ** 1.3
    seconds = BEFORE + 86400 * make_exercise.DAYS
    samples = seismogram(BEFORE + 86400 * day + km / 3.5, sizes, magnitude, seconds, rng).clip(-FULL_SCALE, FULL_SCALE)
    mainshock = instant_of(make_exercise.MAINSHOCK_TIME)
    start = mainshock - round(BEFORE * SECOND)
    (folder / "exercise.mseed").write_bytes(mseed(samples[: round((BEFORE + 3600) * RATE)], start))
    with tempfile.TemporaryDirectory() as scratch:
        (whole := Path(scratch) / "whole.mseed").write_bytes(mseed(samples, start))
        maxima = load_maxima([str(whole)], Choice(interval=600), mainshock)
    (folder / "exercise-maxima.csv").write_bytes(write_table(maxima))


if __name__ == "__main__":
    main()
