from datetime import timedelta

import pytest

from aftershock.base.errors import AftershockError
from aftershock.data.load import read_catalog
from aftershock.data.options import Ambiguous
from data import made
from data.made import FILES, HEADER, QUAKES, csv, instant, read, said, save

TIMES = [instant(q.time) for q in QUAKES]
VERSIONS = "id,time,mag,updated,status\nus2,2024-01-02T00:00:00Z,3.0,2024-01-02T01:00:00Z,reviewed\n"


def merged(*contents, **options):
    return read_catalog(*(save(content, f"{number}.txt") for number, content in enumerate(contents)), **options)


def moved(events, **step):
    return [q._replace(time=q.time + timedelta(**step)) for q in events]


def numbered(events):
    return f"id,{HEADER}\n" + "".join(f"{number},{q.iso},{q.rest}\n" for number, q in enumerate(events))


def test_overlapping_files_of_different_formats():
    catalog = merged(csv(QUAKES[:8]), FILES["jma"], FILES["quakeml"])
    assert catalog.events["time"].to_list() == TIMES
    assert catalog.skipped == {"repeated event": 20}
    assert catalog.examples["repeated event"][0].startswith("0.txt, line 2: ")
    assert len(catalog.readings) == 3


@pytest.mark.parametrize("order", [1, -1])
def test_the_latest_revision_stays(order):
    rows = [
        "us1,2024-01-01T00:00:00Z,5.0,2024-01-01T01:00:00Z,automatic\n",
        "us1,2024-01-01T00:00:02Z,5.4,2024-01-01T01:00:00.5Z,reviewed\n",
    ]
    catalog = read(VERSIONS + "".join(rows[::order]))
    assert (catalog.events["magnitude"].to_list(), catalog.skipped) == ([5.4, 3.0], {"repeated event": 1})


def test_a_revision_in_the_first_file_outlasts_the_second():
    row = "us1,2024-01-01T00:00:00Z,{},2024-01-0{}T00:00:00Z,reviewed\n".format
    assert merged(VERSIONS + row(5.4, 5), VERSIONS + row(5.0, 2)).events["magnitude"].to_list() == [5.4, 3.0]


def test_repeats_inside_a_file_do_not_hide_those_between_files():
    assert len(merged(csv(QUAKES * 2), csv(moved(QUAKES, seconds=1) * 2))) == 12


def test_without_update_times_the_last_listed_stays():
    assert read("id,time,mag\na,2024-01-01T00:00:02Z,5\na,2024-01-01T00:00:00Z,4\n").events["magnitude"].to_list() == [
        4
    ]


def test_a_later_deletion_removes_the_event():
    row = "us1,2024-01-01T00:00:00Z,5.0,2024-01-0{}T00:00:00Z,{}\n".format
    catalog = merged(VERSIONS + row(5, "deleted"), VERSIONS + row(2, "automatic"))
    assert (len(catalog), catalog.skipped) == (1, {"deleted": 2, "repeated event": 1})


@pytest.mark.parametrize("name", ["0", "-1", "unassigned"])
def test_an_id_that_all_share_marks_no_repeat(name):
    assert (
        len(read("id,time,mag\n" + "".join(f"{name},2024-01-01T00:00:{second:02}Z,3\n" for second in range(12)))) == 12
    )


def test_row_numbers_mark_no_repeat_across_files():
    assert len(merged(numbered(QUAKES), numbered(moved(QUAKES, seconds=20)))) == 24


def test_rows_pasted_twice():
    assert read(csv(QUAKES * 2)).skipped == {"repeated event": 12}
    assert read("0.00165 4.4\n0.00165 4.4\n0.00189 4.2\n").skipped == {"repeated event": 1}
    assert read("days,mag\n0.01,4.4\n0.01,4.4\n").skipped == {}  # rounding, not repetition


def test_two_agencies_list_the_same_earthquakes():
    other = [q._replace(lat=q.lat + 0.05, mag=q.mag + 0.2) for q in moved(QUAKES[2:9], seconds=1.3)]
    catalog = merged(csv(), csv(other))
    assert catalog.events["time"].to_list() == TIMES[:2] + [instant(q.time) for q in other] + TIMES[9:]
    assert "7 events nearly matched" in said(catalog)


def test_close_aftershocks_in_complementary_files_all_stay():
    twin = moved(QUAKES[4:5], seconds=1)
    catalog = merged(csv(), csv(twin + moved(QUAKES, seconds=30)))
    assert (len(catalog), catalog.skipped) == (25, {})
    assert "all are kept" in said(catalog)


def test_a_neighbour_of_a_repeated_event_stays():
    assert len(merged(csv(QUAKES + moved(QUAKES[4:5], seconds=1)), csv())) == 13


def test_the_same_earthquakes_in_two_zones():
    local = csv(moved(QUAKES, hours=9)).replace("Z", "")
    with pytest.raises(Ambiguous, match=r"1\.txt.*9 hours apart.*--timezone"):
        merged(csv(), local)
    assert merged(csv(), local, timezone="JST").events["time"].to_list() == TIMES


def test_an_empty_file_among_others():
    catalog = merged(csv(), HEADER + "\n", made.quakeml(""), '{"features": []}')
    assert len(catalog) == 12
    assert "1.txt: the file holds no events" in said(catalog)


def test_columns_apply_to_the_file_that_needs_them():
    second = csv(QUAKES[6:]).replace("mag", "size")
    assert merged(csv(QUAKES[:6]), second, columns="mag=size").events["time"].to_list() == TIMES


def test_days_do_not_merge_with_dates():
    with pytest.raises(AftershockError, match="cannot be merged"):
        merged(csv(), "0 7.3\n")
