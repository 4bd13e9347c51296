"""Standard values, for when a sequence is too young to speak for itself. None is an official JMA table."""

import math
from dataclasses import dataclass

from aftershock.base.phrase import say


@dataclass(frozen=True)
class Standard:
    b: float
    c: float
    p: float
    source: str


STANDARDS = {
    "inland": Standard(0.85, 0.04, 1.1, say("inland Japan, Okada and Ito 2001")),
    "offshore": Standard(1.0, 0.018, 0.88, say("subduction zones, Page et al. 2016")),
    "all": Standard(0.85, math.exp(-4.02), 1.05, say("all Japan, Omi et al.")),
}

# Widths of the Gaussian priors about a standard: Omi et al., for all Japan.
B_SIGMA = 0.15
P_SIGMA = 0.13
LOG_C_SIGMA = 1.42

# Productivity of shallow continental sequences (Page et al. 2016): K = 10^(a + Mm - M), a ~ N(-2.42, 0.63).
# It was measured about two magnitudes below the mainshock, so a change of b pivots there.
A_MEAN = -2.42
A_SIGMA = 0.63
PIVOT_BELOW_MAINSHOCK = 2.0
