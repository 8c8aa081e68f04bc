"""The solutions of a study's or a grid's best runs, stored with each Parquet part for `resume`."""

from collections.abc import Iterable
from pathlib import Path
from typing import IO

from experiments.storage.atomic import whole_file
from experiments.storage.run_directory import CHECKPOINTS
from islands import Elite
from islands.checkpoint import ArrayStore
from tuning import Run

_STORED_FIELDS = (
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
    arrays = ArrayStore()
    entries = [
        {name: getattr(run, name) for name in _STORED_FIELDS}
        | {"elite": [list(map(arrays.put_individual, run.elite.members)), run.elite.hypervolume]}
        for run in runs
        if run.elite
    ]
    with whole_file(path) as file:
        arrays.save(file, {"runs": entries})


def load_best_runs(file: IO[bytes]) -> list[Run]:
    arrays, content = ArrayStore.load(file)
    runs = []
    for values in content["runs"]:
        members, hypervolume = values.pop("elite")
        elite = Elite(tuple(map(arrays.individual, members)), hypervolume)
        runs.append(Run(**values, point={}, objectives={}, elite=elite))
    return runs
