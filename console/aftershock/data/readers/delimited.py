"""Delimited text whose header names the columns. ComCat CSV is one such."""

import csv
import io
import re
from datetime import UTC, tzinfo

import polars as pl

from aftershock.base.clock import DAY, LONGEST_DAYS
from aftershock.base.errors import AftershockError, Notice
from aftershock.base.text import quoted
from aftershock.data.catalog import EXERCISE_MARK
from aftershock.data.readers.records import Records
from aftershock.data.readers.times import parse_times, stated_zone

# Headers are compared in lower case, without punctuation. An earlier name wins over a later one.
_NAMES = {
    "time": ("time", "origintime", "datetime", "timestring", "timestamp", "eventtime", "timeutc", "t"),
    "date": ("date", "origindate"),
    "days": ("days", "timedays", "tdays", "elapseddays", "daysaftermainshock"),
    "magnitude": ("mag", "magnitude", "magnitudes", "m", "mw", "ml", "mj", "mjma"),
    "latitude": ("latitude", "lat", "latitudedeg", "latdeg"),
    "longitude": ("longitude", "lon", "long", "lng", "longitudedeg", "londeg"),
    "depth": ("depth", "depthkm", "dep"),
    "id": ("id", "eventid", "publicid", "evid"),
    "type": ("eventtype", "type", "etype"),
    "place": ("place", "region", "eventlocationname"),
    "status": ("status",),
}
_SCALES = {"mw", "ml", "mj", "mjma"}
_SPACED_FIELD = re.compile(r'"[^"]*"|\S+')


def read(text: str, source: str, zone: tzinfo | None) -> Records:
    number, header, body = _find_header(text, source)
    separator = max(",\t;|", key=header.count)
    if separator not in header:
        separator = "\t"
        header, body = _retab(header.lstrip("# ")), "\n".join(map(_retab, body.split("\n")))
    titles = next(csv.reader([header], delimiter=separator))
    columns = _match(titles, f"{source}, line {number}")
    frame = _table(body, separator, len(titles), source, number).select(
        "position", **{name: pl.col(f"column{index}") for name, index in columns.items()}
    )
    exercise = text.startswith(EXERCISE_MARK)
    if "time" in columns and "date" in columns:
        whole = pl.col("time").str.contains(r"^\s*\d{4}[-/]")
        frame = frame.with_columns(
            time=pl.when(whole).then("time").otherwise(pl.concat_str("date", "time", separator=" "))
        )
    name = next(name for name in ("time", "days", "date") if name in columns)
    texts = frame[name]
    days = texts.str.strip_chars().cast(pl.Float64, strict=False) if _numeric(texts) or name == "days" else None
    notices: tuple[Notice, ...] = ()
    if days is not None:
        if name != "days":
            notices = (_check_days(days, titles[columns[name]], source),)
        usable = days.is_finite() & (days.abs() <= LONGEST_DAYS)
        instants = (days.set(~usable.fill_null(False), None) * DAY).round().cast(pl.Int64)
    else:
        utc_title = "utc" in titles[columns[name]].lower()
        instants, assumed = parse_times(texts, UTC if utc_title else zone or UTC)
        if assumed and zone is None and not utc_title:
            notices = (
                Notice(f"{source}: times state no zone and are taken as UTC.", "If they are local, set --timezone."),
            )
    earliest = instants.arg_min()
    shown = zone or (UTC if earliest is None else stated_zone(texts[earliest]))
    frame = frame.with_columns(time=instants, time_text=texts)
    return Records(frame, dated=days is None, zone=shown, notices=notices, exercise=exercise)


def _key(title: str) -> str:
    return re.sub(r"[\W_]", "", title.lower())


