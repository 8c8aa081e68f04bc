"""Writing files so that none is left half written, and none is overwritten by accident."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import IO

from problems import InputError


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """Yield a file to write to. Readers see all of it or none, even after a loss of power."""
    temporary = path.with_name(f".{path.name}.part")
    try:
        path.parent.mkdir(exist_ok=True)
        with temporary.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error
    finally:
        with suppress(OSError):
            temporary.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    write_pieces(path, [text])


def write_pieces(path: Path, pieces: Iterable[str]) -> None:
    """Write a long text without holding all of it in memory."""
    with whole_file(path) as file:
        file.writelines(piece.encode("utf-8", "backslashreplace") for piece in pieces)


def refuse_existing(path: Path, kind: str = "file") -> None:
    if os.path.lexists(path):
        raise InputError(f"{path}: this exists, and is left as it is. Name a new {kind}.")


def write_new(path: Path, content: bytes) -> None:
    refuse_existing(path)
    try:
        if not path.parent.exists():
            path.parent.mkdir(parents=True)
        with path.open("xb") as file:
            file.write(content)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Name another file.") from None


def set_aside(path: Path) -> Path:
    """Rename a damaged file, so that it is neither read nor lost."""
    names = (path.with_name(f".{path.name}.damaged-{number}") for number in count(1))
    return path.rename(next(name for name in names if not name.exists()))
