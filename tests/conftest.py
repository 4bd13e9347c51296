import os
from pathlib import Path

import pytest

DATA = Path(os.environ.get("AFTERSHOCK_TEST_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))


@pytest.fixture(scope="session")
def data():
    """The folder of real catalogs, which the repository does not hold."""
    if not (DATA / "sequences").is_dir():
        pytest.skip(f"no real catalogs in {DATA}; set AFTERSHOCK_TEST_DATA")
    return DATA


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """No test sees the user's saved work, settings or terminal, or writes into the checkout."""
    for name in ("XDG_STATE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"):
        monkeypatch.setenv(name, str(tmp_path / name.lower()))
    for name in ("SSH_CONNECTION", "SSH_TTY", "NO_COLOR", "AFTERSHOCK_AGENCY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.chdir(tmp_path)
