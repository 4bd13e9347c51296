"""Files as each release stored them. Never rewrite a sample: add a folder for the new version. All are simulated."""

import json
import shutil
from datetime import UTC, datetime
from pathlib import Path

import pytest

from aftershock.data.query import Query, stored_query
from aftershock.tui import theme
from aftershock.tui.session import Session


@pytest.fixture(autouse=True)
def version_1(private_home, tmp_path):
    shutil.copytree(Path(__file__).parent / "v1", tmp_path, dirs_exist_ok=True)


def test_saved_work_resumes(tmp_path):
    shutil.copytree("state", tmp_path / "xdg_state_home" / "aftershock")
    session = Session(["/srv/quake/quake.csv"], {}, {"at": "3"})
    work = session.work
    assert session.request.layout.agency == "Example Service"
    assert session.values["secondary"] == "2020-03-03T12:00:00Z"
    assert (work.page, work.panels, work.editing) == ("bulletin", {"forecast": "probability"}, True)
    assert work.drafts["bulletin"].values == {"remarks": "Half typed"}
    assert session.preferences.theme == "high-contrast"
    assert session.undo() == ["secondary"]


def test_a_record_replays_without_its_catalog(cli):
    Path("quake.csv").unlink()
    code, out, err = cli("bulletin", "--replay", "first.txt.record.json", "--format", "json", "-o", "-")
    assert code == 0, err
    bulletin = json.loads(out)
    assert (bulletin["serial"], bulletin["agency"], bulletin["remarks"]) == (1, "Example Service", "Simulated events.")
    assert (bulletin["mainshock"]["magnitude"], bulletin["issued_day"]) == (7.0, 3)


def test_numbering_goes_on_from_a_record(cli_json):
    cli_json("bulletin", "quake.csv", "--at", 5, "-o", "second.json")
    bulletin = json.loads(Path("second.json").read_text())
    assert bulletin["serial"] == 2
    assert bulletin["since_last"]


def test_an_agency_file_and_its_preset_apply(cli_json):
    forecast = cli_json("forecast", "quake.csv", "--agency-file", "agency.toml")
    assert {row["days"] for row in forecast["forecasts"]} == {1, 14}
    fit = cli_json("fit", "bayes", "quake.csv", "--agency-file", "agency.toml", "--usgs")
    assert "Example" in json.dumps(fit)


def test_a_theme_loads(tmp_path):
    folder = tmp_path / "xdg_config_home" / "aftershock" / "themes"
    folder.mkdir(parents=True)
    shutil.copy("theme.toml", folder / "own.toml")
    assert theme.load("own").style("warning").underline


def test_a_saved_fit_keeps_its_laws(cli_json):
    saved = json.loads(Path("fit.json").read_text())["parameters"]
    held = cli_json("fit", "spacetime", "quake.csv", "--saved-fit", "fit.json")["parameters"]
    for name in ("alpha", "c", "p", "q", "gamma"):
        assert held[name]["value"] == pytest.approx(saved[name])


def test_a_table_of_maxima_needs_no_option(cli_json):
    (station,) = cli_json("amplitude", "maxima.csv")["stations"]
    assert station["id"] == "SY.EXER..BHZ"
    assert station["forecasts"]


def test_a_fetched_file_keeps_its_query(cli_json):
    start = datetime(2020, 3, 1, tzinfo=UTC)
    assert stored_query("fetched.txt") == Query(start=start, center=(35, 139), radius_km=80, min_magnitude=2.5)
    assert cli_json("catalog", "fetched.txt")["events"] == 1


def test_an_agency_file_names_its_saved_fit_from_its_own_folder(cli_json):
    Path("office").mkdir()
    shutil.move("fit.json", "office")
    Path("office/agency.toml").write_text('saved-fit = "fit.json"')
    saved = json.loads(Path("office/fit.json").read_text())["parameters"]
    held = cli_json("fit", "spacetime", "quake.csv", "--agency-file", "office/agency.toml")["parameters"]
    assert held["p"]["value"] == pytest.approx(saved["p"])
