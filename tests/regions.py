"""A simulated regional catalog: many sequences with known parameters, far apart in place and time."""

import numpy as np

from sequences_for_bayes import simulate
from support import stamp

APART = 30.0  # days


def write_events(path, events):
    """Rows of day, latitude, longitude, depth and magnitude."""
    lines = [",".join([stamp(day), *map(str, rest)]) for day, *rest in sorted(events)]
    path.write_text("\n".join(["time,latitude,longitude,depth,mag", *lines]) + "\n")
    return path


def region(count, seed=0, *, mainshock=6.6, a=(-2.3, 0.3), b=(1.0, 0.0), p=(1.1, 0.0), c=0.02, mc=4.0, days=20):
    """`a`, `b` and `p` are means and widths. A change of b pivots two magnitudes below the mainshock."""
    rng, events = np.random.default_rng(seed), []
    for index in range(count):
        origin, place, own_b = APART * index, (10.0, 3.0 * index - 170, 10), rng.normal(*b)
        own_a = rng.normal(*a) + 2 * (b[0] - own_b)
        times, magnitudes = simulate(rng, mainshock, own_a, own_b, rng.normal(*p), c, mc=mc, end=days)
        events.append((origin, *place, mainshock))
        events += [(origin + t, *place, min(m, mainshock - 0.1)) for t, m in zip(times, magnitudes, strict=True)]
    return [*events, (APART * count, -60.0, 0.0, 10, mc)]
