"""Everything that an operator can choose about an analysis. Quick to import: the console paints with it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TypeAlias

from aftershock.analysis.shaking.settings import ShakingSettings
from aftershock.analysis.spacetime.settings import SpaceSettings
from aftershock.base.errors import AftershockError
from aftershock.base.options import BadOption, number, one_of, option, parts, several, time, whole
from aftershock.base.text import plain, quoted

When: TypeAlias = str | float | datetime
MODELS = ("ensemble", "omori", "bayes", "negbin", "etas")
LAWS = ("gr", "truncated", "utsu")
MODES = ("free", "shared", "inland", "offshore", "all", "custom")

_magnitude = number(-5, 10)
_latitude, _longitude, _depth = number(-90, 90), number(-360, 360), number(-20, 7000)
_span = number(1 / 1440, 3660)


def _radius(text: str) -> float | str:
    return "all" if text.lower() == "all" else float(number(0.01, 20_000)(text))


def _magnitude_period(text: str) -> str | tuple[str, str]:
    return text.lower() if text.lower() in ("omori", "all") else parts("omori, all or FROM,TO", time, time)(text)


def _fixed(text: str) -> tuple[tuple[str, float], ...]:
    pairs = [pair.partition("=") for pair in text.split(",")]
    if not all(equals for _, equals, _ in pairs):
        raise AftershockError(f"{quoted(text)} is not of the form NAME=VALUE, as in p=1.")
    name_of, value_of = one_of("mu", "K", "c", "alpha", "p", "b"), number(0, 1e9)
    return tuple({name_of(name.strip()): value_of(value) for name, _, value in pairs}.items())


def _only_zone(values: Mapping[str, str], *others: str) -> bool:
    return not any(values[name] for name in others)


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Settings(SpaceSettings, ShakingSettings):
    """The command line's options, under the same names. A time is a date-time, or days after the mainshock."""

    at: When | None = option(
        None, "issue", "Issue time", "Nothing later is used for anything. A date-time, or days after the mainshock.",
        time, metavar="T", blank="an hour after the last event", important=True)
    mainshock: When | None = option(
        None, "select", "Mainshock", "Its time or id. The zone and every fit follow from it.",
        metavar="TIME|ID", blank="the largest event", usable=lambda values: values["regional"] != "yes",
        important=True)
    regional: bool = option(
        False, "select", "Regional", "No mainshock and no automatic zone: the file is one history.", important=True)
    radius: float | str | None = option(
        None, "select", "Radius, km", "The zone is a circle of this radius. 'all' takes every location.",
        _radius, metavar="KM|all", usable=lambda values: _only_zone(values, "box", "polygon"), important=True)
    center: Sequence[float] | None = option(
        None, "select", "Centre", "Latitude and longitude of the circle's centre.",
        parts("LAT,LON", _latitude, _longitude), metavar="LAT,LON", blank="the epicentre",
        usable=lambda values: _only_zone(values, "box", "polygon") and values["radius"] != "all", important=True)
    box: Sequence[float] | None = option(
        None, "select", "Box", "The zone is a box: south, north, west, east, in degrees.",
        parts("S,N,W,E", _latitude, _latitude, _longitude, _longitude, rising=True), metavar="S,N,W,E", blank="none",
        usable=lambda values: _only_zone(values, "radius", "center", "polygon"), important=True)
    polygon: str | None = option(
        None, "select", "Polygon file", "The zone is a polygon: GeoJSON, or 'latitude, longitude' on each line.",
        str, metavar="FILE", blank="none", usable=lambda values: _only_zone(values, "radius", "center", "box"),
        important=True)
    depth: Sequence[float] | None = option(
        None, "select", "Depths, km", "Keep events between these depths.",
        parts("MIN,MAX", _depth, _depth, rising=True), metavar="MIN,MAX", blank="any")
    since: When | None = option(
        None, "select", "Since", "Leave out earlier events.", time, metavar="T", blank="the first event")
    until: When | None = option(
        None, "select", "Until", "Leave out later events.", time, metavar="T", blank="the last event")
    min_magnitude: float | None = option(
        None, "select", "Least magnitude", "Leave out smaller events.", _magnitude, metavar="M", blank="any")
    max_magnitude: float | None = option(
        None, "select", "Most magnitude", "Leave out larger events. This biases any fit.",
        _magnitude, metavar="M", blank="any", important=True)
    types: Sequence[str] = option(
        (), "select", "Event types", "Keep these types of event, or 'all'.", several(lambda text: plain(text).lower()),
        metavar="TYPE,...", blank="all but blasts and the like")

    mc: float | None = option(
        None, "period", "Mc", "The smallest magnitude fitted. Setting it gives plain maximum likelihood: no priors.",
        _magnitude, metavar="M", important=True)
    start: When | None = option(
        None, "period", "Period start", "The start of the fitted period.", time, metavar="T", blank="the mainshock")
    end: When | None = option(
        None, "period", "Period end", "The end of the fitted period. The catalog must be complete up to it.",
        time, metavar="T", blank="the end of the data", important=True)

    magnitude_model: str = option(
        "gr", "magnitude", "Magnitude law", "A bounded law lowers the chance of large events in the Omori forecast.",
        choices=LAWS, important=True)
    upper: float | None = option(
        None, "magnitude", "Upper limit", "The upper limit of the truncated law.",
        _magnitude, metavar="M", blank="the mainshock")
    magnitude_period: str | Sequence[When] = option(
        "omori", "magnitude", "Data range", "The events whose magnitudes are fitted: omori (its period), all, or T,T.",
        _magnitude_period, metavar="omori|all|T,T")

    mode: str = option(
        "free", "omori", "Mode", "Fit K, c and p for each term; share c and p; or fit K alone with standard c and p.",
        choices=MODES, important=True)
    standard: Sequence[float] | None = option(
        None, "omori", "Own b, c, p", "Your agency's standard values, for the priors and for the custom mode.",
        parts("B,C,P", number(0.3, 2.5), number(1e-4, 10), number(0.3, 3)), metavar="B,C,P", blank="none",
        usable=lambda values: values["mode"] in ("free", "shared", "custom"))
    omori_mc: float | None = option(
        None, "omori", "Omori threshold", "A fixed threshold for the Omori fit alone, by plain maximum likelihood.",
        _magnitude, metavar="M", blank="the same as Mc", important=True)
    secondary: Sequence[When] = option(
        (), "omori", "Secondary events", "Times or ids of aftershocks that began sequences of their own, or 'auto'.",
        several(plain, most=60), metavar="TIME|auto", blank="none", repeatable=True)

    regime: str | None = option(
        None, "bayes", "Regime", "The priors: a tectonic regime, northern- or southern-california, japan, "
        "japan-inland, japan-offshore, or a .toml preset from 'calibrate'.", str,
        metavar="NAME|FILE", blank="ansr-shalcon")
    usgs: bool = option(
        False, "bayes", "Bayes as USGS", "Update productivity alone, above USGS's own threshold, as USGS does.")
    update: str = option(
        "count", "negbin", "Negbin from", "Update the negative binomial from the count so far, or from the largest.",
        choices=("count", "largest"))
    fix: Mapping[str, float] | Sequence[tuple[str, float]] = option(
        (), "etas", "Fixed values", "ETAS parameters to hold, such as p=1,mu=0. From mu, K, c, alpha, p and b.", _fixed,
        metavar="NAME=VALUE", blank="none", repeatable=True)

    residual_model: str = option(
        "omori", "residuals", "Model", "The model to check. A regional catalog has only ETAS.",
        choices=("omori", "etas"))
    xi_window: float = option(
        8.0, "residuals", "Window h", "The moving count's window, in expected events. Ogata uses 8 and 5.",
        number(1, 1e5), metavar="H")
    large: float | None = option(
        None, "residuals", "Followed by M", "Count the quiet spells that were followed by an event this large.",
        _magnitude, metavar="M", blank="the top 4% of events")
    lead: float | None = option(
        None, "residuals", "... within days", "The lead time of that count.", number(1e-3, 36_500), metavar="D",
        blank="a twentieth of the period, up to a year")

    model: str = option(
        "ensemble", "forecast", "Model", "The model whose forecast is published.", choices=MODELS, important=True)
    days: Sequence[float] = option(
        (1.0, 3.0, 7.0, 30.0, 365.0), "forecast", "Windows, days", "The table's windows, from the issue time.",
        several(_span, most=12, ordered=True), metavar="D,...")
    magnitudes: Sequence[float] = option(
        (3.0, 4.0, 5.0, 6.0, 7.0), "forecast", "Magnitudes", "The table's rows. The mainshock's is always added.",
        several(_magnitude, most=20, ordered=True), metavar="M,...")
    curve_magnitude: float = option(
        6.0, "forecast", "Chance of M", "The magnitude whose chance is drawn against time.", _magnitude, metavar="M")
    curve_days: float = option(
        3.0, "forecast", "... within days", "The window of that chance.", _span, metavar="D")
    level: float = option(
        10.0, "forecast", "... below %", "Find the date on which that chance falls below this percentage.",
        number(0.01, 99), metavar="PERCENT")
    count_magnitude: float = option(
        3.0, "forecast", "Daily count of M", "The magnitude whose daily count is drawn.", _magnitude, metavar="M")
    horizon: float = option(
        30.0, "forecast", "Curves for days", "How far ahead the curves run.", number(1, 3660), metavar="D")
    normal_rate: float | None = option(
        None, "forecast", "Normal M5s a year", "Events of M5 or more a year in the zone, in normal times.",
        number(1e-6, 1e4), metavar="N", blank="from the catalog, if long")
    seed: int = option(0, "forecast", "Seed", "The same seed gives the same numbers.", whole(0, 2**32 - 1), metavar="N")
    # fmt: on

    def __post_init__(self) -> None:
        super().__post_init__()
        zones = [name for name in ("radius", "center", "box", "polygon") if getattr(self, name) is not None]
        if len(zones) > 1 and (zones != ["radius", "center"] or self.radius == "all"):
            raise BadOption(zones[-1], f"the zone is already set by --{zones[0]}. Give a circle, a box or a polygon.")
        if self.regional and self.mainshock is not None:
            raise BadOption("regional", "a regional catalog has no mainshock. Clear --mainshock.")
        if self.regional and self.center is not None and self.radius is None:
            raise BadOption("center", "a regional catalog has no automatic radius. Give --radius.")
        if self.regional and self.center is None and isinstance(self.radius, float):
            raise BadOption("radius", "a regional catalog has no epicentre for the circle. Give --center.")
        if self.mode == "custom" and self.standard is None and self.regime is None:
            raise BadOption("standard", "the custom mode needs your own values. Give B,C,P, or a --regime.")
        least, most = self.min_magnitude, self.max_magnitude
        if least is not None and most is not None and least > most:
            raise BadOption("max_magnitude", "this is below --min-magnitude. Raise it.")
