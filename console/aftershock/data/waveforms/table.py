"""The table of interval maxima: a CSV small enough to send from a remote station. docs/shaking.md has the format."""

import csv
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, tzinfo

import numpy as np

from aftershock.base import options, text
from aftershock.base.clock import SECOND, Clock, parse_time
from aftershock.base.errors import AftershockError
from aftershock.data.waveforms.kinds import TABLE_MARK
from aftershock.data.waveforms.maxima import COUNTS, SYNTHETIC_NETWORK, Flag, Maxima, Station, station_id

VERSION = 1
INTERVALS = (5, 3600)
_SIMULATED = "# SIMULATED"
_LETTERS = {str(flag.name)[0]: int(flag) for flag in Flag}
_KEYS = ("mainshock", "interval", "band", "unit")
_CLOCK = Clock(dated=True)


def remark(words: str) -> str:
    """As a table can hold it: one line, with no part that a spreadsheet would take for a formula."""
    return re.sub(r'[,;](?=[=+@"-])', r"\g<0> ", text.plain(words)).strip()


def write_table(maxima: Maxima) -> bytes:
    """`read_table` gives the same maxima back."""
    lines = [f"{_SIMULATED}: not a real earthquake"] * maxima.exercise
    lines += [f"{TABLE_MARK} {VERSION}", f"# mainshock: {_CLOCK.exact(maxima.mainshock)}"]
    lines += [f"# interval: {options.spell(float(maxima.interval))}", f"# unit: {maxima.unit}"]
    lines += [f"# band: {options.spell(maxima.band)}"] * bool(maxima.band)
    lines += [f"# note: {remark(note)}" for note in maxima.notes]
    on_grid = not any(((station.starts - maxima.mainshock) % maxima.step).any() for station in maxima.stations)
    filtered = any((station.unfiltered != station.amplitudes).any() for station in maxima.stations)
    lines.append(f"station,{'index' if on_grid else 'time'},amplitude,{'unfiltered,' * filtered}flags")
    for station in maxima.stations:
        name = station.id
        columns = (station.starts, station.amplitudes, station.unfiltered, station.flags)
        for start, amplitude, unfiltered, flags in zip(*(column.tolist() for column in columns), strict=True):
            when = str((start - maxima.mainshock) // maxima.step) if on_grid else _CLOCK.exact(start)
            sizes = [repr(size).removesuffix(".0") for size in (amplitude, unfiltered)[: 1 + filtered]]
            marks = "".join(letter for letter, bit in _LETTERS.items() if flags & bit)
            lines.append(",".join([name, when, *sizes, marks]))
            name = ""
    return ("\n".join(lines) + "\n").encode()


@dataclass
class _Heading:
    """What the comments say."""

    mainshock: int | None = None
    interval: float | None = None
    band: tuple[float, float] | None = None
    unit: str = COUNTS
    exercise: bool = False
    notes: list[str] = field(default_factory=list)

    def read(self, line: str, clock: Clock) -> None:
        key, _, value = (part.strip() for part in line[1:].partition(":"))
        self.exercise |= line.startswith(_SIMULATED)
        if line.lower().startswith(TABLE_MARK) and line[len(TABLE_MARK) :].strip(" ,") != str(VERSION):
            raise AftershockError(f"only version {VERSION} of this table can be read. Update the program.")
        if key == "note":
            self.notes.append(text.plain(value))
        elif (key := key.lower()) in _KEYS:
            value = value.strip(" ,")
            if key == "mainshock":
                self.mainshock = _instant(value, clock)
            elif key == "interval":
                self.interval = options.number(*INTERVALS)(value)
            elif key == "band":
                self.band = options.parts("LOW,HIGH", *[options.number(1e-3, 1e4)] * 2, rising=True)(value)
            else:
                self.unit = remark(value[:12]) or COUNTS


def read_table(
    content: bytes, name: str, mainshock: int | None = None, interval: float | None = None, zone: tzinfo = UTC
) -> Maxima:
    """`name` is for messages. `mainshock` replaces the table's own; `interval` stands in if the table states none."""
    heading, clock = _Heading(), Clock(True, zone)
    rows: dict[str, dict[int, tuple[float, float, int]]] = {}
    columns: list[str] = []
    station, number = station_id(name.rpartition("/")[2].partition(".")[0]), 0
    lines = content.decode("utf-8-sig", "replace").splitlines()
    if cut := bool(lines) and TABLE_MARK.encode() in content[:200] and not content.endswith((b"\n", b"\r")):
        lines.pop()
    try:
        for number, line in enumerate(lines, start=1):  # noqa: B007 (the message below gives it)
            if line.startswith("#"):
                heading.read(line, clock)
            elif not line.strip(" ,"):
                continue
            elif not columns:
                columns = _columns(line)
            else:
                cells = _cells(line, columns)
                station = station_id(*cells["station"].split(".")) if cells.get("station") else station
                start = _start(cells, heading, clock)
                if start in rows.setdefault(station, {}):
                    raise AftershockError(f"{station} has this interval twice. Keep one row for each.")
                if cells["amplitude"]:
                    rows[station][start] = _values(cells)
    except (AftershockError, csv.Error) as error:
        raise AftershockError(f"{name}, line {number}: {error}") from None
    stations = tuple(_stations(rows))
    if not stations:
        raise AftershockError(f"{name}: the table has no amplitudes. Export it again.")
    if mainshock is None and (mainshock := heading.mainshock) is None:
        raise AftershockError(f"{name}: the table does not say when the mainshock was. Give --mainshock.")
    seconds = _interval(stations, heading.interval or interval, name)
    if cut:
        heading.notes.append(f"{name}: the table is cut off, so its last line is not used. Copy it again.")
    if heading.mainshock is not None and abs(heading.mainshock - mainshock) > seconds * SECOND:
        heading.notes.append(f"{name}: the table was made for a mainshock at {_CLOCK.exact(heading.mainshock)}.")
    exercise = heading.exercise or any(each.id.startswith(SYNTHETIC_NETWORK + ".") for each in stations)
    return Maxima(mainshock, seconds, heading.band, heading.unit, stations, exercise, tuple(heading.notes))


def _split(line: str) -> list[str]:
    return [cell.strip() for cell in (next(csv.reader([line])) if '"' in line else line.split(","))]


def _columns(line: str) -> list[str]:
    columns = _split(line.lower())
    if "amplitude" not in columns or not {"time", "index"} & set(columns):
        raise AftershockError("these are not the columns of a table of maxima. Name them time,amplitude.")
    return columns


def _cells(line: str, columns: list[str]) -> dict[str, str]:
    cells = _split(line)
    if len(cells) != len(columns):
        raise AftershockError(f"{text.plural(len(cells), 'value')} under {len(columns)} columns. Mend the line.")
    return dict(zip(columns, cells, strict=True))


def _instant(words: str, clock: Clock) -> int:
    if isinstance(parse_time(words), float):
        raise AftershockError(f"{text.quoted(words)} is not a date-time. Write it as 2024-01-08T07:10:00Z.")
    return clock.parse(words)


def _start(cells: dict[str, str], heading: _Heading, clock: Clock) -> int:
    if "index" not in cells:
        return _instant(cells["time"], clock)
    if heading.mainshock is None or heading.interval is None:
        raise AftershockError("an index needs '# mainshock:' and '# interval:' above it. Add them, or give times.")
    digits = cells["index"].removeprefix("-")
    if not (digits.isascii() and digits.isdigit() and len(digits) < 8):
        raise AftershockError(f"the index {text.quoted(cells['index'])} is not a whole number. Mend the line.")
    return heading.mainshock + int(cells["index"]) * round(heading.interval * SECOND)


def _values(cells: dict[str, str]) -> tuple[float, float, int]:
    amplitude = _size(cells["amplitude"])
    letters = set(cells.get("flags", "").upper())
    if not letters <= _LETTERS.keys():
        raise AftershockError(f"{text.quoted(cells['flags'])} are not flags. Use {', '.join(_LETTERS)}.")
    flags = sum(_LETTERS[letter] for letter in letters) | (0 if amplitude else int(Flag.DEAD))
    return amplitude, _size(cells["unfiltered"]) if cells.get("unfiltered") else amplitude, flags


def _size(words: str) -> float:
    try:
        size = float(words)
    except ValueError:
        size = math.nan
    if not 0 <= size < 1e40:
        raise AftershockError(f"{text.quoted(words)} is not an amplitude. Give its absolute value, or leave it empty.")
    return size


def _stations(rows: dict[str, dict[int, tuple[float, float, int]]]) -> Iterator[Station]:
    for name, found in sorted(rows.items()):
        if starts := sorted(found):
            amplitudes, unfiltered, flags = np.array([found[start] for start in starts]).T.copy()
            yield Station(name, np.array(starts, dtype=np.int64), amplitudes, unfiltered, flags.astype(np.int64))


def _interval(stations: tuple[Station, ...], stated: float | None, name: str) -> float:
    """The stated interval or else the usual spacing, which every spacing must be a multiple of."""
    spacings = np.concatenate([np.diff(station.starts) for station in stations]) / SECOND
    seconds = stated or (float(np.quantile(spacings, 0.25, method="lower")) if len(spacings) else 0.0)
    if INTERVALS[0] <= seconds <= INTERVALS[1]:
        steps = spacings / seconds
        if (np.abs(steps - steps.round().clip(min=1)) < 0.02).all():
            return seconds
    raise AftershockError(
        f"{name}: the rows are not whole intervals{f' of {seconds:g} s' if stated else ''} apart. Give the time at "
        f"which each interval starts; an interval is {INTERVALS[0]} to {INTERVALS[1]} s."
    )
