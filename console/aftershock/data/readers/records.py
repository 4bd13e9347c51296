"""From a format's raw fields to a catalog. Every record is used or counted under a reason."""

from dataclasses import dataclass
from datetime import UTC, tzinfo

import polars as pl

from aftershock.base.errors import AftershockError, Notice
from aftershock.base.text import plural, quoted
from aftershock.data.catalog import SCHEMA, Catalog

_BLANKS = ["", "-", "--", "na", "n/a", "nan", "null", "none"]
_MAGNITUDE_RANGE = (-5.0, 9.85)  # beyond these lie only codes for "unknown": -9, 9.9, 99
_DEEPEST_KM = 800
_HIGHEST_KM = -10


@dataclass(frozen=True)
class Records:
    """What a reader returns.

    `frame` has `position` (the line or feature number), `time` (microseconds, null if unreadable),
    `time_text`, and as text any of the other catalog columns and `status`.
    """

    frame: pl.DataFrame
    unit: str = "line"
    dated: bool = True
    zone: tzinfo = UTC
    notices: tuple[Notice, ...] = ()
    exercise: bool = False


def to_catalog(records: Records, source: str) -> Catalog:
    if records.frame.is_empty():
        raise AftershockError(f"{source}: the file holds no events. Export the catalog again, for a wider period.")
    frame = _typed(records.frame)
    faults = frame.filter(pl.col("fault").is_not_null())
    events = frame.filter(pl.col("fault").is_null())
    skipped = dict(faults["fault"].value_counts().sort("fault").rows())
    damage = {reason: _example(faults, reason, records.unit) for reason in skipped if reason.startswith("unreadable")}
    if damage and 2 * sum(skipped[reason] for reason in damage) > frame.height:
        worst = max(damage, key=skipped.__getitem__)
        raise AftershockError(
            f"{source}, {damage[worst]} is an {worst}, as in {skipped[worst]:,} of {frame.height:,} records. "
            "Times must be like 2024-01-01T16:10:22Z, and numbers plain decimals: export the catalog again."
        )
    if events.is_empty():
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.items())
        raise AftershockError(f"{source}: no record is usable ({reasons}). Export the catalog again.")
    notices = [
        Notice(f"{source}: skipped {plural(skipped[reason], 'record')} with an {reason} ({example}).")
        for reason, example in damage.items()
    ]
    if odd := events.filter(~pl.col("depth").is_between(_HIGHEST_KM, _DEEPEST_KM)).height:
        notices.append(
            Notice(
                f"{source}: {plural(odd, 'depth')} outside {_HIGHEST_KM} to {_DEEPEST_KM} km.",
                "Depths must be in km, downward; do not filter by depth until they are.",
            )
        )
    return Catalog(
        events.select(SCHEMA.names()),
        (source,),
        records.dated,
        records.zone,
        skipped,
        (*records.notices, *notices),
        records.exercise,
    )


def _typed(frame: pl.DataFrame) -> pl.DataFrame:
    """Numbers parsed, text trimmed, and the first `fault` of each record named."""
    absent = [name for name in (*SCHEMA, "status") if name not in frame.columns]
    frame = frame.with_columns(pl.lit(None, pl.String).alias(name) for name in absent)
    numbers = ("latitude", "longitude", "depth", "magnitude")
    frame = frame.with_columns(pl.col(*numbers, "id", "type", "place").str.strip_chars().replace("", None))
    frame = frame.with_columns(
        *(pl.col(name).alias(f"{name}_text") for name in numbers),
        *(pl.col(name).cast(pl.Float64, strict=False).fill_nan(None) for name in numbers),
    )

    def garbled(name: str) -> pl.Expr:
        return pl.col(name).is_null() & ~pl.col(f"{name}_text").str.to_lowercase().is_in(_BLANKS)

    latitude, longitude, magnitude = pl.col("latitude"), pl.col("longitude"), pl.col("magnitude")
    faults = {
        "deleted": pl.col("status").str.to_lowercase() == "deleted",
        "unreadable time": pl.col("time").is_null(),
        "unreadable magnitude": garbled("magnitude"),
        "no magnitude": magnitude.is_null(),
        "placeholder magnitude": ~magnitude.is_between(*_MAGNITUDE_RANGE),
        "unreadable latitude": garbled("latitude") | (latitude.abs() > 90),
        "unreadable longitude": garbled("longitude") | ~longitude.is_between(-360, 360),
        "unreadable depth": garbled("depth") | pl.col("depth").is_infinite(),
    }
    located = latitude.is_not_null() & longitude.is_not_null()
    wrapped = pl.when(longitude.abs() > 180).then(longitude - 360 * longitude.sign()).otherwise(longitude)
    return frame.with_columns(
        fault=pl.coalesce(pl.when(test).then(pl.lit(reason)) for reason, test in faults.items()),
        latitude=pl.when(located).then(latitude),
        longitude=pl.when(located).then(wrapped),
        type=pl.col("type").str.to_lowercase(),
    )


def _example(faults: pl.DataFrame, reason: str, unit: str) -> str:
    row = faults.filter(pl.col("fault") == reason).row(0, named=True)
    return f"{unit} {row['position']}: {quoted(row[reason.split()[-1] + '_text'] or '')}"
