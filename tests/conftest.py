import json
import os
from pathlib import Path

import pytest

from aftershock.cli.main import main
from fdsn_server import serving
from support import sequence_rows, write_catalog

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
    for name in ("SSH_CONNECTION", "SSH_TTY", "NO_COLOR", "AFTERSHOCK_AGENCY", "AFTERSHOCK_OPERATOR"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def catalog_file(tmp_path):
    """An M7.0 with 20 days of aftershocks, and a secondary sequence from an M6.2 on day 5."""
    return write_catalog(tmp_path / "quake.csv", sequence_rows(secondary=[(5.0, 6.2, 15)]))


@pytest.fixture
def server(monkeypatch):
    """An FDSN event service on loopback."""
    with serving(monkeypatch) as running:
        yield running


@pytest.fixture
def cli(capsysbinary):
    """Run the command in this process. Gives the exit code, standard output and standard error."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        out, err = capsysbinary.readouterr()
        return code, out if out.startswith(b"%PDF") else out.decode(), err.decode()

    return run


@pytest.fixture
def cli_json(cli):
    def run(*arguments):
        code, out, err = cli(*arguments, "--json")
        assert code == 0, err
        return json.loads(out, parse_constant=pytest.fail)

    return run
