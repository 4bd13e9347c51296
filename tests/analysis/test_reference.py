"""Published and independently computed values, through the command line."""

import pytest

MIYAGI = ("--radius", "all", "--mc", 2.5, "--start", 0.01, "--end", 18.68)
CHUETSU = ("--radius", "all", "--mc", 3, "--start", 0, "--end", 30)
PICKS = ("--secondary", "2004-10-27T01:40:50.2Z", "--secondary", "2004-11-08T02:15:58.5Z")
OBSERVED = {  # M>=3 in the 3 days after days 0.1, 1 and 7
    "noto2024_jma.csv": (754, 284, 66),
    "ridgecrest2019_comcat.csv": (292, 102, 27),
    "chuetsu2004_jma_felt.csv": (163, 90, 10),
    "miyagi2003_days.csv": (113, 54, 8),
}


def agrees(fit, n, log_likelihood, tolerance=0.005, **values):
    assert fit["n"] == n
    assert fit["log_likelihood"] == pytest.approx(log_likelihood, abs=0.01)
    assert {name: each["value"] for name, each in fit["parameters"].items()} == pytest.approx(values, rel=tolerance)
    assert fit["aic"] == pytest.approx(2 * len(values) - 2 * log_likelihood, abs=0.02)


def test_miyagi_magnitudes(data, cli_json):
    def fit(model):
        return cli_json("fit", "magnitude", data / "sequences/miyagi2003_days.csv", *MIYAGI, "--model", model)

    agrees(fit("gr"), 536, -172.611, b=0.8555)
    assert fit("gr")["parameters"]["b"]["error"] == pytest.approx(0.0370, rel=0.005)
    agrees(fit("truncated"), 536, -172.273, b=0.8515)
    agrees(fit("utsu"), 536, -168.507, b=0.6169, gamma=5.490)


def test_miyagi_omori(data, cli_json):
    fit = cli_json("fit", "omori", data / "sequences/miyagi2003_days.csv", *MIYAGI)
    agrees(fit, 536, 1802.324, K=95.376, c=0.0596, p=0.97406)
    assert [each["error"] for each in fit["parameters"].values()] == pytest.approx([7.414, 0.02371, 0.04834], rel=0.005)


def test_miyagi_forecast(data, cli_json):
    result = cli_json(
        "forecast", data / "sequences/miyagi2003_days.csv", *MIYAGI, "--at", 18.68, "--days", 3, "--model", "omori"
    )
    rows = {row["magnitude"]: row for row in result["forecasts"]}
    assert [rows[3]["expected"], rows[5]["probability"], rows[6]["probability"]] == pytest.approx(
        [5.718, 0.1053, 0.0154], rel=0.005
    )


def test_chuetsu(data, cli_json):
    def fit(*options):
        return cli_json("fit", "omori", data / "sequences/chuetsu2004_jma_felt.csv", *CHUETSU, *options)

    agrees(fit(), 403, 1211.241, K=60.184, c=0.0373, p=0.9904)
    for picks in (PICKS, ("--secondary", "auto"), ("--secondary", "2004-10-27T10:40", "--secondary", "15.722")):
        agrees(fit(*picks, "--shared-cp"), 403, 1254.969, K=52.305, c=0.0422, p=1.1081, K1=4.887, K2=4.069)
    free = {
        "K": 56.47,
        "c": 0.048,
        "p": 1.082,
        "K1": 1.435,
        "c1": 0.0223,
        "p1": 1.497,
        "K2": 2.81,
        "c2": 0.0111,
        "p2": 1.085,
    }
    agrees(fit(*PICKS), 403, 1258.662, 0.03, **free)


@pytest.mark.parametrize("model", [(), ("--model", "omori")])
@pytest.mark.parametrize("name", OBSERVED)
def test_automatic_forecasts(data, cli_json, name, model):
    for at, observed in zip((0.1, 1, 7), OBSERVED[name], strict=True):
        result = cli_json("forecast", data / "sequences" / name, "--at", at, "--days", 3, *model)
        rows = {row["magnitude"]: row for row in result["forecasts"]}
        assert observed / 2.5 <= rows[3]["expected"] <= observed * 2.5
        assert 0.0003 <= rows[result["mainshock"]["magnitude"]]["probability"] <= 0.3


def test_the_ridgecrest_mainshock_is_the_m64_until_the_m71_comes(data, cli_json):
    path = data / "sequences/ridgecrest2019_comcat.csv"
    assert cli_json("forecast", path, "--at", "2019-07-05T17:00Z")["mainshock"]["magnitude"] == 6.4
    later = cli_json("forecast", path, "--mainshock", "2019-07-04T17:33", "--at", 3)
    assert "larger earthquake, M7.1" in later["warnings"][0]


def test_miyagi_placeholders_are_not_magnitudes(data, cli_json):
    report = cli_json("catalog", data / "sequences/miyagi2003_days.csv")
    assert (report["events"], report["skipped"]) == (1950, {"placeholder magnitude": 355})
