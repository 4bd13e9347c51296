"""The space-time rate and its integral, against the paper's formulas summed directly, and closed forms."""

import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

import spacetime_cases as cases
from aftershock.models.spacetime import kernels, parameters
from aftershock.models.spacetime.background import Background, Field
from aftershock.models.spacetime.likelihood import Term, Triggering
from aftershock.models.spacetime.pairs import ROWS, Pairs
from aftershock.models.spacetime.region import Region
from aftershock.models.spacetime.workers import carry_on, spans
from spacetime_cases import SQUARE, THETA, TRUTH

MODELS = pytest.mark.parametrize(("layered", "finite"), [(False, False), (False, True), (True, False), (True, True)])


def total(history, theta):
    """Over an even background of 0.01 a day in each square degree."""
    rates = np.full(len(history.targets), 0.01)
    term = Term.of_background(theta, rates, 0.01 * history.region.area * history.exposure)
    term += Triggering(history, history.points).term(theta)
    return term + Triggering(history, history.patches).term(theta, cases.true_shares() if history.ruptures else 1.0)


def from_first_event(times, x, depths, excess, finite):
    """The rate that one event at the origin, at a depth of 0.3, gives at these points."""
    probes = np.column_stack([*np.broadcast_arrays(times, x, 0.0, depths, 0.0, -1.0)])
    history = cases.history_of(np.vstack([[0, 0, 0, 0.3, excess, -1], probes]), 1e99, layered=True)
    patch = replace(cases.fault(0), x=np.zeros(1), y=np.zeros(1), depths=np.array([0.3]))
    history = replace(history, targets=np.arange(1, len(probes) + 1), ruptures=(patch,) * finite)
    pairs = Pairs(history, history.patches if finite else history.points, THETA)
    return np.concatenate([pairs.rates(rows)[:, 0] for rows in spans(len(probes), ROWS)])


@pytest.mark.parametrize("finite", [False, True])
def test_the_kernels_integrate_to_one(finite):
    """The rate is a product, so its integral is that of its three sections over the square of their common value."""
    lags, radii, depths = np.geomspace(1e-8, 1e13, 500), np.geomspace(1e-6, 1e3, 300), np.linspace(1e-6, 1 - 1e-6, 300)
    in_time = np.trapezoid(lags * from_first_event(lags, 0.01, 0.3, 2, finite), np.log(lags))
    in_plane = np.trapezoid(2 * np.pi * radii**2 * from_first_event(1.0, radii, 0.3, 2, finite), np.log(radii))
    in_depth = np.trapezoid(from_first_event(1.0, 0.01, depths, 2, finite), depths)
    common = from_first_event(np.ones(1), 0.01, 0.3, 2, finite)[0]
    later = 1e15**-0.2  # the share of Omori's law beyond the last lag
    assert in_time * in_plane * in_depth / common**2 == pytest.approx(0.25 * math.exp(1.4 * 2) * (1 - later), rel=1e-4)


def test_the_units_of_productivity():
    """The paper gives 34.3 for M7 at Mc 3, with A 0.58 and alpha 1.02."""
    history = cases.history_of(np.array([[0, 0, 0, 0.5, 4.0, -1]]), 1.0)
    theta = parameters.vector(**TRUTH | {"A": 0.58, "alpha": 1.02})
    assert history.points.strengths(theta)[0] / (TRUTH["p"] - 1) == pytest.approx(34.3, abs=0.05)


@MODELS
def test_blocks_in_single_precision_match_the_direct_sum(layered, finite):
    history = cases.simulated(layered, finite, seed=1, days=300)
    times = history.times + 30_000  # late in a long catalog
    times[101], times[201] = times[100], times[200] + 1e-7
    history = replace(history, times=np.sort(times), edges=history.edges + 30_000)
    direct = cases.direct_rates(history, TRUTH, cases.true_shares()).sum(axis=1) + 0.01
    assert np.abs(total(history, THETA).rates / direct - 1).max() < 2e-4


def in_rectangle(x, y, spread, west, east, south, north):
    """The closed form of the power law's share for q = 2."""

    def corner(a, b):
        a, b = a / np.sqrt(spread), b / np.sqrt(spread)
        u, v = np.hypot(1, a), np.hypot(1, b)
        return (a / u * np.arctan(b / u) + b / v * np.arctan(a / v)) / (2 * np.pi)

    return sum(i * j * corner(a - x, b - y) for i, a in ((1, east), (-1, west)) for j, b in ((1, north), (-1, south)))


