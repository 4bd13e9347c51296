import tomllib

import pytest

from aftershock import Settings, calibrate, read_catalog
from regions import region, write_events
from support import write_catalog


def test_it_recovers_the_priors_that_made_the_sequences(tmp_path):
    truth = {"a": -2.9, "sigma0": 0.4, "b": 1.15, "b_sigma": 0.1, "p": 1.25, "p_sigma": 0.1, "c": 0.05}
    events = region(50, a=(-2.9, 0.4), b=(1.15, 0.1), p=(1.25, 0.1), c=0.05, mc=3.5, days=10)
    found = calibrate(read_catalog(write_events(tmp_path / "a.csv", events)), settings=Settings(mc=3.5))
    assert (found.sequences, found.warnings) == (50, ())
    for name, value in truth.items():
        estimate = found.parameters[name]
        assert abs(estimate.value - value) < 3 * estimate.error < abs(value), name


def test_the_other_commands_take_the_preset(cli, cli_json, tmp_path):
    past = write_events(tmp_path / "past.csv", region(8, a=(-1.6, 0.1), b=(1.0, 0), p=(1.3, 0), mc=4.2, days=10))
    code, out, err = cli("calibrate", past, "-o", "coast.toml", "--jobs", 1)
    assert code == 0 and "Empirical Bayes" in out and "only 8 sequences" in err
    preset = tomllib.loads((tmp_path / "coast.toml").read_text())
    assert (preset["version"], preset["name"]) == (1, "coast")

    lone, own = write_catalog("a.csv", [(0, 6.5)]), ("--regime", "coast.toml")
    assert cli_json("fit", "bayes", lone, *own)["details"]["prior"]["a"] == preset["a"]
    assert cli_json("fit", "omori", lone, *own, "--mode", "custom")["parameters"]["p"]["value"] == preset["p"]
    assert cli_json("fit", "etas", lone, *own)["parameters"]["p"]["value"] == pytest.approx(preset["p"], abs=0.02)
    usual, active = (
        cli_json("forecast", lone, "--at", 0, "--days", 1, "--magnitudes", 4.5, *options)["forecasts"][0]["median"]
        for options in ((), own)
    )
    assert active > 3 * usual


@pytest.mark.parametrize(
    ("options", "words"), [((), "3 sequences with"), (("-o", "a.txt"), "End it in .toml"), (("--days", 0), "--days")]
)
def test_bad_input_gets_one_message(cli, tmp_path, options, words):
    code, out, err = cli("calibrate", write_events(tmp_path / "a.csv", region(3)), *options)
    assert (code, out) == (1, "") and words in err and len(err.splitlines()) == 1
