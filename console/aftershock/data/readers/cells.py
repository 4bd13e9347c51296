"""Split the lines of a table into fields, keeping each row's line number and its number of fields."""

import csv
from collections.abc import Iterator, Mapping

import polars as pl

from aftershock.data import limits
from aftershock.data.readers.header import SPACES, Header
from aftershock.data.readers.source import Source

_END = "\1"  # put after every line, as a short row is otherwise the same as one that ends in empty fields
_SPARE = 2  # empty fields that a row may have beyond the header's
_WRAPPED_LINES = 10
_BATCH_BYTES = 2**24
_BATCH_ROWS = 50_000


def read_cells(source: Source, header: Header, wanted: Mapping[str, int], open_ended: bool) -> pl.DataFrame:
    """The `wanted` fields by name, with `position`, the `first` field, and the count of `fields`.

    Surplus fields that are empty are not counted. `open_ended`: the last field may hold spaces.
    """
    limits.enforce(source.line_count, limits.LINES, "lines", source.name)
    limits.enforce(len(header.titles), limits.COLUMNS, "columns", source.name)
    if header.separator == SPACES:
        return _spaced(source, header, wanted, open_ended)
    start = 0
    for _ in range(header.end):
        start = source.content.find(b"\n", start) + 1 or len(source.content)
    parts, position = [_carefully(b"", header, wanted, 0)], header.end + 1
    while start < len(source.content):
        end = _batch_end(source.content, start)
        batch = source.content[start:end]
        batch = batch if batch.endswith(b"\n") else batch + b"\n"
        lines = batch.count(b"\n")
        part = _quickly(batch, lines, header, wanted, position)
        parts.append(_carefully(batch, header, wanted, position) if part is None else part)
        start, position = end, position + lines
    return pl.concat(parts)


def _batch_end(content: bytes, start: int) -> int:
    """The end of a line that is not inside quotation marks, if one is near."""
    end = content.find(b"\n", start + _BATCH_BYTES) + 1 or len(content)
    quotes = content.count(b'"', start, end) if content.find(b'"', start, end) >= 0 else 0
    for _ in range(_WRAPPED_LINES):
        if quotes % 2 == 0:
            break
        after = content.find(b"\n", end) + 1 or len(content)
        quotes, end = quotes + content.count(b'"', end, after), after
    return end


def _quickly(batch: bytes, lines: int, header: Header, wanted: Mapping[str, int], position: int) -> pl.DataFrame | None:
    """None unless every line is one row with sound quotation marks."""
    separator, width = header.separator.encode(), len(header.titles)
    if len(separator) > 1 or (b'"' in batch and separator + b' "' in batch[:100_000]):
        return None
    if lines * width > 4 * len(batch):  # mostly empty lines, which must not each cost a full row
        return None
    names = [str(index) for index in range(width + _SPARE + 1)]
    text = separator.join(map(str.encode, names)) + b"\n" + batch.replace(b"\n", separator + _END.encode() + b"\n")

    def read(columns: list[str]) -> pl.DataFrame:
        return pl.read_csv(
            text, columns=columns, separator=header.separator, infer_schema=False, truncate_ragged_lines=True
        )

    try:
        frame = read([names[index] for index in sorted({0, width, *wanted.values()})])
        fields = pl.lit(width)
        if not frame[names[width]].eq_missing(_END).all():
            frame = read(names)
            ends = pl.coalesce(pl.when(pl.col(name) == _END).then(index) for index, name in enumerate(names))
            empty = pl.all_horizontal(pl.col(names[width:]).str.strip_chars().fill_null("").is_in(["", _END]))
            frame = frame.with_columns(fields=pl.when((ends > width) & empty).then(width).otherwise(ends))
            frame = frame.with_columns(pl.col(names).replace(_END, None))
            fields = pl.col("fields").fill_null(len(names))
    except pl.exceptions.PolarsError:
        return None
    if frame.height != lines:
        return None
    return frame.select(
        position=pl.int_range(position, position + lines, dtype=pl.UInt32),
        fields=fields.cast(pl.UInt32),
        first=names[0],
        **{role: pl.col(names[index]) for role, index in wanted.items()},
    )


def _carefully(batch: bytes, header: Header, wanted: Mapping[str, int], position: int) -> pl.DataFrame:
    schema = {"position": pl.UInt32, "fields": pl.UInt32, "first": pl.String} | dict.fromkeys(wanted, pl.String)
    width, indices = len(header.titles), (0, *wanted.values())
    parts, rows = [], []
    for number, cells in _rows(batch.decode().split("\n")[:-1], header.separator, width):
        surplus = len(cells) > width and not "".join(cells[width:]).strip()
        values = (cells[index] or None if index < len(cells) else None for index in indices)
        rows.append((position + number, width if surplus else len(cells), *values))
        if len(rows) == _BATCH_ROWS:
            parts.append(pl.DataFrame(rows, schema, orient="row"))
            rows = []
    return pl.concat([*parts, pl.DataFrame(rows, schema, orient="row")])


def _rows(lines: list[str], separator: str, width: int) -> Iterator[tuple[int, list[str]]]:
    """A quoted field runs over a line end only if that makes one whole row, so a stray mark swallows nothing."""

    def split(text: str, strict: bool) -> list[str]:
        if '"' not in text:
            return text.split(separator)
        try:
            return next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=strict))
        except csv.Error:
            return []

    resume = 0
    for number, line in enumerate(lines):
        if number < resume or not line:
            continue
        cells = split(line, strict=True)
        for last in range(number + 1, min(number + _WRAPPED_LINES, len(lines))) if not cells else ():
            if lines[last].count(separator) >= width - 1 and line.count(separator) >= width - 1:
                break
            if len(joined := split("\n".join(lines[number : last + 1]), strict=True)) == width:
                cells, resume = joined, last + 1
                break
        if not cells:
            cells = split(line, strict=False) if line.count('"') % 2 == 0 else []
        yield number, cells or line.split(separator)


def _spaced(source: Source, header: Header, wanted: Mapping[str, int], open_ended: bool) -> pl.DataFrame:
    width, cells = len(header.titles), pl.col("cells")

    def field(index: int) -> pl.Expr:
        last = open_ended and index == width - 1
        text = cells.list.slice(index).list.join(" ") if last else cells.list.get(index, null_on_oob=True)
        return text.str.strip_chars('"')

    lines = source.lines().slice(header.end).lazy().with_columns(cells=pl.col("line").str.extract_all(header.field))
    return lines.select(
        "position",
        fields=cells.list.len().clip(upper_bound=width) if open_ended else cells.list.len(),
        first=field(0),
        **{role: field(index) for role, index in wanted.items()},
    ).collect()
