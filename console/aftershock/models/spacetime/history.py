"""What a space-time model is given: events, ruptures, a region and a period."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from aftershock.base.arrays import Floats, Integers, Mask
from aftershock.models.spacetime import kernels
from aftershock.models.spacetime.parameters import ALPHA, ETA, GAMMA, MAIN, PATCH, D, K
from aftershock.models.spacetime.region import Region


@dataclass(frozen=True, eq=False)
class Rupture:
    """The patches of one event's fault.

    `areas` and `guess`, the productivity expected before any fit, each sum to 1. `smoothing` is d1 of eq. 2.13,
    in degrees, and `depth_smoothing` is d2.
    """

    event: int
    x: Floats
    y: Floats
    depths: Floats
    areas: Floats
    guess: Floats
    smoothing: float
    depth_smoothing: float


@dataclass(frozen=True, eq=False)
class Sources:
    """Points that trigger, in time order: either whole events or, if `finite`, the patches of ruptures."""

    events: Integers
    times: Floats
    x: Floats
    y: Floats
    depths: Floats
    excess: Floats
    main: Mask
    finite: bool
    vague: Mask
    vague_eta: float

    def __len__(self) -> int:
        return len(self.times)

    def strengths(self, theta: Floats) -> Floats:
        """kappa (p - 1) of each one's event."""
        return np.asarray(np.exp(theta[K] + theta[ALPHA] * self.excess + theta[MAIN] * self.main))

    def etas(self, theta: Floats) -> Floats:
        return np.where(self.vague, self.vague_eta, np.exp(theta[ETA]))

    def spreads(self, theta: Floats) -> Floats:
        logs = np.full(len(self), theta[PATCH]) if self.finite else theta[D] + theta[GAMMA] * self.excess
        return np.asarray(np.exp(logs))


@dataclass(frozen=True, eq=False)
class History:
    """Every event triggers; the `targets` are also fitted. Times are in order, and so are the `ruptures`.

    `excess` is the magnitude above the threshold. The period runs over `edges`, and between each two of them the
    catalog holds the share `seen` of the events. Only a `measured` depth counts as a datum, and only if `layered`.
    The `vague` events have no depth of their own, and spread their offspring with `vague_eta` in place of eta.
    """

    times: Floats
    x: Floats
    y: Floats
    depths: Floats
    measured: Mask
    excess: Floats
    targets: Integers
    region: Region
    edges: Floats
    seen: Floats
    layered: bool = False
    ruptures: tuple[Rupture, ...] = ()
    main: int | None = None
    vague: Integers = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    vague_eta: float = 0.0

    @property
    def exposure(self) -> float:
        """The length of the period, less what the catalog misses."""
        return float(np.diff(self.edges) @ self.seen)

    @cached_property
    def depth_rows(self) -> Floats:
        """Of the targets. A row of zeros gives every source the density 1, which leaves that depth out."""
        return np.asarray(kernels.depth_rows(self.depths[self.targets]) * self.measured[self.targets, None])

    @cached_property
    def points(self) -> Sources:
        events = np.setdiff1d(np.arange(len(self.times)), [rupture.event for rupture in self.ruptures])
        return self._sources(events, self.x[events], self.y[events], self.depths[events], False)

    @cached_property
    def patches(self) -> Sources:
        events = np.repeat([each.event for each in self.ruptures], [len(each.x) for each in self.ruptures])
        x, y, depths = (
            np.concatenate([np.zeros(0), *(getattr(each, name) for each in self.ruptures)])
            for name in ("x", "y", "depths")
        )
        return self._sources(events.astype(np.int64), x, y, depths, True)

    @cached_property
    def patch_spans(self) -> list[slice]:
        """Where each rupture lies among `patches`."""
        ends = np.cumsum([len(rupture.x) for rupture in self.ruptures]).tolist()
        return [slice(end - len(rupture.x), end) for rupture, end in zip(self.ruptures, ends, strict=True)]

    def _sources(self, events: Integers, x: Floats, y: Floats, depths: Floats, finite: bool) -> Sources:
        main = events == (-1 if self.main is None else self.main)
        vague = np.isin(events, self.vague) & (not finite)
        return Sources(
            events, self.times[events], x, y, depths, self.excess[events], main, finite, vague, self.vague_eta
        )
