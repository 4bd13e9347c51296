"""Download a catalog from an FDSN event service into a file, and keep that file fresh."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

from aftershock.base.errors import AftershockError
from aftershock.base.files import read_bytes, write_atomically
from aftershock.base.text import plural, quoted
from aftershock.data import limits
from aftershock.data.geography import EARTH_RADIUS_KM, automatic_radius
from aftershock.data.query import Query, is_fetched, stamp, stored_query
from aftershock.data.service import TITLES, Rejected, Row, Service, connect, parse

__all__ = ["Query", "Summary", "fetch", "is_fetched", "refresh", "stored_query"]

_FORESHOCK_SPELL = timedelta(days=30)
_SMALLEST_RADIUS_KM = 50
_SECOND = timedelta(seconds=1)
_COMPARED = ("Latitude", "Longitude", "Depth/km", "Magnitude")
_FEW_DELETIONS = 10


@dataclass(frozen=True)
class Summary:
    """The events now in the file, and how they differ from those that were there."""

    events: int
    added: int
    revised: int
    deleted: int

    @property
    def changed(self) -> bool:
        return bool(self.added or self.revised or self.deleted)

    def __str__(self) -> str:
        if not self.events:
            return "No events match. If some should, check the service and the query."
        return (
            f"{plural(self.events, 'event')}: {self.added:,} added, {self.revised:,} revised, {self.deleted:,} deleted."
        )


def fetch(
    query: Query,
    path: str | Path,
    progress: Callable[[str], None] | None = None,
    check: Callable[[], None] | None = None,
) -> Summary:
    """Write the events that match to `path`, as FDSN text. On any failure the file stays as it was.

    `progress` is given a line of text at each step. `check` is called often, and cancels by raising.
    """
    path = Path(path)
    before = _previous(path)
    with connect() as client:
        service = Service(query.url, client, progress or (lambda _: None), check or (lambda: None))
        rows = _download(service, query)
        service.check()
    summary = Summary(
        len(rows),
        added=len(rows.keys() - before.keys()),
        revised=sum(_substance(rows[name]) != _substance(before[name]) for name in rows.keys() & before.keys()),
        deleted=len(before.keys() - rows.keys()),
    )
    # An outage can look like an empty or a short answer.
    collapsed = len(before) - len(rows) > max(_FEW_DELETIONS, len(before) / 2) and _same_query(path, query)
    if collapsed or (before and not rows):
        raise AftershockError(
            f"{path}: {service.name} now lists {plural(len(rows), 'event')} where the file has {len(before):,}, "
            "so the file is kept. Try again later; if that is right, fetch into a new file."
        )
    lines = [
        "#" + "|".join(TITLES),
        *("|".join(row.fields) for row in sorted(rows.values(), key=lambda row: (row.time, row.id))),
    ]
    write_atomically(path, stamp(query) + "\n".join(lines).encode() + b"\n")
    return summary


def refresh(
    path: str | Path, progress: Callable[[str], None] | None = None, check: Callable[[], None] | None = None
) -> Summary:
    """Fetch a file's whole period again: the text format shows revisions and deletions in no other way."""
    return fetch(stored_query(path), path, progress, check)


def refresh_all(paths: Iterable[str], check: Callable[[], None] | None = None) -> str:
    """Refresh those of these files that were fetched, and say how it went."""
    told = [f"Fetched {Path(path).name}. {refresh(path, check=check)}" for path in paths if is_fetched(path)]
    return " ".join(told) or "Nothing to fetch: only a file made by 'aftershock fetch' knows its service."


def _previous(path: Path) -> dict[str, Row]:
    if not is_fetched(path):
        if path.is_dir() or (path.is_file() and path.stat().st_size):
            raise AftershockError(f"{path}: this exists and was not fetched, so it is kept. Choose another name.")
        return {}
    try:
        return {row.id: row for row in parse(read_bytes(path).decode(errors="replace"))}
    except ValueError:
        return {}  # a damaged copy is what a refresh should mend


def _same_query(path: Path, query: Query) -> bool:
    return read_bytes(path).startswith(stamp(query))


def _substance(row: Row) -> tuple[object, ...]:
    return (row.time, *map(row.number, _COMPARED), row.fields[TITLES.index("MagType")], row.fields[-1])