@pytest.mark.parametrize("spread", [1e-6, 1e-4, 1e-2, 1.0])
@pytest.mark.parametrize("clockwise", [False, True])
def test_the_share_inside_a_concave_region(spread, clockwise):
    corners = np.array([[0.0, 2, 2, 1, 1, 0], [0.0, 0, 1, 1, 2, 2]])[:, :: -1 if clockwise else 1]
    rng = np.random.default_rng(0)
    x, y = np.hstack([rng.uniform(-1, 3, (2, 300)), corners, corners + rng.normal(0, 0.003, (2, 6)), [[0.5], [0]]])
    rim = Region(*corners).rim(x, y)
    exact = in_rectangle(x, y, spread, 0, 2, 0, 1) + in_rectangle(x, y, spread, 0, 1, 1, 2)
    assert np.abs(rim.inside(kernels.plane_share(rim.squares, spread, 2.0)) - exact).max() < 1e-3


def test_the_share_of_a_gaussian_inside_a_many_sided_region():
    angles = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    x = np.linspace(0, 1.5, 31)
    rim = Region(np.cos(angles), np.sin(angles)).rim(x, 0 * x)
    exact = stats.ncx2.cdf(1 / 0.05**2, 2, (x / 0.05) ** 2)
    assert np.abs(rim.inside(-np.expm1(-rim.squares / (2 * 0.05**2))) - exact).max() < 1e-3


@MODELS
def test_the_expected_count_is_the_integral_of_the_rate(layered, finite):
    """With events before the period and outside the region, and a spell in which half are missed."""
    values = TRUTH | {"q": 2.0}
    history = replace(
        cases.simulated(layered, finite, 2, 120), edges=np.array([30.0, 60, 120]), seen=np.array([0.5, 1])
    )
    spreads = values["D"] * np.exp(values["gamma"] * history.excess)
    inside = in_rectangle(history.x, history.y, spreads, -2, 2, -2, 2)
    for each in history.ruptures:
        inside[each.event] = in_rectangle(each.x, each.y, values["D_patch"], -2, 2, -2, 2) @ cases.true_shares()
    reached = stats.lomax.cdf(history.edges - history.times[:, None], values["p"] - 1, scale=values["c"])
    exact = values["A"] * np.exp(values["alpha"] * history.excess) * inside @ np.diff(reached) @ history.seen
    assert total(history, parameters.vector(**values)).expected == pytest.approx(exact + 0.01 * 16 * 75, rel=1e-5)


@MODELS
def test_the_gradient_matches_finite_differences(layered, finite):
    history = cases.simulated(layered, finite, seed=3, days=100)
    history = replace(history, main=int(history.excess.argmax()), region=Region(SQUARE.x / 4 + 0.2, SQUARE.y / 4))
    history = replace(history, vague=np.arange(0, len(history.times), 5), vague_eta=4.0)
    theta, step = THETA + 0.15, 0.03

    def rise(move):
        return total(history, theta + move).log_likelihood - total(history, theta - move).log_likelihood

    differences = [(8 * rise(move) - rise(2 * move)) / (12 * step) for move in step * np.eye(len(theta))]
    assert total(history, theta).gradient == pytest.approx(differences, rel=1e-3, abs=0.03)


@pytest.mark.parametrize("layered", [False, True])
def test_the_pruned_background_matches_the_direct_sum(layered):
    history = cases.simulated(layered, False, seed=4, days=400)
    own = Background.about_targets(history)
    squares = (own.x[:, None] - own.x) ** 2 + (own.y[:, None] - own.y) ** 2
    assert own.widths == pytest.approx(np.maximum(np.sqrt(np.sort(squares)[:, 5]), 0.05))
    direct = np.exp(-squares / (2 * own.widths**2)) / (2 * np.pi * own.widths**2)
    if layered:
        d_z = own.concentration
        direct *= stats.beta.pdf(own.depths[:, None], d_z * own.depths + 1, d_z * (1 - own.depths) + 1)
    field = Field(own, own.x, own.y, history.depth_rows if layered else None)
    assert field.of(own.rates, carry_on) == pytest.approx(direct @ own.rates, rel=1e-4)


def test_a_background_kernel_integrates_to_its_rate():
    one = Background(np.zeros(1), np.zeros(1), np.array([0.2]), np.array([0.1]), np.array([3.0]), 8.0)
    radii = np.linspace(0, 1, 400)
    assert integrate.simpson(2 * np.pi * radii * one.at(radii, 0 * radii), x=radii) == pytest.approx(3, rel=1e-5)


def test_no_square_matrix_is_held():
    history = cases.simulated(True, False, seed=5, days=4000)
    pairs = Pairs(history, history.points, THETA)
    tracemalloc.start()
    pairs.slopes(carry_on)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(history.times) > 4000 and peak < len(history.times) ** 2  # a byte a pair


@pytest.mark.parametrize(
    ("corners", "crosses"),
    [
        ([(0, 0), (1, 1), (1, 0), (0, 1)], True),
        ([(0, 0), (1, 1), (2, 2), (2, 0), (1, 1), (0, 2)], True),
        ([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)], False),
        ([(0, 0), (1, 0), (2, 0), (2, 0), (1, 1)], False),
    ],
)
def test_crossing_edges_are_found(corners, crosses):
    assert Region(*np.array(corners, dtype=float).T).crosses_itself() == crosses
