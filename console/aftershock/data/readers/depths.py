"""Bring a column of depths to kilometres downward."""

import polars as pl

from aftershock.base.errors import Notice
from aftershock.base.phrase import say
from aftershock.base.text import plural
from aftershock.data.options import DEPTH_UNITS
from aftershock.data.readers.source import Source

_DEEPEST_KM = 800
_HIGHEST_KM = -9
_CODES = [-99.0, -99.9, 999.0, -999.0, 999.9, -999.9, 9999.0, -9999.0, 99999.0, -99999.0]  # for "unknown"


def to_kilometres(depths: pl.Series, stated: str | None, source: Source) -> tuple[pl.Series, list[Notice]]:
    """`stated` is the unit that the format fixes, which `--depth-unit` leaves alone when files are merged.

    A depth that no earthquake can have becomes unknown; the event stays.
    """
    notices: list[Notice] = []
    chosen = source.options.depth_unit
    unit = (chosen or stated if source.alone else stated or chosen) or _inferred(depths, source, notices)
    if unit != "km":
        depths = (depths / (1000 if unit.startswith("m") else 1) * (-1 if unit.endswith("up") else 1)).round(9) + 0.0
    impossible = (~depths.is_between(_HIGHEST_KM, _DEEPEST_KM)).fill_null(False)
    if count := int(impossible.sum()):
        depths = depths.set(impossible, None)
        notices.append(
            Notice(
                say(
                    "{}: {} outside {} to {} km taken as unknown.",
                    source.name,
                    plural(count, "depth"),
                    _HIGHEST_KM,
                    _DEEPEST_KM,
                ),
                "If the unit is wrong, set --depth-unit.",
            )
        )
    return depths, notices


def _inferred(depths: pl.Series, source: Source, notices: list[Notice]) -> str:
    if not ((depths < 0) | (depths > _DEEPEST_KM)).any():
        return "km"
    known = depths.filter((depths != 0) & ~depths.is_in(_CODES))
    huge = int((known.abs() > _DEEPEST_KM).sum())
    unit = "m" if 2 * huge > len(known) else "km"
    if unit == "km" and huge > max(3, len(known) / 10):
        cause = f"{huge:,} of {len(known):,} depths are too great for kilometres"
        question = "In what unit are the depths?"
        raise source.ask(None, cause, "Set --depth-unit m or km.", question, "depth_unit", DEPTH_UNITS.items())
    km = known / 1000 if unit == "m" else known
    if 2 * (km < 0).sum() > len(km):
        # Under a volcano most foci can lie above sea level, but not kilometres above its summit.
        if 10 * (km < -5).sum() > len(km):
            unit += "-up"
        else:
            notices.append(
                Notice(
                    say("{}: most depths are negative, and are taken as above sea level.", source.name),
                    f"If they are negative downward, set --depth-unit {unit}-up.",
                )
            )
    if unit != "km":
        text = say("{}: by their values, depths are in {}; they were converted.", source.name, say(DEPTH_UNITS[unit]))
        notices.append(Notice(text, f"Set --depth-unit {unit} to confirm, or another unit to overrule."))
    return unit
