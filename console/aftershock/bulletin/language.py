"""Say a whole bulletin again in another language. The phrases are in `languages/`, keyed by their English."""

import dataclasses
import functools
import tomllib
from pathlib import Path
from typing import Any, TypeVar

from aftershock.base.phrase import translate

T = TypeVar("T")


@functools.cache
def phrases(language: str) -> dict[str, str]:
    return tomllib.loads((Path(__file__).parent / "languages" / f"{language}.toml").read_text(encoding="utf-8"))


def translated(value: T, language: str) -> T:
    def walk(item: Any) -> Any:
        if isinstance(item, str):
            return translate(item, phrases(language))
        if isinstance(item, list | tuple):
            return type(item)(map(walk, item))
        if dataclasses.is_dataclass(item) and not isinstance(item, type):
            return dataclasses.replace(item, **{name: walk(field) for name, field in vars(item).items()})
        return item

    return value if language == "en" else walk(value)
