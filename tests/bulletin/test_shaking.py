"""The bulletin's page on shaking."""

import json
from pathlib import Path

import numpy as np
import pytest

from aftershock.base.clock import instant_of
from shaking_records import mseed, record, sac
from support import ORIGIN, pdf_pages

START = instant_of(ORIGIN)
SAMPLES = record(np.random.default_rng(0), 7)


@pytest.fixture
def bulletin(cli, catalog_file):
    Path("a.sac").write_bytes(sac(SAMPLES.clip(-2e4, 2e4), START, 10))
    Path("b.sac").write_bytes(sac(3 * SAMPLES, START, 10, name="TWO")[:-40_000])
    return lambda *arguments: cli("bulletin", catalog_file, "--at", "0.25", "--model", "bayes", *arguments)


def test_the_page_has_the_catalogs_times_and_is_remade_without_the_seismograms(bulletin, cli, cli_json):
    chosen = ["--band", "1,4", "--gain", "ONE=1e6,TWO=3e6", "--unit", "cm/s"]
    assert bulletin("a.sac", "--waveforms", "b.*", "-o", "out/", *chosen)[0] == 0
    alone = cli_json("amplitude", "a.sac", "b.sac", "--mainshock", ORIGIN.isoformat(), "--at", "0.25", *chosen)
    (pdf,), (kept,) = Path("out").glob("*.pdf"), Path("out").glob("*.record.json")
    assert json.loads(pdf.with_suffix(".json").read_text())["shaking"]["stations"] == alone["stations"]
    page = pdf_pages(pdf)[2]
    assert "Strongest shaking" in page and "XX.TWO..HHZ 24 hours" in page and "b.sac: the file is cut off" in page
    Path("a.sac").unlink()
    Path("b.sac").unlink()
    for format in ("pdf", "txt", "json"):
        assert cli("bulletin", "--replay", kept, "-o", f"again.{format}")[0] == 0
        assert Path(f"again.{format}").read_bytes() == pdf.with_suffix(f".{format}").read_bytes()


def test_other_seismograms_make_another_bulletin(bulletin):
    def serial(*files):
        return json.loads(bulletin(*files, "-o", "out/", "--format", "txt", "--json")[1])["serial"]

    assert [serial("a.sac"), serial("a.sac"), serial("b.sac")] == [1, 1, 2]


def test_unusable_seismograms_do_not_hold_up_the_bulletin(bulletin, cli):
    Path("old.sac").write_bytes(sac(SAMPLES[:9000], START - 10**12, 10))
    code, _, err = bulletin("old.sac", "-o", "a.txt")
    assert code == 0 and "no forecast of shaking. old.sac: the record runs from" in err
    assert "The seismograms could not be used" in Path("a.txt").read_text()
    assert cli("bulletin", "--replay", "a.txt.record.json")[1] == Path("a.txt").read_text()


def test_a_simulated_record_beside_a_real_catalog_says_so(bulletin):
    Path("made.mseed").write_bytes(mseed(SAMPLES, START, 10.0))
    assert "The seismograms are simulated" in bulletin("made.mseed", "-o", "-", "--format", "txt")[1]
