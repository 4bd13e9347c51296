"""Find the two ends of what an instrument can show: the level at which it clips, and its noise floor."""

import math
from dataclasses import replace

import numpy as np

from aftershock.base.arrays import Floats, Mask
from aftershock.models.frechet import FEWEST, FrechetData, fit_frechet

_STANDS_OUT = 20
_PILE, _PILE_WIDTH = 4, 0.95
_ABOVE_NOISE, _RAISE = 2.0, 1.4


def clip_level(amplitudes: Floats, flat: Mask) -> float | None:
    """The amplitude from which the record cannot be trusted, or None if nothing shows that it clipped.

    The signs are a flat top on one of the largest peaks, or several of them at the same height. Noise and
    microseisms can have flat tops too, so a peak must stand far above the quiet intervals to count.
    """
    if not len(amplitudes):
        return None
    top = float(amplitudes.max())
    large = (amplitudes >= 0.5 * top) & (amplitudes > _STANDS_OUT * np.quantile(amplitudes, 0.05))
    suspect = large & flat
    if np.count_nonzero(pile := large & (amplitudes >= _PILE_WIDTH * top)) >= _PILE:
        suspect |= pile
    return 0.9 * float(amplitudes[suspect].min()) if suspect.any() else None


def noise_floor(data: FrechetData) -> float:
    """The amplitude under which intervals show noise and not aftershocks, or 0 if none do.

    Noise shows as a want of very small maxima: fitted to the amplitudes above twice the smallest, the law expects
    many intervals under the smallest. The floor then rises for as long as intervals crowd just above it, as they
    do where the noise is louder by day. Too high a floor costs precision but adds no bias.
    """
    lowest = float(np.quantile(data.amplitudes, 0.05))
    floor = _ABOVE_NOISE * lowest
    if np.count_nonzero(data.amplitudes > floor) < FEWEST:
        # Too few stand clear for the test. It is noise if most intervals are alike.
        return floor if np.mean(data.amplitudes <= floor) > 0.5 else 0.0
    if (expected := _expected_under(data, floor, lowest)) is None:
        return 0.0
    observed = int(np.count_nonzero(data.amplitudes <= lowest))
    if not _exceeds(expected, observed):
        return 0.0
    while (shares := _expected_under(data, _RAISE**2 * floor, floor, _RAISE * floor)) is not None:
        just_above = (data.amplitudes > floor) & (data.amplitudes <= _RAISE * floor)
        if not _exceeds(int(just_above.sum()), shares):
            break
        floor *= _RAISE
    return floor


def _exceeds(larger: float, smaller: float) -> bool:
    return bool(larger > 1.3 * smaller and math.sqrt(larger) - math.sqrt(smaller) > 1.5)  # three standard deviations


def _expected_under(data: FrechetData, floor: float, low: float, high: float | None = None) -> float | None:
    """How many intervals the law fitted above `floor` puts under `low`, or between `low` and `high`."""
    censored = replace(data, floor=floor)
    if np.count_nonzero(censored.exact) < FEWEST // 2 + 1:
        return None
    fit = fit_frechet(censored)
    over = fit.chance(data.times, low)
    return float((1 - over if high is None else over - fit.chance(data.times, high)).sum())
