"""Doubtful and hostile files, in the console and in what it writes."""

from pathlib import Path

from pilot import console
from support import pdf_pages

DAY_OR_MONTH = "date,time,lat,lon,depth,mag\n" + "".join(
    f"0{day}/03/2024,10:0{day}:05,35.0,135.0,10,{7.5 - day}\n" for day in range(1, 5)
)
HOSTILE = "=1+1 [bold red]x[/] <b>y</b> \x1b[2J"


def test_an_ambiguous_file_is_asked_about_and_a_hasty_enter_settles_nothing(cli):
    Path("dates.csv").write_text(DAY_OR_MONTH)
    code, _, err = cli("catalog", "dates.csv")
    assert code == 1 and "--date-order" in err

    @console(["dates.csv"])
    async def _(operator):
        screen = await operator.press("n", "n", "n", "b", "enter", "enter")
        assert "01/03/2024,10:01:05" in screen and "day first" in screen and not list(Path().glob("*.pdf"))
        assert "M6.5 2024-03-01" in await operator.press("d", "enter")


def test_an_answer_does_not_carry_over_to_another_file():
    for name in ("one.csv", "two.csv"):
        Path(name).write_text(DAY_OR_MONTH)

    @console(["one.csv"], date_order="mdy")
    async def _(operator):
        assert "M6.5 2024-01-03" in await operator.press()
        assert "day first" in await operator.press("o", *"two.csv", "enter")


def test_skipped_records_are_shown_with_their_lines_and_the_zone_assumed(cli, cli_json):
    Path("gaps.csv").write_text("time,mag\n2024-01-01 10:00:01,6\n2024-01-01 11:00:02,\n2024-01-01 12:00:03,4\n")
    report = cli_json("catalog", "gaps.csv")
    assert report["skipped"] == {"no magnitude": 1} and "UTC (assumed)" in report["files"][0]
    assert "line 3: 2024-01-01 11:00:02," in report["examples"]["no magnitude"][0]

    printed = cli("catalog", "gaps.csv")[1]

    @console(["gaps.csv"])
    async def _(operator):
        for shown in (await operator.press("V"), printed):
            assert "line 3: 2024-01-01 11:00:02," in shown and "UTC (assumed)" in shown


def test_a_place_name_stays_text(cli):
    rows = "".join(f"2024-01-01T1{hour}:00:01Z,35,135,{6.5 - hour},{HOSTILE}\n" for hour in range(4))
    Path("places.csv").write_text("time,lat,lon,mag,place\n" + rows)
    shown = "=1+1 [bold red]x[/] <b>y</b>"
    exported = cli("catalog", "places.csv", "-o", "-")[1]
    assert f",'{shown}" in exported and "\x1b" not in exported
    assert cli("bulletin", "places.csv", "-o", "b.pdf")[0] == 0
    assert shown in " ".join(pdf_pages(Path("b.pdf"))[0].split())

    @console(["places.csv"], size=(120, 30))
    async def _(operator):
        screen = await operator.press("v", "v")
        assert shown in screen and "\x1b" not in screen


def test_the_export_format_follows_the_extension(cli, catalog_file, cli_json):
    whole = cli_json("catalog", catalog_file)
    for name, format in (("out.zmap", "ZMAP"), ("out.csep", "CSEP")):
        assert cli("catalog", catalog_file, "-o", name)[0] == 0
        again = cli_json("catalog", name)
        assert format in again["files"][0] and (again["events"], again["last"]) == (whole["events"], whole["last"])
