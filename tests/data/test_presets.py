import pytest

from aftershock.base.errors import AftershockError
from aftershock.data.presets import read_preset
from aftershock.models.regimes import Regime

GOOD = "version = 1\na = -2.3\nsigma0 = 0.5\nb = 1\np = 1.05\nc = 0.02\n"


def read(tmp_path, content):
    path = tmp_path / "alps.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_preset(path)


def test_the_least_file_is_named_after_itself(tmp_path):
    preset = read(tmp_path, "\ufeff" + GOOD)
    assert (preset.name, preset.values) == ("alps", {"a": -2.3, "sigma0": 0.5, "b": 1.0, "p": 1.05, "c": 0.02})


def test_every_key_reaches_the_regime(tmp_path):
    extra = {"sigma1": 500, "mcat": 2.5, "f": 1, "g": 4.5, "h": 0.75, "b_sigma": 0.1, "p_sigma": 0.1, "log_c_sigma": 1}
    lines = "".join(f"{key} = {value}\n" for key, value in extra.items())
    preset = read(tmp_path, GOOD + lines + 'name = "Valais"\nsource = "our\\u001b study"\n')
    regime = Regime(preset.name, preset.source, **preset.values)
    assert (regime.name, regime.source) == ("Valais", "our? study")
    assert {key: getattr(regime, key) for key in extra} == extra


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "version = 1"),
        (GOOD.replace("version = 1", "version = 2"), "version = 1"),
        (GOOD.replace("version = 1", "version = true"), "version = 1"),
        (GOOD + "oops\n", "line 7"),
        (GOOD + "sigma = 1\n", "'sigma' is not a key"),
        (GOOD.replace("c = 0.02\n", ""), "no value for c"),
        (GOOD.replace("-2.3", "2.3"), "a cannot be used"),
        (GOOD.replace("-2.3", "nan"), "a cannot be used"),
        (GOOD.replace("1.05", '"1.05"'), "p cannot be used"),
        (GOOD.replace("b = 1", "b = true"), "b cannot be used"),
        (GOOD + "mcat = 3\n", "threshold is incomplete"),
        (GOOD + "name = 3\n", "name cannot be used"),
        (b"\xff\xfe\x00", "UTF-8"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(tmp_path, content, words):
    with pytest.raises(AftershockError, match=rf"alps\.toml.*{words}"):
        read(tmp_path, content)
