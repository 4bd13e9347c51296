"""What a bulletin takes from the space-time model: its figures, its doubts and an account of it."""

from collections.abc import Callable, Iterator

from aftershock.analysis.pipeline import Pipeline
from aftershock.analysis.spacetime import tables
from aftershock.analysis.spacetime.atlas import Atlas
from aftershock.base.errors import Notice
from aftershock.base.phrase import joined, say
from aftershock.bulletin.content import Block, Heading, Table, Text
from aftershock.bulletin.layout import Layout
from aftershock.charts import spacetime, spacetime_faults, spacetime_laws
from aftershock.charts.chart import Chart
from aftershock.data.overlay import Overlay

_MOST_PLACES = 12


def figure(name: str, pipeline: Pipeline, overlay: Overlay | None) -> Chart:
    atlas = Atlas(pipeline)
    makers: dict[str, Callable[[], Chart]] = {
        "forecast-map": lambda: spacetime.forecast(atlas, overlay, printed=True),
        "background-map": lambda: spacetime.background(atlas, overlay, printed=True),
        "section": lambda: spacetime_faults.section(atlas),
        "fault": lambda: spacetime_faults.on_fault(atlas),
        "productivity": lambda: spacetime_laws.productivity(atlas),
        "lag": lambda: spacetime_laws.lag(atlas),
        "distance": lambda: spacetime_laws.distance(atlas),
    }
    return makers[name]()


def _forecasts(pipeline: Pipeline, layout: Layout) -> bool:
    return "forecast-map" in layout.figures or (
        "section" in layout.figures and Atlas(pipeline).fit().fit.history.layered
    )


def notices(pipeline: Pipeline, layout: Layout) -> tuple[Notice, ...]:
    return Atlas(pipeline).map_notices() if _forecasts(pipeline, layout) else Atlas(pipeline).fit_notices()


def account(pipeline: Pipeline, layout: Layout, overlay: Overlay | None) -> Iterator[Block]:
    atlas, settings = Atlas(pipeline), pipeline.settings
    step = atlas.fit()
    yield Heading(say("Where earthquakes may occur"))
    sentences = [say("{}.", line) for line in (tables.described(step), *tables.faults(step.survey, step.faults))]
    if _forecasts(pipeline, layout):
        outlook = atlas.outlook()
        sentences.append(outlook.scaling)
        if places := outlook.places(settings, overlay)[: len(settings.near) or _MOST_PLACES]:
            yield Table(tables.places(outlook, places, settings.within)[:-1])
    yield Text(joined(sentences), "small")
