"""An agency's own Reasenberg-Jones regime, as a TOML file."""

import json
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from aftershock.base.errors import AftershockError
from aftershock.base.files import read_bytes
from aftershock.base.text import ascii_only, plain, quoted, wrap

VERSION = 1
_REQUIRED = {"a": (-4.5, -0.5), "sigma0": (0.05, 2.0), "b": (0.4, 2.0), "p": (0.4, 2.0), "c": (1e-4, 5.0)}
_THRESHOLD = {"mcat": (-2.0, 8.0), "f": (0.0, 1.5), "g": (-5.0, 10.0), "h": (0.1, 3.0)}
_OPTIONAL = {"sigma1": (0.0, 2000.0), "b_sigma": (0.01, 0.5), "p_sigma": (0.01, 0.5), "log_c_sigma": (0.01, 3.0)}
_RANGES = _REQUIRED | _THRESHOLD | _OPTIONAL
LONGEST_TEXT = 80


@dataclass(frozen=True)
class Preset:
    """Checked values, under the names that `Regime(name, source, **values)` takes."""

    name: str
    source: str
    values: dict[str, float]


def read_preset(path: Path) -> Preset:
    """Read a regime. A key that is not known is refused, since a misspelt one would be silently ignored."""
    try:
        table = tomllib.loads(read_bytes(path).decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise AftershockError(f"{path}: this is not UTF-8 text. Save the regime as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise AftershockError(f"{path}: not valid TOML: {plain(str(error))}. Write one key = value a line.") from None
    version = table.pop("version", None)
    if type(version) is not int or version != VERSION:
        raise AftershockError(
            f"{path}: only version {VERSION} of a regime can be read. Begin with version = {VERSION}."
        )
    name = _text(table.pop("name", path.stem[:LONGEST_TEXT]), "name", path)
    source = _text(table.pop("source", "the agency's own values"), "source", path)
    if unknown := [key for key in table if key not in _RANGES]:
        raise AftershockError(f"{path}: {quoted(unknown[0])} is not a key. Use name, source, {', '.join(_RANGES)}.")
    if missing := [key for key in _REQUIRED if key not in table]:
        raise AftershockError(f"{path}: no value for {', '.join(missing)}. Give all of {', '.join(_REQUIRED)}.")
    if 0 < len(table.keys() & _THRESHOLD) < len(_THRESHOLD):
        raise AftershockError(f"{path}: the threshold is incomplete. Give all of {', '.join(_THRESHOLD)}, or none.")
    return Preset(name, source, {key: _number(value, key, path) for key, value in table.items()})


def preset_text(preset: Preset, remarks: Iterable[str], notes: Mapping[str, str]) -> str:
    """A file that `read_preset` accepts. `remarks` head it as comments, and `notes` stand beside the values."""
    for key, value in preset.values.items():
        if not _RANGES[key][0] <= value <= _RANGES[key][1]:
            raise AftershockError(
                f"{key} = {value:g} is outside the {_RANGES[key][0]:g} to {_RANGES[key][1]:g} that a preset allows. "
                "Check the catalog's magnitudes, and --mc."
            )
    lines = [line for remark in remarks for line in wrap(plain(remark), 100, "# ", "# ")]
    lines.append(f"version = {VERSION}")
    lines += [f"{key} = {json.dumps(plain(getattr(preset, key)), ensure_ascii=False)}" for key in ("name", "source")]
    for key, value in preset.values.items():
        lines.append(f"{f'{key} = {value!r}':<22}{f'# {ascii_only(notes[key])}' if key in notes else ''}".rstrip())
    return "\n".join(lines) + "\n"


def _text(value: Any, key: str, path: Path) -> str:
    if not isinstance(value, str) or not 0 < len(value.strip()) <= LONGEST_TEXT:
        raise AftershockError(f"{path}: {key} cannot be used. Give 1 to {LONGEST_TEXT} characters, in quotes.")
    return plain(value.strip())


def _number(value: Any, key: str, path: Path) -> float:
    low, high = _RANGES[key]
    if type(value) not in (int, float) or not low <= value <= high:
        raise AftershockError(f"{path}: {key} cannot be used. Give a number from {low:g} to {high:g}, with no quotes.")
    return float(value)
