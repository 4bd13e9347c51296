"""Reduce one channel's samples to the largest amplitude in each interval, holding one interval at a time."""

import math
from array import array
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aftershock.base.arrays import Floats, Integers
from aftershock.base.clock import SECOND
from aftershock.base.errors import AftershockError
from aftershock.data.waveforms.maxima import Flag, Segment, Station

LOWEST_RATE = 5.0
_WHOLE = 0.95  # an interval with less of its samples is partial
_JITTER = 2.0  # samples by which the clocks of two pieces may disagree and still be joined
_FILL_SECONDS, _FILL_SAMPLES = 1.0, 40
_LARGEST_SAMPLE = 1e30
_DIGITS = 4
_POLES = 4


class Reducer:
    """Takes segments in any order. Intervals of `step` count from `origin`; only `since` to `until` is looked at.

    Each unbroken piece of an interval has its own mean removed, so neither an offset nor a step in it across
    a gap is taken for shaking. Where pieces overlap, the larger amplitude is kept.
    """

    def __init__(self, origin: int, step: int, since: int, until: int, band: tuple[float, float] | None) -> None:
        self._origin, self._step, self._band = origin, step, band
        self._since, self._until = since - origin, until - origin
        self._pieces = array("d")  # rows of index, from, to, amplitude, unfiltered, flat, rate
        self._held = np.empty((1, 0))  # the unfinished interval: a row of samples, and one of filtered samples
        self._next, self._rate = math.nan, math.nan
        self._filter: tuple[Floats, Floats] | None = None

    def add(self, segment: Segment) -> None:
        start, rate, tick = float(segment.start - self._origin), segment.rate, SECOND / segment.rate
        first, last = (
            int(np.clip(_samples_before(edge, start, tick), 0, len(segment.samples)))
            for edge in (self._since, self._until)
        )
        if first >= last:
            return
        if rate < LOWEST_RATE:
            raise AftershockError(
                f"{rate:g} samples a second are too few to catch the peaks. Give a channel of {LOWEST_RATE:g} or more."
            )
        if self._band and self._band[1] >= rate / 2:
            raise AftershockError(
                f"{rate:g} samples a second hold nothing above {rate / 2:g} Hz. Lower the top of --band."
            )
        samples = segment.samples[first:last]
        for begin, end in _recorded(samples, rate):
            self._extend(start + (first + begin) * tick, rate, samples[begin:end].astype(np.float64))

    def finish(self, name: str) -> Station:
        self._release()
        pieces = np.frombuffer(self._pieces).reshape(-1, 7)
        index, begin, end, amplitude, unfiltered, flat, rate = pieces[np.lexsort((pieces[:, 1], pieces[:, 0]))].T
        if not len(index):
            return Station(name, np.zeros(0, np.int64), index, index, np.zeros(0, np.int64))
        heads = np.flatnonzero(np.r_[True, np.diff(index) > 0])
        reached = np.r_[-np.inf, np.maximum.accumulate(end)[:-1]]
        added = (end - np.maximum(begin, reached)).clip(min=0)
        covered, live = np.add.reduceat(added, heads), np.add.reduceat(added * (unfiltered > 0), heads)
        amplitude, unfiltered = (_rounded(np.maximum.reduceat(each, heads)) for each in (amplitude, unfiltered))
        marks = {
            Flag.FLAT: np.maximum.reduceat(flat, heads) > 0,
            Flag.PARTIAL: np.where(unfiltered > 0, live, covered) < _WHOLE * self._step,
            Flag.DEAD: (unfiltered == 0) | (amplitude == 0),
            Flag.OVERLAP: np.maximum.reduceat((reached - begin) * rate / SECOND, heads) > _JITTER,
            Flag.RATE: np.maximum.reduceat(np.abs(np.diff(np.log(rate), prepend=math.log(rate[0]))), heads) > 0.01,
        }
        flags = np.sum([int(flag) * marked for flag, marked in marks.items()], axis=0)
        return Station(name, self._origin + index[heads].astype(np.int64) * self._step, amplitude, unfiltered, flags)

    def _extend(self, start: float, rate: float, samples: Floats) -> None:
        tick = SECOND / rate
        if not (math.isclose(rate, self._rate, rel_tol=1e-4) and abs(start - self._next) <= _JITTER * tick):
            self._release()
            self._filter = None
        rows = np.stack([samples, self._filtered(samples, rate)]) if self._band else samples[None]
        self._next, self._rate = start + len(samples) * tick, rate
        start -= self._held.shape[1] * tick
        rows = np.hstack([self._held, rows]) if self._held.size else rows
        first, last = (math.floor((moment + 1e-3 * tick) / self._step) for moment in (start, self._next))
        edges = _samples_before(np.arange(first, last + 1.0) * self._step, start, tick).clip(0, rows.shape[1])
        self._measure(rows, edges, first, start)
        self._held = rows[:, edges[-1] :].copy()

    def _release(self) -> None:
        """Measure the unfinished interval as it stands."""
        if count := self._held.shape[1]:
            tick = SECOND / self._rate
            start = self._next - count * tick
            self._measure(self._held, np.array([0, count]), math.floor((start + 1e-3 * tick) / self._step), start)
        self._held = np.empty((1, 0))

    def _measure(self, rows: Floats, edges: Integers, first: int, start: float) -> None:
        """Record the pieces between `edges`, the first of which lies in interval `first`."""
        tick = SECOND / self._rate
        for index, (begin, end) in enumerate(zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True), first):
            if end > begin:
                unfiltered, flat = _peak(rows[0, begin:end])
                amplitude = float(np.abs(rows[1, begin:end]).max()) if self._band and unfiltered else unfiltered
                span = (start + begin * tick, start + end * tick)
                self._pieces.extend((index, *span, amplitude, unfiltered, flat, self._rate))

    def _filtered(self, samples: Floats, rate: float) -> Floats:
        """A causal Butterworth band-pass, started as if the first sample had always been there."""
        from scipy import signal

        if self._filter is None:
            sections = signal.butter(_POLES, np.array(self._band), "bandpass", fs=rate, output="sos")
            self._filter = sections, signal.sosfilt_zi(sections) * samples[0]
        filtered, state = signal.sosfilt(self._filter[0], samples, zi=self._filter[1])
        self._filter = self._filter[0], state
        return np.asarray(filtered)


