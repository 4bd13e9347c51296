"""Write a catalog so that it reads back unchanged, and so that a spreadsheet takes it for data only."""

import polars as pl

from aftershock.base.clock import DAY, MINUTE, SECOND
from aftershock.base.errors import AftershockError
from aftershock.data.catalog import EXERCISE_MARK, Catalog
from aftershock.data.options import EXPORT_FORMATS, choice

_MOMENT = pl.col("time").cast(pl.Datetime("us"))


def render(catalog: Catalog, format: str = "csv") -> bytes:
    """The catalog as `csv`, `zmap` or `csep`. Times are UTC and depths km downward."""
    name = choice(format, EXPORT_FORMATS, "an export") or "csv"
    if name != "csv" and not catalog.dated:
        raise AftershockError(f"{catalog.name}: {EXPORT_FORMATS[name]} needs dates, and this has days. Export CSV.")
    mark = f"{EXERCISE_MARK}: not a real earthquake\n" if catalog.exercise else ""
    return (mark + {"csv": _csv, "zmap": _zmap, "csep": _csep}[name](catalog)).encode()


def _inert(name: str) -> pl.Expr:
    """An apostrophe keeps a spreadsheet from running a cell, which a semicolon may start. The reader takes it off."""
    return pl.col(name).str.replace_all(r"\p{Cc}", " ").str.replace_all(r"(^|;)(\s*[=+\-@])", "$1'$2")


def _csv(catalog: Catalog) -> str:
    events = catalog.events
    texts = [name for name in ("id", "type", "place", "magnitude_type") if events[name].is_not_null().any()]
    table = events.select(
        _MOMENT.dt.strftime("%Y-%m-%dT%H:%M:%S%.fZ") if catalog.dated else (pl.col("time") / DAY).alias("days"),
        "latitude",
        "longitude",
        "depth",
        pl.col("magnitude").alias("mag"),
        *map(_inert, texts),
    )
    return table.write_csv()


def _zmap(catalog: Catalog) -> str:
    start = _MOMENT.dt.truncate("1y")
    fraction = (pl.col("time") - start.dt.epoch("us")) / (start.dt.offset_by("1y") - start).dt.total_microseconds()
    table = catalog.events.select(
        "longitude",
        "latitude",
        (_MOMENT.dt.year() + (fraction * 1e10).floor() / 1e10).round(10).alias("year"),  # never up to the next year
        _MOMENT.dt.month().alias("month"),
        _MOMENT.dt.day().alias("day"),
        "magnitude",
        "depth",
        _MOMENT.dt.hour().alias("hour"),
        _MOMENT.dt.minute().alias("minute"),
        (pl.col("time") % MINUTE / SECOND).round(6).alias("second"),
    )
    return table.write_csv(include_header=False, separator="\t", null_value="NaN", float_scientific=False)


def _csep(catalog: Catalog) -> str:
    return catalog.events.select(
        lon="longitude",
        lat="latitude",
        M="magnitude",
        time_string=_MOMENT.dt.strftime("%Y-%m-%dT%H:%M:%S%.6f"),
        depth="depth",
        catalog_id=pl.lit(-1),
        event_id=_inert("id"),
    ).write_csv()
