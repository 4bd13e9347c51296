"""The flat map on which the space-time model works, and the target region on it."""

import math
from dataclasses import dataclass

import numpy as np

from aftershock.base.arrays import Floats
from aftershock.base.errors import AftershockError
from aftershock.data.geography import Box, Circle, Polygon, Zone
from aftershock.models.spacetime.region import Region

_MOST_CORNERS = 1000
_MARGIN = 0.01  # of the events' extent, round them, where no zone is given


@dataclass(frozen=True)
class Frame:
    """x is cos(central latitude) times longitude, and y is latitude, both in degrees from the centre."""

    latitude: float
    longitude: float

    @property
    def aspect(self) -> float:
        return math.cos(math.radians(self.latitude))

    def unwrapped(self, longitudes: Floats) -> Floats:
        """Running on past 180 degrees without a jump."""
        return self.longitude + (longitudes - self.longitude + 180) % 360 - 180

    def place(self, latitudes: Floats, longitudes: Floats) -> tuple[Floats, Floats]:
        return self.aspect * (self.unwrapped(longitudes) - self.longitude), latitudes - self.latitude

    def locate(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Latitudes, and unwrapped longitudes."""
        return y + self.latitude, x / self.aspect + self.longitude

    def distortion(self, latitudes: Floats) -> float:
        """The share by which east-west distances are wrong, at the worst of the middle nine events in ten."""
        scales = np.cos(np.radians(np.quantile(latitudes, [0.05, 0.95]))) / self.aspect
        return float(np.abs(scales - 1).max())


def bounding_box(latitudes: Floats, longitudes: Floats) -> Box:
    """It leaves out the widest gap in longitude, and so may cross 180 degrees."""
    around = np.sort(longitudes % 360)
    gaps = np.diff(around, append=around[0] + 360)
    west, width = (float(around[(gaps.argmax() + 1) % len(around)]) + 180) % 360 - 180, 360 - float(gaps.max())
    south, north = float(latitudes.min()), float(latitudes.max())
    up, across = (max(_MARGIN * extent, 0.01) for extent in (north - south, width))
    across = min(across, (360 - width) / 2)
    return Box(max(south - up, -90), min(north + up, 90), west - across, west + width + across)


def flatten(zone: Zone) -> tuple[Frame, Region]:
    latitudes, longitudes = zone.outline()
    if isinstance(zone, Circle):
        if zone.contains(np.array([90.0, -90.0]), np.zeros(2)).any():
            raise AftershockError("The zone holds a pole, which a flat map cannot. Give a smaller zone, or a box.")
        latitudes, longitudes = latitudes[:-1:2], longitudes[:-1:2]
    elif isinstance(zone, Polygon):
        latitudes, longitudes = np.array(zone.latitudes), np.array(zone.longitudes)
    else:
        latitudes, longitudes = latitudes[:-1:20], longitudes[:-1:20]
    if len(latitudes) > _MOST_CORNERS:
        raise AftershockError(f"--polygon: the space-time model takes {_MOST_CORNERS:,} corners at most. Simplify it.")
    latitude, longitude = (float(values.min() + values.max()) / 2 for values in (latitudes, longitudes))
    frame = Frame(latitude, (longitude + 180) % 360 - 180)
    region = Region(frame.aspect * (longitudes - longitude), latitudes - latitude)
    if isinstance(zone, Polygon) and region.crosses_itself():
        raise AftershockError("--polygon: its edges cross or double back. List the corners in order round the zone.")
    if region.area < 1e-6:
        raise AftershockError("The zone has no area to speak of, so there is no map. Give a larger one.")
    return frame, region
