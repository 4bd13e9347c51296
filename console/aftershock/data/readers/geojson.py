"""ComCat GeoJSON: a feature collection, or one event's detail page."""

import json
from datetime import UTC, tzinfo
from typing import Any

import polars as pl

from aftershock.base.errors import AftershockError
from aftershock.base.text import plain
from aftershock.data.readers.records import Records

_FIELDS = ("time_text", "longitude", "latitude", "depth", "magnitude", "id", "type", "place", "status")
_LARGEST_MILLISECONDS = 3e13  # about 950 years either side of 1970


def recognises(text: str) -> bool:
    return text[:1000].lstrip().startswith("{")


def read(text: str, source: str, zone: tzinfo | None) -> Records:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        line = f", line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise AftershockError(f"{source}{line}: the JSON is damaged or cut short. Download it again.") from None
    features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list):
        raise AftershockError(f"{source}: this JSON has no 'features'. Give a ComCat GeoJSON or a CSV catalog.")
    frame = pl.DataFrame([_row(feature) for feature in features], dict.fromkeys(_FIELDS, pl.String), orient="row")
    milliseconds = pl.col("time_text").cast(pl.Float64, strict=False)
    time = pl.when(milliseconds.abs() < _LARGEST_MILLISECONDS).then(milliseconds * 1000).cast(pl.Int64)
    return Records(frame.with_columns(time=time).with_row_index("position", 1), "feature", zone=zone or UTC)


def _row(feature: object) -> list[str | None]:
    properties = _member(feature, "properties")
    position = _member(_member(feature, "geometry"), "coordinates")
    values = [
        _member(properties, "time"),
        *[*(position if isinstance(position, list) else []), None, None, None][:3],
        _member(properties, "mag"),
        _member(feature, "id"),
        *(_member(properties, name) for name in ("type", "place", "status")),
    ]
    return [None if value is None else plain(str(value)) for value in values]


def _member(container: object, name: str) -> Any:
    return container.get(name) if isinstance(container, dict) else None
