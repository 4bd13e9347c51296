"""The Map screen."""

from aftershock.analysis.spacetime import exports, tables
from aftershock.analysis.spacetime.atlas import Atlas
from aftershock.analysis.tables import fitted_events
from aftershock.bulletin.figures import chosen_names, overlay_of
from aftershock.charts import spacetime, spacetime_faults, spacetime_laws
from aftershock.tui.screens import shared
from aftershock.tui.view import Context, Lines, Outcome, View

_LAWS = {"productivity": spacetime_laws.productivity, "lag": spacetime_laws.lag, "distance": spacetime_laws.distance}


def view(context: Context) -> View:
    atlas, overlay = Atlas(context.pipeline), overlay_of(context.request.layout)
    if context.panel == "epicentres":  # it needs no fit, and so shows a fault that has spoilt one
        faults = tables.faults(atlas.survey(), atlas.faults()) or ["No faults: every source is a point."]
        faults[2:] = [f"And {len(faults) - 2} more, which are listed with the fit."] if faults[3:] else faults[2:]
        doubts = (notice for fault in atlas.faults() for notice in fault.notices)
        return View(spacetime.epicentres(atlas, overlay, context.toggled), faults, context.pipeline.notices(doubts))
    step = atlas.fit()
    model = f"{step.name}: {fitted_events(step.n, step.survey.threshold)}"
    faults = tables.faults(step.survey, step.faults)
    if context.panel in ("forecast", "places"):
        outlook, settings = atlas.outlook(), context.request.settings
        if context.panel == "forecast":
            chart = spacetime.forecast(atlas, overlay, context.toggled)
            return View(chart, [outlook.scaling], atlas.map_notices())
        places = outlook.places(settings, overlay)
        lines = shared.table(context, tables.places(outlook, places, settings.within))
        advice = "To add places, press e and give Places as NAME=LAT,LON, or a map overlay with towns."
        lines += [] if places else ["", *shared.wrapped(context, advice)]
        return View(Lines(lines, frozenset([0])), [outlook.scaling], atlas.map_notices())
    notices = atlas.fit_notices()
    match context.panel:
        case "background":
            return View(spacetime.background(atlas, overlay), [f"The background is {step.background}."], notices)
        case "section":
            chart = spacetime_faults.section(atlas, context.toggled)
            if chart.shades:
                return View(chart, [atlas.outlook().scaling], atlas.map_notices())
            return View(chart, ["These are the events so far. The 3d model (m) forecasts depths."], notices)
        case "fault":
            chart = spacetime_faults.on_fault(atlas)
            flat = ["The 2d model cannot tell depths apart on a steep fault; 3d (m) can."] * (
                not step.fit.history.layered
            )
            return View(chart, [faults[spacetime_faults.shown_fault(atlas) or 0], *flat], notices)
        case "fit":
            lines = [
                *shared.wrapped(context, tables.described(step)),
                "",
                *shared.table(context, tables.parameters(step)),
            ]
            return View(Lines([*lines, "", *shared.wrapped(context, *tables.score(step), *faults)]), (), notices)
        case "comparison":
            fits, missing = atlas.comparison()
            lines = shared.table(context, tables.comparison(fits))
            lines += ["", *shared.wrapped(context, tables.COMPARISON_NOTE, *missing)]
            return View(Lines(lines, frozenset([0])), [model], notices)
    return View(_LAWS[context.panel](atlas), [model], notices)


def add_to_bulletin(context: Context, _: object) -> Outcome:
    """In the place of the epicentre map, on the page for officials."""
    names = [name for name in chosen_names(context.pipeline, context.request.layout) if name != "map"]
    if "forecast-map" in names:
        return Outcome("The bulletin already carries the forecast map.")
    return Outcome(
        "The bulletin now carries the forecast map. u undoes it.", {"figures": ",".join(["forecast-map", *names])}
    )


def export_map(context: Context, _: object) -> Outcome:
    atlas = Atlas(context.pipeline)
    contents = {"geojson": exports.geojson(atlas, overlay_of(context.request.layout))}
    contents |= {"csep.csv": exports.csep(atlas)} if context.pipeline.catalog.dated else {}
    return shared.save_new(context, "map", contents)


def export_families(context: Context, _: object) -> Outcome:
    return shared.save_new(context, "families", {"csv": exports.family_csv(Atlas(context.pipeline))})


def save_fit(context: Context, _: object) -> Outcome:
    return shared.save_new(context, "spacetime", {"fit.json": exports.saved(Atlas(context.pipeline))})
