"""An agency's own coasts, faults and towns, from GeoJSON."""

import json
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from aftershock.base.errors import AftershockError
from aftershock.base.files import read_bytes
from aftershock.base.text import plain

_NESTING = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}


@dataclass(frozen=True)
class Overlay:
    """Positions are longitude, latitude. A NaN pair ends each line."""

    lines: list[tuple[float, float]] = field(default_factory=list)
    places: list[tuple[float, float, str]] = field(default_factory=list)


def read_overlay(path: Path) -> Overlay:
    overlay = Overlay()
    try:
        _gather(json.loads(read_bytes(path)), "", overlay)
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        raise AftershockError(
            f"{path}: not usable GeoJSON. Give points, lines and polygons in degrees of longitude and latitude."
        ) from None
    return overlay


def _position(position: Any) -> tuple[float, float]:
    longitude, latitude = float(position[0]), float(position[1])
    if not (abs(longitude) <= 360 and abs(latitude) <= 90):
        raise ValueError
    return longitude, latitude


def _gather(shape: Any, name: str, overlay: Overlay) -> None:
    kind = shape["type"]
    if kind in ("FeatureCollection", "GeometryCollection"):
        for member in shape.get("features", shape.get("geometries")):
            _gather(member, name, overlay)
    elif kind == "Feature":
        names = {key.lower(): value for key, value in (shape.get("properties") or {}).items()}
        if shape["geometry"]:
            _gather(shape["geometry"], plain(str(names.get("name") or ""))[:24], overlay)
    elif kind in ("Point", "MultiPoint"):
        points = [shape["coordinates"]] if kind == "Point" else shape["coordinates"]
        overlay.places.extend((*_position(point), name) for point in points)
    else:
        lines = [shape["coordinates"]]
        for _ in range(_NESTING[kind]):
            lines = [inner for outer in lines for inner in outer]
        for line in lines:
            overlay.lines.extend([*map(_position, line), (math.nan, math.nan)])
