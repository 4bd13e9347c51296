"""How catalog files are to be read. Quick to import: the console paints with it."""

from dataclasses import dataclass

from aftershock.base.clock import parse_zone
from aftershock.base.options import Options, option


def _zone(text: str) -> str:
    parse_zone(text)
    return text


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Source(Options):
    """The keywords of `read_catalog`."""

    timezone: str | None = option(
        None, "source", "Time zone", "For display, and for times that state no zone: Asia/Tokyo, UTC, +09:00.", _zone,
        metavar="ZONE", blank="the file's own", important=True)
# fmt: on
