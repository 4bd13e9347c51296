"""Write a catalog as CSV that reads back unchanged, and that a spreadsheet takes for data only."""

import polars as pl

from aftershock.base.clock import DAY
from aftershock.data.catalog import EXERCISE_MARK, Catalog


def to_csv(catalog: Catalog) -> bytes:
    time = pl.col("time")
    texts = [name for name in ("id", "type", "place") if catalog.events[name].is_not_null().any()]
    table = catalog.events.select(
        time.cast(pl.Datetime("us")).dt.strftime("%Y-%m-%dT%H:%M:%S%.fZ")
        if catalog.dated
        else (time / DAY).round(11).alias("days"),
        "latitude",
        "longitude",
        "depth",
        pl.col("magnitude").alias("mag"),
        *(pl.col(name).str.replace_all(r"\p{Cc}", " ").str.replace(r"^(\s*[=+\-@])", "'$1") for name in texts),
    )
    mark = f"{EXERCISE_MARK}: not a real earthquake\n" if catalog.exercise else ""
    return (mark + table.write_csv()).encode()
