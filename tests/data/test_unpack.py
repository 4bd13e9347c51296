"""Archives, standard input and the limits."""

import gzip
import io
import subprocess
import sys
import zipfile

import pytest

from aftershock.base.errors import AftershockError
from aftershock.data import limits
from aftershock.data.load import read_catalog
from data import made
from data.made import FILES, QUAKES, assert_same, csv, read, refusal, said, save

CLEAN = csv().encode()


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def test_gzip():
    assert_same(read(gzip.compress(CLEAN)))
    assert_same(read(gzip.compress(FILES["xlsx"])))


def test_zip_of_several_files():
    members = {"a/": "", "a/1.csv": csv(QUAKES[:5]), "2.gz": gzip.compress(csv(QUAKES[5:]).encode())}
    catalog = read(zipped(members | {"__MACOSX/._1.csv": "\0", "README.txt": "Hello"}))
    assert_same(catalog)
    assert catalog.sources == ("catalog.txt/2.gz", "catalog.txt/a/1.csv")
    assert "README.txt" in said(catalog)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(CLEAN))))
    catalog = read_catalog("-")
    assert_same(catalog)
    assert catalog.name == "standard input"


@pytest.mark.parametrize(
    ("path", "cause"), [("absent.csv", "no such file"), (".", "folder"), ("a\0b", "cannot be read")]
)
def test_paths_that_are_no_file(path, cause):
    with pytest.raises(AftershockError, match=cause):
        read_catalog(path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(CLEAN)[:-9], "cut short"),
        (zipped({"a.csv": CLEAN})[:-9], "cut short"),
        (zipped({}), "holds no catalog"),
        (zipped({"a.csv": CLEAN, "b.txt": "Hello"}), "catalog.txt/b.txt, line 1"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(CLEAN)))), "3 archives one inside another"),
        (gzip.compress(bytes(2**20)) * 200, "unpacked bytes"),
        (made.quakeml("<a>" * 100), "64 levels of nesting"),
        ('{"a":' * 100_000, "nested too deeply"),
        ("time,mag" + ",x" * 600 + "\n1,2" + ",3" * 600, "500 columns"),
        (made.workbook(events=[["time", "mag"], [None] * 16_000 + [1]]), "500 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_refusals(content, cause):
    assert cause in str(refusal(content))


def test_an_oversized_file_is_not_even_read(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(AftershockError, match="over the limit"):
        read_catalog("huge.csv")


@pytest.mark.parametrize(
    ("limit", "content"),
    [
        ("LINES", CLEAN),
        ("LINES", FILES["jma"]),
        ("CELLS", FILES["parquet"]),
        ("CELLS", FILES["xlsx"]),
        ("UNPACKED_BYTES", FILES["xlsx"]),
        ("UNPACKED_BYTES", FILES["parquet"]),
        ("ARCHIVE_MEMBERS", zipped({f"{number}.csv": CLEAN for number in range(6)})),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_each_limit_holds(monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 5)
    assert "over the limit of 5" in str(refusal(content))


def test_light_modules_and_a_clean_file_import_nothing_they_do_not_need():
    script = f"""
import sys
import aftershock.data.options, aftershock.data.query
assert "polars" not in sys.modules
from aftershock.data.load import read_catalog
read_catalog({save(CLEAN)!r})
assert not {{"httpx", "fastexcel", "charset_normalizer"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