def _samples_before(moments: Floats | float, start: float, tick: float) -> Integers:
    return np.asarray(np.ceil((np.asarray(moments) - start) / tick - 1e-3), dtype=np.int64)


def _peak(samples: Floats) -> tuple[float, bool]:
    """The largest departure from the mean, and whether the top is flat.

    A digitiser's limit repeats the extreme value. A sensor's, rounded off by the filters after it, crowds samples
    into the top fifth of the range, where an earthquake's own peaks leave few.
    """
    high, low = samples.max(), samples.min()
    if high == low:
        return 0.0, False
    mean = samples.sum() / len(samples)
    size = np.abs(samples - mean)
    peak = float(max(high - mean, mean - low))
    upper = size[size >= 0.6 * peak]
    top = np.count_nonzero(upper >= 0.8 * peak)
    crowded = top >= 30 and top >= 0.6 * (len(upper) - top)
    repeated = top >= 3 and max(np.count_nonzero(upper == rail) for rail in (high - mean, mean - low)) >= 3
    return peak, bool(crowded or repeated)


def _recorded(samples: NDArray[Any], rate: float) -> list[tuple[int, int]]:
    """The stretches that are data: not NaN, not the most negative integer, and not a long run of zeros.

    Each of those is what some program fills a gap with.
    """
    with np.errstate(invalid="ignore"):
        lost = samples == -(2**31) if samples.dtype.kind == "i" else ~(np.abs(samples) < _LARGEST_SAMPLE)
        zero = samples == 0
    shortest = max(_FILL_SAMPLES, round(_FILL_SECONDS * rate))
    zeros = np.flatnonzero(zero)
    if len(zeros) >= shortest and (zeros[shortest - 1 :] - zeros[: len(zeros) - shortest + 1] < shortest).any():
        runs = _runs(zero)
        for begin, end in runs[runs[:, 1] - runs[:, 0] >= shortest].tolist():
            lost[begin:end] = True
    return [(begin, end) for begin, end in _runs(~lost).tolist()] if lost.any() else [(0, len(samples))]


def _runs(marked: NDArray[np.bool_]) -> Integers:
    return np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)


def _rounded(values: Floats) -> Floats:
    """To the digits that a table keeps, so that it reads back exactly."""
    return np.array([float(f"{value:.{_DIGITS}g}") for value in values.tolist()])
