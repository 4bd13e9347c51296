"""The file in which a space-time fit is kept for later use."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import msgspec

from aftershock.base.errors import AftershockError
from aftershock.base.files import read_bytes

FORMAT = "aftershock space-time fit"
VERSION = 1

_Latitude = Annotated[float, msgspec.Meta(ge=-91, le=91)]
_Longitude = Annotated[float, msgspec.Meta(ge=-720, le=720)]
_Positive = Annotated[float, msgspec.Meta(gt=0, le=1e6)]
_Rate = Annotated[float, msgspec.Meta(ge=0, le=1e6)]


@dataclass(frozen=True)
class _Head:
    format: str
    version: int


@dataclass(frozen=True)
class SavedFit(_Head):
    """`parameters` are those that were fitted, and `covariance` is theirs in the same order, as they are fitted.

    `region` is its corners. Each row of `background` is a kernel's latitude, longitude, share of the layer's
    depth, width in degrees and events a day. `end` is that of the fitted period, in microseconds since 1970.
    """

    sources: tuple[str, ...]
    exercise: bool
    end: Annotated[int, msgspec.Meta(ge=-(6 * 10**16), le=2 * 10**17)] | None
    model: Literal["2d", "3d"]
    n: int
    mc: Annotated[float, msgspec.Meta(ge=-5, le=10)]
    delta_m: Annotated[float, msgspec.Meta(ge=0, le=1)]
    b: Annotated[float, msgspec.Meta(gt=0, le=3)]
    layer: _Positive
    parameters: dict[str, float]
    covariance: list[list[float]]
    warnings: tuple[str, ...]
    region: Annotated[list[tuple[_Latitude, _Longitude]], msgspec.Meta(min_length=3)]
    concentration: _Rate
    background: list[tuple[_Latitude, _Longitude, Annotated[float, msgspec.Meta(gt=0, lt=1)], _Positive, _Rate]]


def encode(saved: SavedFit) -> bytes:
    return msgspec.json.format(msgspec.json.encode(saved), indent=0) + b"\n"


def read_saved_fit(path: Path) -> SavedFit:
    content = read_bytes(path)
    try:
        head = msgspec.json.decode(content, type=_Head)
        if head.format == FORMAT and head.version > VERSION:
            raise AftershockError(f"{path}: this fit was saved by a newer Aftershock Console. Upgrade to read it.")
        if head.format == FORMAT:
            return msgspec.json.decode(content, type=SavedFit)
    except (msgspec.MsgspecError, ValueError, RecursionError):
        pass
    raise damaged(path)


def damaged(path: Path) -> AftershockError:
    return AftershockError(
        f"{path}: not a saved space-time fit, or a damaged one. Make one with 'aftershock fit spacetime --save'."
    )
