"""A solve's checkpoints. The last two are kept, in case the newer is damaged."""

from collections.abc import Callable
from pathlib import Path
from typing import IO, TypeVar

from experiments.storage.atomic import set_aside, whole_file
from experiments.storage.run_directory import CHECKPOINTS
from islands import State
from islands.checkpoint import NewerFormat, load_state, save_state
from problems import InputError

ContentT = TypeVar("ContentT")


def save_checkpoint(folder: Path, state: State) -> None:
    with whole_file(folder / CHECKPOINTS / f"search-{state.generation:016d}.npz") as file:
        save_state(state, file)
    for path in _checkpoints(folder)[2:]:
        path.unlink()


def latest_checkpoint(folder: Path, warn: Callable[[str], None]) -> State | None:
    states = (read_or_set_aside(path, load_state, warn) for path in _checkpoints(folder))
    return next(filter(None, states), None)


def drop_older_checkpoints(folder: Path) -> None:
    for path in _checkpoints(folder)[1:]:
        path.unlink()


def read_or_set_aside(
    path: Path, read: Callable[[IO[bytes]], ContentT], warn: Callable[[str], None]
) -> ContentT | None:
    """Read a checkpoint. If it is damaged, rename it, warn and return None."""
    try:
        with path.open("rb") as file:
            return read(file)
    except NewerFormat:
        raise InputError(f"{path}: a later Skerry wrote this. Upgrade Skerry.") from None
    except ValueError:
        aside = set_aside(path)
    warn(f"{path} is damaged, and is now {aside.name}. The work that it held is done again.")
    return None


def _checkpoints(folder: Path) -> list[Path]:
    """The newest first."""
    return sorted((folder / CHECKPOINTS).glob("search-*.npz"), reverse=True)
