"""Open catalog files: decode, recognise the format, merge."""

import codecs
import os
from collections import Counter
from dataclasses import replace
from datetime import tzinfo
from pathlib import Path

import polars as pl

from aftershock.base.clock import MINUTE, parse_zone
from aftershock.base.errors import AftershockError
from aftershock.base.files import read_bytes
from aftershock.data.catalog import Catalog
from aftershock.data.readers import delimited, geojson
from aftershock.data.readers.records import to_catalog

_FORMATS = (geojson,)  # tried in turn; anything else is taken for delimited text


def read_catalog(*paths: str | os.PathLike[str], timezone: str | None = None) -> Catalog:
    """Read one or more catalog files into one catalog.

    `timezone` places the times that state no zone, and is the zone for display. An event listed
    twice is kept as last listed. Raises `AftershockError` for a file that cannot be used.
    """
    if not paths:
        raise AftershockError("No catalog was named. Give at least one file.")
    zone = parse_zone(timezone) if timezone else None
    parts = [_read_one(Path(path), zone) for path in paths]
    if len({part.dated for part in parts}) > 1:
        undated = next(part.name for part in parts if not part.dated)
        raise AftershockError(f"{undated}: times in days cannot be merged with dates. Open this file alone.")
    merged = Catalog(
        pl.concat(part.events.with_columns(file=index) for index, part in enumerate(parts)),
        tuple(source for part in parts for source in part.sources),
        parts[0].dated,
        parts[0].zone,
        dict(sum((Counter(part.skipped) for part in parts), Counter[str]())),
        tuple(notice for part in parts for notice in part.notices),
        any(part.exercise for part in parts),
    )
    merged = _without_repeats(merged, len(parts))
    return replace(merged, events=merged.events.drop("file").sort("time", maintain_order=True))


def _read_one(path: Path, zone: tzinfo | None) -> Catalog:
    text = _decode(read_bytes(path), path)
    read = next((module.read for module in _FORMATS if module.recognises(text)), delimited.read)
    return to_catalog(read(text, path.name, zone), path.name)


def _decode(content: bytes, path: Path) -> str:
    encoding = "utf-16" if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    text = content.decode(encoding, errors="replace")
    if "\0" in text or 10 * text[:4000].count("\ufffd") > len(text[:4000]):
        raise AftershockError(f"{path}: this is a binary file, not a catalog. Unpack it, or export it as CSV.")
    if not text or text.isspace():
        raise AftershockError(f"{path}: the file is empty. Export the catalog again.")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _without_repeats(catalog: Catalog, files: int) -> Catalog:
    """An id marks a repeat only near in time, and only where ids tell events apart at all."""
    ids = catalog.events["id"].drop_nulls()
    if len(ids) > ids.n_unique() > len(ids) / (2 * files + 1):
        later = pl.col("time").shift(-1).over("id")
        repeated = pl.col("id").is_not_null() & ((later - pl.col("time")).abs() < MINUTE).fill_null(False)
        catalog = catalog.keep(~repeated, "repeated event")
    if files > 1:
        last_file = pl.col("file").max().over("time", "latitude", "longitude", "magnitude")
        catalog = catalog.keep(pl.col("file") == last_file, "repeated event")
    return catalog
