"""The solutions of a study's or a grid's best runs, kept beside each part for a resume."""

from collections.abc import Iterable
from pathlib import Path
from typing import IO

from experiments.storage.atomic import whole_file
from experiments.storage.run_directory import CHECKPOINTS
from islands import Elite
from islands.checkpoint import ArrayStore
from tuning import Run

_KEPT = (
    "stage",
    "trial",
    "instance",
    "repeat",
    "seed",
    "value",
    "feasible",
    "offspring",
    "seconds",
)


def best_runs_path(folder: Path, part: Path) -> Path:
    return folder / CHECKPOINTS / f"{part.stem}.npz"


def save_best_runs(path: Path, runs: Iterable[Run]) -> None:
    shelf = ArrayStore()
    listed = [
        {name: getattr(run, name) for name in _KEPT}
        | {"elite": [list(map(shelf.put_individual, run.elite.members)), run.elite.hypervolume]}
        for run in runs
        if run.elite
    ]
    with whole_file(path) as file:
        shelf.save(file, {"runs": listed})


def load_best_runs(file: IO[bytes]) -> list[Run]:
    shelf, content = ArrayStore.load(file)
    runs = []
    for values in content["runs"]:
        members, hypervolume = values.pop("elite")
        elite = Elite(tuple(map(shelf.individual, members)), hypervolume)
        runs.append(Run(**values, point={}, objectives={}, elite=elite))
    return runs
