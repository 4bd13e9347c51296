"""Columns of date-times, parsed to microseconds."""

import re
from datetime import UTC, timezone, tzinfo

import polars as pl

from aftershock.base.clock import HOUR, MINUTE, SECOND, parse_zone
from aftershock.base.errors import AftershockError

_PARTS = (
    r"^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)[Tt ]+(?<hour>[01]?\d|2[0-4]):(?<minute>[0-6]?\d)"
    r"(?::(?<second>[0-6]?\d(?:\.\d*)?))? ?(?:(?<utc>[Zz]|UTC|GMT)|(?<sign>[+-])(?<oh>\d\d):?(?<om>\d\d)?)?$"
)


def parse_times(texts: pl.Series, zone: tzinfo) -> tuple[pl.Series, bool]:
    """Instants (null where unreadable), and whether any stated no zone and so was placed in `zone`."""
    texts = texts.str.strip_chars()
    common = texts.str.to_datetime("%Y-%m-%dT%H:%M:%S%.f%#z", time_unit="us", strict=False, cache=False)
    instants = common.dt.epoch("us").set(~common.dt.year().is_between(1000, 2999).fill_null(False), None)
    if not instants.has_nulls():
        return instants, False
    rest = instants.is_null().arg_true()
    parsed = _parse_loosely(texts.gather(rest), zone)
    return instants.scatter(rest, parsed["instant"]), bool(parsed["assumed"].any())


def _parse_loosely(texts: pl.Series, zone: tzinfo) -> pl.DataFrame:
    """The clock is added to the date, so that second 60 and hour 24 carry over."""

    def whole(name: str) -> pl.Expr:
        return pl.col(name).cast(pl.Int64, strict=False).fill_null(0)

    date = pl.concat_str("year", "month", "day", separator="-").str.to_datetime(
        "%Y-%m-%d", time_unit="us", strict=False
    )
    seconds = (pl.col("second").cast(pl.Float64, strict=False).fill_null(0) * SECOND).round().cast(pl.Int64)
    wall = pl.when(whole("year").is_between(1000, 2999)).then(
        date.dt.epoch("us") + whole("hour") * HOUR + whole("minute") * MINUTE + seconds
    )
    offset = (whole("oh") * HOUR + whole("om") * MINUTE) * pl.when(pl.col("sign") == "-").then(-1).otherwise(1)
    zoneless = pl.col("utc").is_null() & pl.col("sign").is_null()
    if isinstance(zone, timezone):
        local = wall - round(zone.utcoffset(None).total_seconds()) * SECOND
    else:
        local = (
            wall.cast(pl.Datetime("us"))
            .dt.replace_time_zone(str(zone), ambiguous="earliest", non_existent="null")
            .dt.epoch("us")
        )
    return (
        texts.str.extract_groups(_PARTS)
        .struct.unnest()
        .select(instant=pl.when(zoneless).then(local).otherwise(wall - offset), assumed=zoneless & wall.is_not_null())
    )


def stated_zone(text: str) -> tzinfo:
    """The offset that a date-time ends with, else UTC."""
    offset = re.search(r":\d\d(?:\.\d*)? ?([+-]\d\d(?::?\d\d)?)\s*$", text)
    try:
        return parse_zone(offset[1]) if offset else UTC
    except AftershockError:
        return UTC
