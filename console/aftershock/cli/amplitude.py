"""`aftershock amplitude`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from aftershock.analysis.shaking.settings import ShakingSettings
from aftershock.base import options, text
from aftershock.base.errors import AftershockError
from aftershock.base.files import write_atomically
from aftershock.cli import common

if TYPE_CHECKING:
    from aftershock.analysis.shaking.outlook import Shaking, StationOutlook

_IN_FULL = 3  # with more stations than this, each has one line of forecast


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="WAVEFORM...")
@click.option("--mainshock", metavar="TIME", help="The mainshock's date and time. Default: as a table states it.")
@click.option(
    "--at",
    metavar="T",
    help="Issue time; nothing later is used. A date-time, or days after the mainshock. Default: the record's end.",
)
@common.settings(
    "timezone", record=ShakingSettings, flags={"shaking_secondary": ["--secondary"]}, without=["waveforms"]
)
@click.option("--hourly", is_flag=True, help="Show A, p and m refitted hour by hour.")
@click.option("--replay", is_flag=True, help="Show forecasts from earlier issue times against what followed.")
@click.option("-o", "--output", metavar="OUT.csv", help="Write the interval maxima; - is standard output.")
@common.json_option
def amplitude(
    files: tuple[str, ...],
    mainshock: str | None,
    at: str | None,
    hourly: bool,
    replay: bool,
    output: str | None,
    as_json: bool,
    **arguments: Any,
) -> None:
    """Forecast the strongest shaking from seismograms, with no catalog.

    A WAVEFORM is a miniSEED or SAC file, a table of interval maxima, or a folder of them.
    """
    from aftershock.analysis.shaking import api
    from aftershock.data.waveforms.load import expand
    from aftershock.data.waveforms.table import write_table

    run = common.Run.of((), arguments)
    try:
        settings = options.pick(ShakingSettings, common.given(arguments, ShakingSettings))
    except options.BadOption as error:
        raise options.BadOption(error.name.removeprefix("shaking_"), error.reason) from None
    if output and any(Path(output).resolve() == path.resolve() for path in expand(files)):
        raise AftershockError(f"{output}: this is one of the files being read. Choose another name for the output.")
    if output == "-" and as_json:
        raise AftershockError("The table and the JSON cannot both go to standard output. Give -o a file's name.")
    shaking = api.analyse(files, settings, mainshock, at, run.request.source.timezone)
    if output == "-":
        run.warn(shaking.general)
        click.echo(write_table(shaking.maxima), nl=False)
        return
    if output:  # before any refusal: a station's few intervals are still worth sending
        write_atomically(Path(output), write_table(shaking.maxima))
        run.print(f"Wrote the interval maxima to {output}", err=True)
    if not shaking.answered:
        run.warn(shaking.general)
        shaking.require_forecast()
    replay = replay or bool(settings.replay_at)
    run.warn(shaking.notices())
    if as_json:
        run.json(api.shaking_report(shaking, hourly, replay).to_dict())
    else:
        _show(run, shaking, hourly, replay)


def _show(run: common.Run, shaking: "Shaking", hourly: bool, replay: bool) -> None:
    from aftershock.analysis.shaking import tables

    run.print(*["EXERCISE: simulated data"] * shaking.exercise, tables.headline(shaking), tables.measure(shaking), "")
    run.table(tables.stations(shaking))
    if len(shaking.answered) > _IN_FULL and not (hourly or replay):
        run.print("")
        run.table(tables.across(shaking))
        run.print("Choose a --station to see all its windows.")
        shown = [station.headline for station in shaking.answered]
    else:
        for station in shaking.answered:
            _show_station(run, shaking, station, hourly, replay)
        shown = [row for station in shaking.answered for row in station.rows]
    if any(row and row.beyond_instrument for row in shown):
        run.print("", tables.BEYOND)


def _show_station(run: common.Run, shaking: "Shaking", station: "StationOutlook", hourly: bool, replay: bool) -> None:
    from aftershock.analysis.shaking import history, tables

    run.print("", *text.wrap(f"{station.id}: {tables.score(station)}", 80), tables.largest(station))
    if station.fitted.picks:
        run.table(tables.terms(shaking, station))
    run.table(tables.forecasts(shaking, station))
    if hourly:
        run.print("")
        run.table(tables.hourly(history.hour_by_hour(shaking, station)))
    if replay:
        found = history.replay(shaking, station)
        run.print("")
        run.table(tables.replays(found))
        run.warn(
            f"{station.id}: replay at hour {each.issue:.3g}: {each.refusal.text}" for each in found if each.refusal
        )
