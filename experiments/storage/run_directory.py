"""The folder that a run writes to. One process uses it at a time, and nothing is overwritten."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from experiments.inputs.in_memory import INSTANCES
from experiments.inputs.paths import safe_name
from problems import InputError

RUN_FILE, JOURNAL_FILE = "run.yaml", "study.journal"
CHECKPOINTS = "checkpoint"
"""The folder, inside a run's folder, that holds what only `resume` and `sync` need."""


def results_root() -> Path:
    """Where runs go unless told otherwise, and where the MLflow store is."""
    return Path(os.environ.get("SKERRY_RESULTS") or "results")


@contextmanager
def claimed_folder(out: Path | None, label: str) -> Iterator[Path]:
    """Reserve and lock `out`, or a new folder in the results root.

    If the run fails before it has stored any result, what it created is removed again.
    """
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
        with locked(folder):
            yield folder
    except BaseException:
        with suppress(OSError):
            if not has_results(folder):
                for name in (CHECKPOINTS, INSTANCES):
                    shutil.rmtree(folder / name, ignore_errors=True)
                for name in (RUN_FILE, JOURNAL_FILE):
                    (folder / name).unlink(missing_ok=True)
                for created in [] if existed else [folder, *folder.parents[:missing_parents]]:
                    created.rmdir()
        raise


def has_results(folder: Path) -> bool:
    patterns = ("*.json", "*.parquet", "runs/*.parquet", f"{CHECKPOINTS}/*.npz")
    return any(any(folder.glob(pattern)) for pattern in patterns)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other processes out of a run's folder. The system frees the lock if this one dies."""
    with ExitStack() as stack:
        try:
            if (folder / CHECKPOINTS).is_dir():  # Without it, no run can be going on here.
                stack.enter_context(FileLock(folder / CHECKPOINTS / "lock", timeout=0))
        except Timeout:
            raise InputError(
                f"{folder}: another Skerry is at work in this folder. Wait for it, or stop it."
            ) from None
        yield


def _claim_given(folder: Path) -> Path:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file. Name a new or empty folder with --out.")
    if (folder.exists() and any(folder.iterdir())) or not _claim(folder):
        resume_hint = ", or go on with skerry resume" if (folder / CHECKPOINTS).is_dir() else ""
        raise InputError(
            f"{folder}: this folder is not empty, and Skerry does not overwrite results. "
            f"Name a new or empty folder with --out{resume_hint}."
        )
    return folder


def _claim_new(label: str) -> Path:
    name = f"{datetime.now():%Y%m%d-%H%M%S}-{safe_name(label[:60])}"
    folders = (results_root() / (f"{name}-{n}" if n > 1 else name) for n in count(1))
    return next(folder for folder in folders if not folder.exists() and _claim(folder))


def _claim(folder: Path) -> bool:
    """Of two processes that want one folder, only one can create its folder of checkpoints."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        (folder / CHECKPOINTS).mkdir()
    except FileExistsError:
        return False
    return True
