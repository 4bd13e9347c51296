"""Aftershock forecasts from an earthquake catalog.

The names listed in `__all__` are the public API. Everything in the subpackages is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from aftershock.analysis.api import Analysis
    from aftershock.analysis.backtest.protocol import Protocol, Study
    from aftershock.analysis.backtest.run import backtest
    from aftershock.analysis.calibrate import calibrate
    from aftershock.analysis.settings import Settings
    from aftershock.analysis.shaking.api import forecast_shaking
    from aftershock.base.errors import AftershockError
    from aftershock.bulletin.series import write_bulletin
    from aftershock.data.load import read_catalog

__all__ = [
    "AftershockError",
    "Analysis",
    "Protocol",
    "Settings",
    "Study",
    "backtest",
    "calibrate",
    "forecast_shaking",
    "read_catalog",
    "write_bulletin",
]

_HOMES = {
    "AftershockError": "base.errors",
    "Analysis": "analysis.api",
    "Protocol": "analysis.backtest.protocol",
    "Settings": "analysis.settings",
    "forecast_shaking": "analysis.shaking.api",
    "Study": "analysis.backtest.protocol",
    "backtest": "analysis.backtest.run",
    "calibrate": "analysis.calibrate",
    "read_catalog": "data.load",
    "write_bulletin": "bulletin.series",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that the console can paint before NumPy and SciPy have loaded."""
    if name not in _HOMES:
        raise AttributeError(f"module 'aftershock' has no attribute {name!r}")
    return getattr(import_module(f"aftershock.{_HOMES[name]}"), name)
