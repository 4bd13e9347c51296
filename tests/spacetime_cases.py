"""Space-time histories with known laws, and the paper's formulas written out plainly.

Nothing here calls the product's kernels or its simulation.
"""

import numpy as np
from scipy import stats

from aftershock.models.spacetime import parameters
from aftershock.models.spacetime.background import Background
from aftershock.models.spacetime.history import History, Rupture
from aftershock.models.spacetime.region import Region
from support import stamp

TRUTH = {"A": 0.25, "alpha": 1.4, "c": 0.01, "p": 1.2, "D": 1e-4, "q": 1.9, "gamma": 1.0, "eta": 60.0, "D_patch": 3e-4}
THETA = parameters.vector(**TRUTH)
SQUARE = Region(np.array([-2.0, 2, 2, -2]), np.array([-2.0, -2, 2, 2]))
RATE = 0.5  # background events a day
BACKGROUND = Background(np.zeros(1), np.zeros(1), np.array([0.5]), np.array([0.9]), np.array([RATE]), 4.0)
LARGE = 5.2  # the planted event's magnitude above the threshold


def fault(event):
    """A vertical fault 0.8 degrees long, in 40 by 3 patches."""
    x, depths = (grid.ravel() for grid in np.meshgrid(np.linspace(-0.4, 0.4, 40), [0.25, 0.5, 0.75]))
    even = np.full(len(x), 1 / len(x))
    return Rupture(event, x, 0.5 * x, depths, even, even, 0.02, 30.0)


def true_shares():
    """Productivity rises fourfold along the fault."""
    weights = 1 + 3 * (fault(0).x + 0.4) / 0.8
    return weights / weights.sum()


def branch(rng, parents, end, finite=False, truth=TRUTH, top=3.0):
    """Rows of time, x, y, depth, excess and the parent's row; the parents come first. If `finite`, the first is so."""
    rows = young = np.column_stack([parents, np.full(len(parents), -1)])
    while len(young):
        counts = rng.poisson(truth["A"] * np.exp(truth["alpha"] * young[:, 4]))
        born = np.repeat(young, counts, axis=0)
        born[:, 5] = np.repeat(np.arange(len(rows) - len(young), len(rows)), counts)
        spreads, count = truth["D"] * np.exp(truth["gamma"] * born[:, 4]), len(born)
        if finite and young is rows:
            plane, own = fault(0), slice(0, counts[0])
            patches = rng.choice(len(plane.x), counts[0], p=true_shares())
            born[own, 1:4], spreads[own] = np.column_stack([plane.x, plane.y, plane.depths])[patches], truth["D_patch"]
        born[:, 0] += truth["c"] * rng.pareto(truth["p"] - 1, count)
        step = np.sqrt(spreads * rng.pareto(truth["q"] - 1, count)) * np.exp(2j * np.pi * rng.random(count))
        born[:, 1], born[:, 2] = born[:, 1] + step.real, born[:, 2] + step.imag
        born[:, 3] = rng.beta(truth["eta"] * born[:, 3] + 1, truth["eta"] * (1 - born[:, 3]) + 1)
        born[:, 4] = -np.log10(1 - rng.random(count) * (1 - 10**-top))
        young = born[born[:, 0] < end]
        rows = np.vstack([rows, young])
    return rows


def events(finite, seed, days):
    """As `branch` gives them, in time order: a background that reaches beyond the square, and one large event."""
    rng = np.random.default_rng(seed)
    count = rng.poisson(RATE * days)
    sizes = -np.log10(1 - rng.random(count) * (1 - 1e-3))
    background = np.column_stack(
        [rng.uniform(0, days, count), *rng.normal(0, 0.9, (2, count)), rng.beta(3, 3, count), sizes]
    )
    rows = branch(rng, np.vstack([[min(days / 3, 500), 0, 0, 0.5, LARGE], background]), days, finite)
    order = np.argsort(rows[:, 0], kind="stable")
    rows = rows[order]
    rows[:, 5] = np.where(rows[:, 5] < 0, -1, np.argsort(order)[rows[:, 5].astype(int)])
    return rows


def history_of(rows, days, layered=False, finite=False, start=0.0):
    times, x, y, depths, excess = rows[:, :5].T
    targets = np.flatnonzero((np.abs(x) < 2) & (np.abs(y) < 2) & (times >= start))
    ruptures = (fault(int(excess.argmax())),) if finite else ()
    measured, edges = np.ones(len(times), dtype=bool), np.array([start, days])
    return History(times, x, y, depths, measured, excess, targets, SQUARE, edges, np.ones(1), layered, ruptures)


def simulated(layered, finite, seed, days=1500):
    return history_of(events(finite, seed, days), days, layered, finite)


def direct_rates(history, values, shares=None):
    """Eq. 2.4 and 2.11 in double precision: a row for each target, and a column for each event."""
    t, x, y, z = (each[history.targets, None] for each in (history.times, history.x, history.y, history.depths))
    c, p, q, eta = (values[name] for name in ("c", "p", "q", "eta"))

    def in_space(u, v, w, spread):
        plane = (q - 1) / (np.pi * spread) * (1 + ((x - u) ** 2 + (y - v) ** 2) / spread) ** -q
        return plane * stats.beta.pdf(z, eta * w + 1, eta * (1 - w) + 1) if history.layered else plane

    space = in_space(history.x, history.y, history.depths, values["D"] * np.exp(values["gamma"] * history.excess))
    for rupture in history.ruptures:
        space[:, rupture.event] = in_space(rupture.x, rupture.y, rupture.depths, values["D_patch"]) @ shares
    lags = t - history.times
    time = np.where(lags > 0, (p - 1) / c * (1 + np.abs(lags) / c) ** -p, 0)
    return values["A"] * np.exp(values["alpha"] * history.excess) * time * space


def write_events(path, rows, centre=(35.0, 139.0), layer=20.0):
    """A catalog of M3 and up, with the square's middle at `centre`."""
    lines = ["time,latitude,longitude,depth,mag,id"]
    for number, (day, x, y, depth, excess, _) in enumerate(rows):
        longitude = (centre[1] + x / np.cos(np.radians(centre[0])) + 180) % 360 - 180
        if max(abs(x), abs(y)) < 10:
            place = f"{centre[0] + y:.5f},{longitude:.5f},{layer * depth:.3f}"
            lines.append(f"{stamp(day)},{place},{3 + excess:.3f},e{number}")
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path
