"""The folder that a run writes to. Nothing that is already there is ever replaced."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from experiments.sources import safe_name
from problems import InputError

RUN_FILE = "run.yaml"


def results_root() -> Path:
    """Where runs go unless told otherwise, and where the MLflow store is."""
    return Path(os.environ.get("SKERRY_RESULTS") or "results")


@contextmanager
def claimed_folder(out: Path | None, label: str) -> Iterator[Path]:
    """Reserve `out`, or a new folder in the results root. A run that leaves nothing frees it."""
    wanted = out or results_root() / "new"
    missing_parents = sum(not os.path.lexists(parent) for parent in wanted.parents)
    existed = out is not None and os.path.lexists(out)
    try:
        folder = _claim_given(out) if out else _claim_new(label)
    except OSError as error:
        raise InputError(
            f"{out or results_root()}: results cannot be written here ({error.strerror}). "
            "Name another folder with --out."
        ) from None
    try:
        yield folder
    except BaseException:
        with suppress(OSError):
            if [path.name for path in folder.iterdir()] == [RUN_FILE]:
                (folder / RUN_FILE).unlink()
                if not existed:
                    for made in [folder, *folder.parents[:missing_parents]]:
                        made.rmdir()
        raise


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a path to write to. Readers see the finished file or none."""
    path.parent.mkdir(exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with whole_file(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="backslashreplace", newline="\n")


def _claim_given(folder: Path) -> Path:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file. Name a new or empty folder with --out.")
    if (folder.exists() and any(folder.iterdir())) or not _claim(folder):
        raise InputError(
            f"{folder}: this folder is not empty, and Skerry does not overwrite results. "
            "Name a new or empty folder with --out."
        )
    return folder


def _claim_new(label: str) -> Path:
    safe_label = safe_name(label[:60])
    name = f"{datetime.now():%Y%m%d-%H%M%S}-{safe_label}"
    folders = (results_root() / (f"{name}-{n}" if n > 1 else name) for n in count(1))
    return next(folder for folder in folders if not folder.exists() and _claim(folder))


def _claim(folder: Path) -> bool:
    """Of two processes that want one folder, only one can create its run file."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        (folder / RUN_FILE).touch(exist_ok=False)
    except FileExistsError:
        return False
    return True
