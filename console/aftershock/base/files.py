"""Reading and writing files, with failures put into words."""

import contextlib
import os
from pathlib import Path

from aftershock.base.errors import AftershockError


def bundled(folder: str) -> Path:
    """`themes` or `sample_data`: inside the package when installed, at the top of a checkout otherwise."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_bundled" / folder
    return installed if installed.is_dir() else package.parents[1] / folder


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise AftershockError(f"{path}: no such file. Check the name and the folder.") from None
    except IsADirectoryError:
        raise AftershockError(f"{path}: this is a folder. Name a file inside it.") from None
    except (OSError, ValueError) as error:
        raise AftershockError(f"{path}: cannot be read ({_cause(error)}). Check its permissions.") from None


def write_atomically(path: Path, content: bytes) -> None:
    """Write all of `content` or leave the path as it was."""
    try:
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            path.write_bytes(content)
        else:
            _replace(path.resolve(), content)
    except (OSError, ValueError) as error:
        raise AftershockError(
            f"{path}: cannot be written ({_cause(error)}). Choose a folder that exists, has room and is yours."
        ) from None


def _replace(path: Path, content: bytes) -> None:
    draft = path.with_name(f".aftershock-{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _cause(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()
