"""What to ask of an FDSN event service, and how a fetched file remembers it. Quick to import: no polars."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlsplit

import msgspec

from aftershock.base.errors import AftershockError
from aftershock.base.text import quoted
from aftershock.data.options import SERVICES

_MARK = b"# aftershock fetch "
_VERSION = 1
_LONGEST_MARK = 10_000
_SERVICE_PATH = "/fdsnws/event/1"


@dataclass(frozen=True)
class Query:
    """Events round `event_id`, or in a region from `start` on. A time with no zone is UTC.

    `service` is a name in `SERVICES` or a URL. The region is `center` (latitude, longitude) with
    `radius_km`, or `box` (south, north, west, east), or else the whole service. With no `end`, each
    refresh runs to the present. With `event_id`, the centre, radius and start default to fit that event.
    """

    service: str = "USGS"
    event_id: str | None = None
    start: datetime | None = None
    end: datetime | None = None
    center: tuple[float, float] | None = None
    radius_km: float | None = None
    box: tuple[float, float, float, float] | None = None
    min_magnitude: float | None = None

    def __post_init__(self) -> None:
        for name in ("start", "end"):
            if (moment := getattr(self, name)) is not None:
                object.__setattr__(self, name, moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC))
        _endpoint(self.service)
        if problem := self._problem():
            raise AftershockError(problem)

    @property
    def url(self) -> str:
        return _endpoint(self.service)

    def _problem(self) -> str | None:
        if not self.event_id and self.start is None:
            return "Nothing says what to fetch. Give an event id, or a start time and a region."
        if self.start and self.end and self.end <= self.start:
            return "The period to fetch ends before it starts. Give a later end, or none."
        if self.box and (self.center or self.radius_km is not None):
            return "The region is given twice. Give a box, or a centre and a radius."
        if not self.event_id and (self.center is None) != (self.radius_km is None):
            return "The region is incomplete. Give both a centre and a radius."
        if self.radius_km is not None and not 0 < self.radius_km <= 20_000:
            return "The radius is out of range. Give kilometres, above 0 and up to 20,000."
        if self.center and not (abs(self.center[0]) <= 90 and abs(self.center[1]) <= 360):
            return "The centre is not on the Earth. Give latitude, then longitude, in degrees."
        if (box := self.box) and not (
            -90 <= box[0] < box[1] <= 90 and abs(box[2]) <= 360 >= abs(box[3]) and box[2] != box[3]
        ):
            return "The box is empty or not on the Earth. Give south, north, west and east, in degrees."
        if self.min_magnitude is not None and not math.isfinite(self.min_magnitude):
            return "The smallest magnitude is not a number. Give one such as 2.5."
        return None


def _endpoint(service: str) -> str:
    base = next((url for name, url in SERVICES.items() if name.lower() == service.strip().lower()), service.strip())
    try:
        parts = urlsplit(base)
        sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and base.isprintable()
    except ValueError:
        sound = False
    if not sound:
        raise AftershockError(f"{quoted(service)} is not a service. Use {', '.join(SERVICES)}, or a URL with https://.")
    if parts.username or parts.password or parts.query or parts.fragment:
        raise AftershockError(
            "The service's URL has a password or a query in it. Give only the address of the service."
        )
    base = base.rstrip("/?#").removesuffix("/query")
    complete = _SERVICE_PATH[:-1] in base or parts.path.rstrip("/").endswith("/query")
    return f"{base}{'' if complete else _SERVICE_PATH}/query"


def stamp(query: Query) -> bytes:
    """The first line of a fetched file: a comment, so that the file stays plain FDSN text."""
    return b"%b%d %b\n" % (_MARK, _VERSION, msgspec.json.encode(query))


def is_fetched(path: str | Path) -> bool:
    """Whether `fetch` wrote this file. It reads only the first line, and never a pipe."""
    return _first_line(Path(path)).startswith(_MARK)


def stored_query(path: str | Path) -> Query:
    line = _first_line(Path(path))
    if not line.startswith(_MARK):
        raise AftershockError(f"{path}: this file was not fetched, so it cannot be refreshed. Use aftershock fetch.")
    version, _, body = line.removeprefix(_MARK).partition(b" ")
    if version != b"%d" % _VERSION:
        raise AftershockError(f"{path}, line 1: the query is of another version. Upgrade, or fetch the catalog again.")
    try:
        return msgspec.json.decode(body, type=Query)
    except (ValueError, OverflowError, msgspec.MsgspecError, AftershockError):
        raise AftershockError(f"{path}, line 1: the stored query is damaged. Fetch the catalog again.") from None


def _first_line(path: Path) -> bytes:
    try:
        if not path.is_file():
            return b""
        with path.open("rb") as stream:
            return stream.readline(_LONGEST_MARK)
    except (OSError, ValueError):
        return b""
