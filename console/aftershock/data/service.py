"""Requests to one FDSN event service: time-outs, bounded retries, and answers in the text format."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import httpx

from aftershock.base.errors import AftershockError
from aftershock.base.text import plain, quoted

CONNECT_SECONDS = 10.0
SILENCE_SECONDS = 60.0
ANSWER_SECONDS = 300.0  # for a whole answer, however steadily it trickles
PAUSES = (1.0, 4.0, 10.0)  # before each further attempt
LONGEST_PAUSE = 60.0  # of those that a service may ask for
ANSWER_BYTES = 2**27
REQUESTS = 1_000
TITLES = (
    *("EventID", "Time", "Latitude", "Longitude", "Depth/km", "Author", "Catalog", "Contributor", "ContributorID"),
    *("MagType", "Magnitude", "MagAuthor", "EventLocationName", "EventType"),
)
_KEYS = [title.lower().partition("/")[0] for title in TITLES]
_EMPTY = (204, 404)
_PASSING = (408, 429, 500, 502, 503, 504)


class Row(NamedTuple):
    """An event, with its `fields` in the order of `TITLES`."""

    id: str
    time: datetime
    fields: tuple[str, ...]

    def number(self, title: str) -> float | None:
        try:
            value = float(self.fields[TITLES.index(title)])
        except ValueError:
            return None
        return value if math.isfinite(value) else None


class Rejected(AftershockError):
    """HTTP 400 or 413: too many events, or a request that the service does not accept."""


class _Passing(Exception):
    """A failure that another attempt may not meet."""

    def __init__(self, cause: str, wait: float = 0) -> None:
        super().__init__(cause)
        self.wait = wait


@dataclass
class Service:
    url: str
    client: httpx.Client
    progress: Callable[[str], None]
    check: Callable[[], None]
    requests: int = 0

    @property
    def name(self) -> str:
        return plain(self.url.split("/")[2])

    def events(self, parameters: Mapping[str, str]) -> list[Row]:
        for pause in (*PAUSES, None):
            try:
                return self._attempt(parameters)
            except _Passing as failure:
                if pause is None or failure.wait > LONGEST_PAUSE:
                    raise AftershockError(
                        f"{self.name}: {failure}. Check the connection, or try again later."
                    ) from None
                self.progress(f"{self.name}: {failure}; trying again")
                self._pause(max(pause, failure.wait))
        raise AssertionError("the last attempt returns or raises")

    def _pause(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            self.check()
            time.sleep(min(left, 0.1))

    def _attempt(self, parameters: Mapping[str, str]) -> list[Row]:
        self.check()
        self.requests += 1
        if self.requests > REQUESTS:
            raise AftershockError(f"{self.name}: over the limit of {REQUESTS:,} requests. Fetch a shorter period.")
        try:
            with self.client.stream("GET", self.url, params={**parameters, "format": "text"}) as response:
                text = self._body(response)
        except httpx.TimeoutException:
            raise _Passing("no answer in time") from None
        except (httpx.TooManyRedirects, httpx.InvalidURL, httpx.UnsupportedProtocol, UnicodeError):
            raise AftershockError(f"{self.name}: the address leads nowhere. Check the service's URL.") from None
        except httpx.HTTPError as error:
            raise _Passing(f"the connection failed ({plain(str(error))[:120].rstrip('.')})") from None
        status = response.status_code
        if status in _EMPTY:
            return []
        if status in _PASSING:
            wait = response.headers.get("Retry-After", "")
            raise _Passing(f"the service is busy or failing (HTTP {status})", float(wait) if wait.isdecimal() else 0)
        if status != 200:
            kind = Rejected if status in (400, 413) else AftershockError
            said = quoted(" ".join(text[:1000].split()), 120)
            raise kind(
                f"{self.name}: the request was refused (HTTP {status}: {said}). Check the query and the service."
            )
        try:
            return parse(text)
        except ValueError as error:
            raise _Passing(f"the answer is not whole FDSN text ({error})") from None

    def _body(self, response: httpx.Response) -> str:
        body, deadline = bytearray(), time.monotonic() + ANSWER_SECONDS
        for block in response.iter_bytes():
            self.check()
            body += block
            if len(body) > ANSWER_BYTES:
                raise AftershockError(f"{self.name}: an answer is over {ANSWER_BYTES:,} bytes. Fetch a shorter period.")
            if time.monotonic() > deadline:
                raise _Passing("no whole answer in time")
        try:
            return body.decode("utf-8-sig")
        except UnicodeDecodeError:
            return body.decode("cp1252", errors="replace")


def connect() -> httpx.Client:
    try:
        return httpx.Client(
            timeout=httpx.Timeout(SILENCE_SECONDS, connect=CONNECT_SECONDS),
            follow_redirects=True,
            max_redirects=3,
            headers={"User-Agent": "aftershock-console"},
        )
    except (ImportError, ValueError, OSError, httpx.InvalidURL) as error:
        raise AftershockError(
            f"The network settings cannot be used ({plain(str(error))[:80]}). Check HTTPS_PROXY and SSL_CERT_FILE."
        ) from None


def parse(text: str) -> list[Row]:
    """Raises `ValueError` at any line that is not a whole event: a partial answer would pass for deletions."""
    keys, rows = _KEYS[:-1], []
    for number, line in enumerate(text.split("\n"), start=1):
        cells = [plain(cell).strip() for cell in line.lstrip("#").split("|")]
        if cells[0].lower() == _KEYS[0]:
            keys = [cell.lower().partition("/")[0] for cell in cells]
        elif line.strip() and not line.startswith("#"):
            if len(cells) == len(keys) + 1 and keys == _KEYS[:-1]:
                cells_by_key = dict(zip(_KEYS, cells, strict=True))
            elif len(cells) == len(keys):
                cells_by_key = dict(zip(keys, cells, strict=True))
            else:
                raise ValueError(f"line {number}: {quoted(line.strip())}")
            fields = tuple(cells_by_key.get(key, "").replace('"', "'") for key in _KEYS)
            moment = _moment(fields[1])
            if moment is None or not fields[0] or "magnitude" not in cells_by_key:
                raise ValueError(f"line {number}: {quoted(line.strip())}")
            rows.append(Row(fields[0], moment, fields))
    return rows


def _moment(text: str) -> datetime | None:
    leap = text[16:19] == ":60"
    try:
        moment = datetime.fromisoformat(text[:17] + "59" + text[19:] if leap else text) + timedelta(seconds=leap)
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        return None
