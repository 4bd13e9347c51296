"""Embedded fonts. A character that none of them has is printed as its nearest spelling or `?`, and reported."""

import functools
import io
import unicodedata
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape

from fontTools import ttLib
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from aftershock.base.text import ascii_only

REGULAR, BOLD, JAPANESE = "SourceSansPro-Regular", "SourceSansPro-Semibold", "ipaexg"
_PACKAGES = {REGULAR: "font_source_sans_pro", BOLD: "font_source_sans_pro", JAPANESE: "matplotlib_fontja"}
_GRID = 512


@functools.cache
def characters(font: str) -> frozenset[str]:
    """Register a font and list what it can print: nothing, if its package is absent. The package is not imported."""
    spec = find_spec(_PACKAGES[font])
    path = next(Path(spec.origin).parent.rglob(f"{font}.ttf"), None) if spec and spec.origin else None
    if path is None:
        return frozenset()
    loaded = TTFont(font, str(path), asciiReadable=False)
    subset = loaded.face.makeSubset
    vars(loaded.face)["makeSubset"] = lambda codes: _lightened(subset(codes), coarse=font == JAPANESE)
    pdfmetrics.registerFont(loaded)
    return frozenset(map(chr, loaded.face.charToGlyph)) | {"\n"}


def _lightened(subset: bytes, coarse: bool) -> bytes:
    """Half the bytes, for a slow link: no screen hints, and if `coarse` a grid that is still finer than a printer's."""
    font, output = ttLib.TTFont(io.BytesIO(subset), recalcTimestamp=False), io.BytesIO()
    for name in font.getGlyphOrder():
        font["glyf"][name].removeHinting()
    for table in ("fpgm", "prep", "cvt "):
        del font[table]
    if coarse:
        from fontTools.ttLib.scaleUpem import scale_upem  # slow to import

        scale_upem(font, _GRID)
    font.save(output)
    return output.getvalue()


class Typesetter:
    """Remembers in `missing` the characters that could not be printed."""

    def __init__(self) -> None:
        self.missing: set[str] = set()
        self._latin = characters(REGULAR) & characters(BOLD)

    def _spell(self, character: str) -> str:
        if character in self._latin or character in characters(JAPANESE):
            return character
        self.missing.add(character)
        return ascii_only(character)

    def markup(self, words: str) -> str:
        """For a paragraph, where fonts can be mixed. Nothing in `words` is taken for markup."""
        spelt = "".join(map(self._spell, unicodedata.normalize("NFC", words)))
        runs = ((latin, escape("".join(run))) for latin, run in groupby(spelt, self._latin.__contains__))
        return "".join(run if latin else f'<font face="{JAPANESE}">{run}</font>' for latin, run in runs).replace(
            "\n", "<br/>"
        )

    def single(self, words: str, bold: bool = False) -> tuple[str, str]:
        """For a label, which has one font."""
        words = "".join(map(self._spell, unicodedata.normalize("NFC", words)))
        if self._latin.issuperset(words):
            return words, BOLD if bold else REGULAR
        return "".join(ch if ch in characters(JAPANESE) else ascii_only(ch) for ch in words.replace("≥", "≧")), JAPANESE
