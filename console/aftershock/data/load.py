"""Open catalog files: unpack, decode, recognise the format, merge."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from aftershock.base.errors import AftershockError
from aftershock.data.catalog import Catalog
from aftershock.data.decode import decode
from aftershock.data.merge import merge
from aftershock.data.options import Options
from aftershock.data.readers import (
    days,
    delimited,
    dialects,
    geojson,
    hinet,
    jma,
    jma_daily,
    parquet,
    quakeml,
    saseis,
    scedc,
    xlsx,
    zmap,
)
from aftershock.data.readers.records import Checked, Records, check
from aftershock.data.readers.source import Source
from aftershock.data.unpack import unpack

# Tried in turn; any other text is taken for a table.
_BINARY = {"parquet": parquet, "xlsx": xlsx}
_MARKUP = {"geojson": geojson, "quakeml": quakeml}
_LISTS = {
    "jma": jma,
    "jma-daily": jma_daily,
    "scedc": scedc,
    "hinet": hinet,
    "saseis": saseis,
    "zmap": zmap,
    "days": days,
}
_READERS: dict[str, Callable[[Source], Records]] = {
    **{name: module.read for name, module in (_BINARY | _MARKUP | _LISTS).items()},
    **{name: partial(delimited.read, dialect=dialect) for name, dialect in dialects.NAMED.items()},
    "table": delimited.read,
}


def read_catalog(
    *paths: str | os.PathLike[str],
    timezone: str | None = None,
    input_format: str | None = None,
    columns: str | None = None,
    date_order: str | None = None,
    depth_unit: str | None = None,
) -> Catalog:
    """Read one or more catalog files into one catalog. The path `-` is standard input.

    `timezone` places the times that state no zone in a format that implies none, and is the zone for
    display. The other keywords settle what the content leaves open; `aftershock.data.options` lists
    their values. An event listed twice is kept in its latest version. Raises `Ambiguous` if a keyword
    is needed, and `AftershockError` for a file that cannot be used.
    """
    if not paths:
        raise AftershockError("No catalog was named. Give at least one file.")
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise AftershockError("Give each catalog as its own argument, as in read_catalog(*paths).")
    options = Options.parse(timezone, input_format, columns, date_order, depth_unit)
    opened = [unpack(os.fspath(path)) for path in paths]
    files = [file for unpacked in opened for file in unpacked.files]
    catalog = merge([_read(Source(name, content, options, alone=len(files) == 1)) for name, content in files])
    return replace(catalog, notices=(*(notice for each in opened for notice in each.notices), *catalog.notices))


def _read(source: Source) -> Checked:
    chosen = source.options.input_format
    binary = next((name for name, module in _BINARY.items() if module.recognises(source)), None)
    if binary or chosen in _BINARY:
        return check(_READERS[binary or str(chosen)](source))
    content, encoding = decode(source.content, source.name)
    source = replace(source, content=content, encoding=encoding)
    by_hand = source.options.columns and source.alone  # named columns overrule a layout known only by its look
    formats = _MARKUP if by_hand else _MARKUP | _LISTS
    chosen = chosen or next((name for name, module in formats.items() if module.recognises(source)), "table")
    return check(_READERS[chosen](source))
