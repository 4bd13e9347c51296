"""Render a bulletin in any format, and write it."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from aftershock.analysis import api
from aftershock.analysis.pipeline import Pipeline
from aftershock.analysis.reports import to_json
from aftershock.base import text
from aftershock.base.errors import AftershockError, Notice
from aftershock.base.files import write_atomically
from aftershock.base.options import one_of
from aftershock.bulletin import figures, plain
from aftershock.bulletin.compose import compose
from aftershock.bulletin.content import Bulletin
from aftershock.bulletin.layout import FORMATS, Layout
from aftershock.charts.chart import Chart

_FIGURE_SIZE = (432.0, 288.0)


@dataclass(frozen=True)
class Rendered:
    content: bytes
    notices: tuple[Notice, ...] = ()


def format_of(path: Path) -> str:
    if (suffix := path.suffix.lower()[1:]) not in FORMATS:
        raise AftershockError(f"{path}: the name does not tell the format. End it in .pdf, .txt, .json, .svg or .eps.")
    return suffix


def render(bulletin: Bulletin, format: str) -> Rendered:
    if format == "pdf":
        from aftershock.bulletin import pdf  # reportlab is slow to import

        content, missing = pdf.render(bulletin)
        return Rendered(content, _unprinted(missing, "the PDF's fonts", "The 'japanese' extra adds Japanese."))
    if format == "json":
        return Rendered((to_json(bulletin.data | {"text": plain.lines(bulletin, True, str)}) + "\n").encode())
    lost: set[str] = set()

    def spell(words: str) -> str:
        lost.update(character for character in words if character != "?" and text.ascii_only(character) == "?")
        return text.ascii_only(words)

    lines = plain.lines(bulletin, format == "brief", spell)
    return Rendered("".join(f"{line}\n" for line in lines).encode(), _unprinted(lost, "ASCII text", ""))


def _unprinted(characters: set[str], where: str, remedy: str) -> tuple[Notice, ...]:
    shown = text.quoted("".join(sorted(characters)), 20)
    return (Notice(f"{shown} cannot be printed in {where}, and became '?' or plain letters.", remedy),) * bool(
        characters
    )


def render_figure(chart: Chart, format: str, exercise: bool) -> Rendered:
    """`svg`, or `eps`, which can use only the standard PostScript fonts."""
    from reportlab.graphics import renderPS, renderSVG

    from aftershock.charts import vector

    def standard_fonts(words: str, bold: bool) -> tuple[str, str]:
        return text.ascii_only(words) if format == "eps" else words, "Helvetica-Bold" if bold else "Helvetica"

    chart = replace(chart, title=f"EXERCISE: {chart.title}") if exercise else chart
    drawing = vector.draw(chart, *_FIGURE_SIZE, standard_fonts)
    content: str | bytes = (renderPS if format == "eps" else renderSVG).drawToString(drawing)
    return Rendered(content if isinstance(content, bytes) else content.encode())


def produce(pipeline: Pipeline, layout: Layout, format: str) -> Rendered:
    if format not in ("svg", "eps"):
        rendered = render(compose(pipeline, layout), format)
        return replace(rendered, notices=(*pipeline.forecast_notices(), *rendered.notices))
    names = figures.chosen_names(pipeline, layout)
    if layout.figures and len(names) != 1:
        raise AftershockError(f"An {format.upper()} file holds one figure. Name just one with --figures.")
    return render_figure(figures.figure(names[0], pipeline, layout), format, pipeline.catalog.exercise)


def write_bulletin(
    analysis: api.Analysis, path: str | os.PathLike[str], *, format: str | None = None, **layout: Any
) -> tuple[str, ...]:
    """Write the bulletin, or one figure, whole or not at all, and return the warnings.

    `format` follows from the extension unless given. `layout` takes the `bulletin` command's options by name:
    `agency`, `author`, `remarks`, `advice`, `paper`, `figures` and `overlay`.
    """
    format = one_of(*FORMATS)(format) if format else format_of(Path(path))
    rendered = produce(api.pipeline_of(analysis), Layout(**layout), format)
    write_atomically(Path(path), rendered.content)
    return api.warnings(rendered.notices)
