"""From a path to the bytes of the files that it holds: standard input, gzip and zip."""

import io
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from aftershock.base.errors import AftershockError, Notice
from aftershock.base.files import read_bytes
from aftershock.base.phrase import say
from aftershock.base.text import plain
from aftershock.data import limits
from aftershock.data.options import STANDARD_INPUT

_GZIP, _ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_SYSTEM_FILE = re.compile(r"(^|/)(__MACOSX/|\._|\.DS_Store$|Thumbs\.db$)|/$")
_DOCUMENT = re.compile(r"(?i)(^|/)(read_?me|licen[sc]e)[^/]*$|\.(md|pdf|docx?|png|jpe?g)$")
_BLOCK = 2**22


class _Stream(Protocol):
    def read(self, size: int, /) -> bytes: ...


@dataclass
class Unpacked:
    files: list[tuple[str, bytes]] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)


def unpack(path: str) -> Unpacked:
    name, content = _open(path)
    archive = _Archive(name, len(content))
    archive.add(name, content, 0)
    if not archive.found.files:
        raise AftershockError(f"{name}: the archive holds no catalog. Check that it is the right file.")
    return archive.found


def is_workbook(content: bytes) -> bool:
    return content.startswith(_ZIP) and b"xl/workbook.xml" in content[-(2**20) :]


def workbook_parts(name: str, content: bytes) -> Iterator[tuple[str, bytes]]:
    """The parts of a workbook, held to the same limits as any archive."""
    return _Archive(name, len(content)).members(name, content)


def _open(path: str) -> tuple[str, bytes]:
    if path == STANDARD_INPUT:
        name = "standard input"
        if sys.stdin is None or sys.stdin.isatty():
            raise AftershockError(f"{name}: nothing is piped in. Pipe a catalog to the command, or name a file.")
        return name, _drain(sys.stdin.buffer, limits.FILE_BYTES, "bytes", name)
    file = Path(path)
    name = plain(file.name)
    try:
        if file.is_fifo() or file.is_char_device():  # its size is unknown until it has been read
            with file.open("rb") as stream:
                return name, _drain(stream, limits.FILE_BYTES, "bytes", name)
        limits.enforce(file.stat().st_size, limits.FILE_BYTES, "bytes", name)
    except (OSError, ValueError):
        pass  # read_bytes words the failure
    return name, read_bytes(file)


def _drain(stream: _Stream, limit: int, what: str, name: str, spent: int = 0) -> bytes:
    content = io.BytesIO()
    while block := stream.read(_BLOCK):
        content.write(block)
        limits.enforce(spent + content.tell(), limit, what, name)
    return content.getvalue()


class _Archive:
    """Unpacks within one allowance, however the layers nest."""

    def __init__(self, name: str, size: int) -> None:
        self.name = name
        self.allowance = min(limits.UNPACKED_BYTES, max(limits.RATIO_FREE_BYTES, limits.PACKING_RATIO * size))
        self.spent = self.count = 0
        self.found = Unpacked()

    def add(self, name: str, content: bytes, depth: int) -> None:
        if not content.startswith((_GZIP, *_ZIP)) or is_workbook(content):
            self.found.files.append((name, content))
            return
        limits.enforce(depth + 1, limits.ARCHIVE_NESTING, "archives one inside another", self.name)
        if content.startswith(_GZIP):
            import gzip

            with _damage_reported(name), gzip.open(io.BytesIO(content)) as stream:
                inner = self._take(stream)
            self.add(name, inner, depth + 1)
            return
        for member, inner in self.members(name, content):
            if _SYSTEM_FILE.search(member):
                continue
            if _DOCUMENT.search(member):
                self.found.notices.append(
                    Notice(say("{}: {} is taken for a document and is not read.", name, plain(member)))
                )
            else:
                self.add(f"{name}/{plain(member)}", inner, depth + 1)

    def members(self, name: str, content: bytes) -> Iterator[tuple[str, bytes]]:
        import zipfile

        with _damage_reported(name), zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = sorted(archive.infolist(), key=lambda entry: entry.filename)
            self.count += len(entries)
            limits.enforce(self.count, limits.ARCHIVE_MEMBERS, "files in an archive", self.name)
            declared = self.spent + sum(entry.file_size for entry in entries)
            limits.enforce(declared, self.allowance, "unpacked bytes", self.name)
            for entry in entries:
                if entry.flag_bits & 1:
                    raise AftershockError(f"{name}: the archive has a password. Unpack it first.")
                with archive.open(entry) as stream:
                    yield entry.filename, self._take(stream)

    def _take(self, stream: _Stream) -> bytes:
        content = _drain(stream, self.allowance, "unpacked bytes", self.name, self.spent)
        self.spent += len(content)
        return content


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    try:
        yield
    except AftershockError:
        raise
    except Exception:  # each decompressor has its own errors, with no common base
        raise AftershockError(f"{name}: the archive is damaged or cut short. Download or copy it again.") from None