def _download(service: Service, query: Query) -> dict[str, Row]:
    if query.event_id:
        query = _around_event(service, query, query.event_id)
    assert query.start is not None
    rows: dict[str, Row] = {}
    floor = {} if query.min_magnitude is None else {"minmagnitude": f"{query.min_magnitude:g}"}
    for region in _regions(query):
        _collect(service, region | floor, _down(query.start), query.end and _up(query.end), rows)
    return {name: row for name, row in rows.items() if query.start <= row.time <= (query.end or row.time)}


def _around_event(service: Service, query: Query, event_id: str) -> Query:
    """Twice the automatic zone, to leave room for a wider choice or a larger shock, and a month of foreshocks."""
    service.progress(f"{service.name}: looking up event {quoted(event_id)}")
    found = service.events({"eventid": event_id})
    if len({row.id for row in found}) != 1:
        raise AftershockError(
            f"{service.name}: no single event has the id {quoted(event_id)}. Check the id and the service."
        )
    event = found[0]
    query = replace(query, start=query.start or event.time - _FORESHOCK_SPELL)
    if query.box:
        return query
    latitude, longitude, magnitude = map(event.number, ("Latitude", "Longitude", "Magnitude"))
    center = query.center or (None if latitude is None or longitude is None else (latitude, longitude))
    radius = query.radius_km or (
        None if magnitude is None else max(_SMALLEST_RADIUS_KM, 2 * automatic_radius(min(magnitude, 10)))
    )
    if center is None or radius is None:
        raise AftershockError(
            f"{service.name}: event {quoted(event_id)} has no location or no magnitude yet. Give a centre and a radius."
        )
    return replace(query, center=center, radius_km=radius)


def _regions(query: Query) -> list[dict[str, str]]:
    """Parameters for the region. A box across 180 degrees is asked for in halves, which every service accepts."""
    regions: list[dict[str, float]] = [{}]
    if query.center and query.radius_km:
        degrees = math.degrees(query.radius_km / EARTH_RADIUS_KM)
        regions = [{"latitude": query.center[0], "longitude": _wrapped(query.center[1]), "maxradius": degrees}]
    elif query.box:
        south, north, west, east = query.box
        west, east = (-180, 180) if east - west >= 360 else (_wrapped(west), _wrapped(east))
        spans = [(west, east)] if west < east else [(west, 180), (-180, east)]
        regions = [
            {"minlatitude": south, "maxlatitude": north, "minlongitude": low, "maxlongitude": high}
            for low, high in spans
            if low < high
        ]
    return [{name: f"{value:.5f}" for name, value in region.items()} for region in regions]


def _wrapped(longitude: float) -> float:
    return longitude if abs(longitude) <= 180 else longitude - math.copysign(360, longitude)


def _collect(
    service: Service, filters: Mapping[str, str], start: datetime, end: datetime | None, rows: dict[str, Row]
) -> None:
    """Add a period's events to `rows`. Bounds are inclusive, so repeats are dropped by id.

    A period that holds too many is halved. A service may also stop early without saying so: the ends
    of a period that its answer did not reach are asked for again, until they bring nothing new.
    """

    def ask(first: datetime, last: datetime | None) -> list[Row]:
        bounds = {"starttime": first, "endtime": last}
        return service.events({**filters, **{name: at.isoformat()[:19] for name, at in bounds.items() if at}})

    pending, accepted, seen = [(start, end)], False, set[str]()
    while pending:
        first, last = pending.pop()
        service.progress(f"{service.name}: {plural(len(rows), 'event')} so far; asking from {first:%Y-%m-%d %H:%M}")
        try:
            page = ask(first, last)
        except Rejected:
            if not accepted:
                ask(first, first + _SECOND)  # refused as well if the fault is not the size
                accepted = True
            middle = _down(first + ((last or datetime.now(UTC)) - first) / 2)
            if middle <= first:
                raise
            pending += [(middle, last), (first, middle)]
            continue
        fresh = any(row.id not in seen for row in page)
        seen.update(row.id for row in page)
        rows.update((row.id, row) for row in page)
        limits.enforce(len(rows), limits.LINES, "events", service.name)
        if fresh:
            times = [row.time for row in page]
            ends = [(first, _up(min(times))), (_down(max(times)), last)]
            if times[0] != times[-1] and times in (sorted(times), sorted(times, reverse=True)):
                ends = [ends[times[0] < times[-1]]]
            pending += [
                (a, b)
                for a, b in ends
                if (a, b) != (first, last) and a >= first and (b is None or a < b <= (last or b))
            ]


def _down(moment: datetime) -> datetime:
    return moment.replace(microsecond=0)


def _up(moment: datetime) -> datetime:
    return _down(moment) + _SECOND if moment.microsecond else moment
