"""What every model is given: a mainshock, and the events known round it."""

from dataclasses import dataclass, field

import numpy as np

from aftershock.base.arrays import Floats
from aftershock.models.completeness import Threshold


@dataclass(frozen=True, eq=False)
class Sequence:
    """Times are days after the mainshock, in order.

    `times` and `magnitudes` are all the aftershocks known at the issue time, small ones included;
    `threshold` says which of them may be fitted, and over what period. The period may be empty.
    `earlier_times` (0 or less) and `earlier_magnitudes` are the events of the zone before the mainshock.
    """

    mainshock: float
    times: Floats
    magnitudes: Floats
    threshold: Threshold
    earlier_times: Floats = field(default_factory=lambda: np.zeros(0))
    earlier_magnitudes: Floats = field(default_factory=lambda: np.zeros(0))

    def admitted(self) -> tuple[Floats, Floats]:
        """The times and magnitudes that may be fitted."""
        mask = self.threshold.admits(self.times, self.magnitudes)
        return self.times[mask], self.magnitudes[mask]
