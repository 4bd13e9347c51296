"""The priors and the standard values that the settings choose."""

from pathlib import Path

from aftershock.analysis.settings import Settings
from aftershock.base.phrase import say
from aftershock.data.presets import read_preset
from aftershock.models.regimes import DEFAULT_REGIME, Regime, regime_named
from aftershock.models.standards import OMI, STANDARDS, Standard


def regime_of(settings: Settings) -> Regime:
    name = settings.regime or DEFAULT_REGIME
    if not name.lower().endswith(".toml"):
        return regime_named(name)
    preset = read_preset(Path(name).expanduser())
    return Regime(preset.name, preset.source, **preset.values)


def standard_of(settings: Settings) -> Standard:
    """The most particular choice wins: a standard mode, then the agency's own values, then a named regime."""
    if settings.mode in STANDARDS:
        return STANDARDS[settings.mode]
    if settings.standard:
        b, c, p = settings.standard
        return Standard(b, c, p, say("the agency's own"))
    if settings.regime:
        regime = regime_of(settings)
        return Standard(regime.b, regime.c, regime.p, regime.source)
    return OMI
