"""Priors for the Reasenberg-Jones model: how sequences have behaved in each kind of place.

The tectonic regimes are those of Page, van der Elst, Hardebeck, Felzer and Michael (2016). They and the
Californian values are as the USGS forecasting software has them (opensha-oaf, CC0).
"""

import math
from dataclasses import dataclass

import numpy as np

from aftershock.base.arrays import Floats
from aftershock.base.errors import AftershockError
from aftershock.base.text import quoted
from aftershock.models import standards


@dataclass(frozen=True)
class Regime:
    """The rate above M is 10^(a + b (Mm - M)) (t + c)^-p, with `a` Gaussian about the value given.

    `mcat`, `f`, `g` and `h` give the threshold of the USGS mode; the defaults suit the global catalog.
    The last three are the widths of the priors in the full mode.
    """

    name: str
    source: str
    a: float
    sigma0: float
    b: float
    p: float
    c: float
    sigma1: float = 0.0
    mcat: float = 4.6
    f: float = 0.5
    g: float = 0.25
    h: float = 1.0
    b_sigma: float = standards.B_SIGMA
    p_sigma: float = standards.P_SIGMA
    log_c_sigma: float = standards.LOG_C_SIGMA

    def a_sigma(self, mainshock: float) -> float:
        return math.sqrt(self.sigma0**2 + self.sigma1**2 / 10 ** max(mainshock, 6))

    def mc(self, mainshock: float, times: Floats) -> Floats:
        """max(Mcat, F Mm - G - H log10 t)."""
        return np.maximum(self.mcat, self.f * mainshock - self.g - self.h * np.log10(np.maximum(times, 1e-300)))


_TECTONIC = (  # name, kind of place, a, sigma1, p
    ("ansr-absldec", "deep continental, above a slab", -2.29, 560, 1.01),
    ("ansr-abslocb", "oceanic boundary, above a slab", -2.82, 890, 0.64),
    ("ansr-abslshc", "shallow continental, above a slab", -2.85, 800, 1.06),
    ("ansr-deepcon", "active deep continental", -2.13, 250, 0.98),
    ("ansr-hotspot", "hot spot", -3.00, 680, 1.12),
    ("ansr-oceanbd", "oceanic boundary", -3.19, 500, 1.08),
    ("ansr-shalcon", "active shallow continental", -2.42, 570, 0.98),
    ("scr-abvslab", "stable continental, above a slab", -2.85, 870, 0.73),
    ("scr-generic", "stable continental", -2.85, 870, 0.73),
    ("sor-abvslab", "stable oceanic, above a slab", -3.04, 650, 0.97),
    ("sor-generic", "stable oceanic", -3.04, 650, 0.97),
    ("sz-generic", "subduction zone", -2.47, 570, 0.88),
    ("sz-inlback", "subduction zone, inland or back-arc", -2.43, 640, 0.86),
    ("sz-onshore", "subduction zone, onshore", -2.34, 500, 0.81),
    ("sz-outertr", "subduction zone, outer trench", -2.42, 540, 0.92),
)
_CALIFORNIA = (("northern", -2.64, 0.48, 0.96, 0.012), ("southern", -2.30, 0.50, 0.83, 0.0033))
_JAPAN = (  # name, standard values, a, and the widths of a, b, p and ln c; calibrated with those values
    ("japan", "all", -2.41, 0.58, 0.18, 0.23, 1.26),
    ("japan-inland", "inland", -2.37, 0.50, 0.12, 0.12, 1.28),
    ("japan-offshore", "offshore", -2.41, 0.60, 0.19, 0.22, 1.24),
)


def _japanese(name: str, kind: str, a: float, sigma0: float, of_b: float, of_p: float, of_c: float) -> Regime:
    own = standards.STANDARDS[kind]
    return Regime(name, own.source, a, sigma0, own.b, own.p, own.c, b_sigma=of_b, p_sigma=of_p, log_c_sigma=of_c)


REGIMES: dict[str, Regime] = {
    regime.name: regime
    for regime in (
        *(Regime(name, f"{kind}, Page et al. 2016", a, 0.49, 1.0, p, 0.018, s1) for name, kind, a, s1, p in _TECTONIC),
        *(
            Regime(f"{part}-california", f"{part} California, USGS", a, s0, 1.0, p, c, mcat=3.0, f=1.0, g=4.5, h=0.75)
            for part, a, s0, p, c in _CALIFORNIA
        ),
        *(_japanese(*row) for row in _JAPAN),
    )
}

# The kind of earthquake that strikes under towns, and the productivity that the automatic Omori fit starts from.
DEFAULT_REGIME = "ansr-shalcon"


def regime_named(name: str) -> Regime:
    """A preset, in any letter case."""
    if name.lower() not in REGIMES:
        raise AftershockError(f"There is no regime {quoted(name)}. Choose one of {', '.join(REGIMES)}.")
    return REGIMES[name.lower()]