def _find_header(text: str, source: str) -> tuple[int, str, str]:
    """The header's line number, its text and all that follows. It may itself begin with `#`."""
    commented: tuple[int, str, int] | None = None
    for number, match in enumerate(re.finditer(r"[^\n]*\n?", text), start=1):
        line = match[0].strip(" \n")
        if not line.strip():
            continue
        keys = {_key(word) for word in re.split(r"[,;|\s]", line[:10_000])}
        named = not any(map(keys.isdisjoint, (_NAMES["magnitude"], _NAMES["time"] + _NAMES["days"])))
        if line.startswith("#"):
            commented = (number, line, match.end()) if named else commented
            continue
        number, line, end = commented if commented and not named else (number, line, match.end())
        return number, line[:10_000], text[end:]
    raise AftershockError(f"{source}: the file holds no events. Export the catalog again.")


def _retab(line: str) -> str:
    return line if line.startswith("#") else "\t".join(_SPACED_FIELD.findall(line))


def _match(titles: list[str], where: str) -> dict[str, int]:
    keys = [_key(title) for title in titles]
    columns = {}
    for name, aliases in _NAMES.items():
        if alias := next((alias for alias in aliases if alias in keys), None):
            rivals = _SCALES if alias in _SCALES else {alias}
            found = [index for index, key in enumerate(keys) if key in rivals]
            if len(found) > 1:
                both = " and ".join(quoted(titles[index]) for index in found)
                raise AftershockError(f"{where}: {both} could each be the {name}. Name only one '{aliases[0]}'.")
            columns[name] = found[0]
    lacking = [] if {"time", "days", "date"} & set(columns) else ["time"]
    lacking += [] if "magnitude" in columns else ["magnitude"]
    if len({"latitude", "longitude"} & set(columns)) == 1:
        lacking += {"latitude", "longitude"} - set(columns)
    if lacking:
        raise AftershockError(
            f"{where}: no {' or '.join(lacking)} column among {quoted(', '.join(titles), 70)}. "
            "The first line must name the columns: time (or days), mag, and optionally latitude, longitude, depth."
        )
    return columns


def _table(body: str, separator: str, width: int, source: str, header_line: int) -> pl.DataFrame:
    """Every field as text, with each record's line number. Blank and comment lines are not records."""
    names = [f"column{index}" for index in range(width + 1)]  # one spare, to catch shifted fields
    try:
        frame = pl.read_csv(
            (separator.join(names) + "\n" + body).encode(),
            separator=separator,
            infer_schema=False,
            truncate_ragged_lines=True,
        )
    except pl.exceptions.PolarsError:
        lines = enumerate(io.StringIO(body), start=header_line + 1)
        line = next((f", line {number}" for number, text in lines if text.count('"') % 2), "")
        raise AftershockError(f"{source}{line}: a quotation mark is out of place. Mend or remove that line.") from None
    frame = frame.with_row_index("position", offset=header_line + 1).filter(
        pl.any_horizontal(pl.col(names).str.strip_chars() != ""),
        ~pl.col(names[0]).str.starts_with("#").fill_null(False),
    )
    overlong = frame.filter(pl.col(names[-1]).str.strip_chars() != "")
    if overlong.height:
        raise AftershockError(
            f"{source}, line {overlong['position'][0]}: more fields than the {width} that the header names. "
            "Name every column, and put quotation marks round text that holds the separator."
        )
    return frame


def _numeric(texts: pl.Series) -> bool:
    sample = texts.drop_nulls().head(50).str.strip_chars()
    return 2 * sample.cast(pl.Float64, strict=False).null_count() < len(sample)


def _check_days(values: pl.Series, title: str, source: str) -> Notice:
    """Bare numbers pass for days only if they cannot be years, spreadsheet dates or epoch times."""
    sizes = values.drop_nulls().abs()
    if (sizes > 1000).all() or (sizes > 40_000).any():
        raise AftershockError(
            f"{source}: column {quoted(title)} holds numbers such as {sizes.max()!s}, of unknown unit. "
            "If they are days, name the column 'days'; otherwise export ISO 8601 date-times."
        )
    return Notice(f"{source}: the numbers in column {quoted(title)} are taken as days.", "Name it 'days' to confirm.")
