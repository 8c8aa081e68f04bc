"""All that MLflow should know of a run. It is kept in the run's folder, and sent from there."""

import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple, Self

from pydantic import BaseModel, Field, field_validator

from experiments.formatting import flattened, printable
from experiments.inputs.instances import Inputs
from experiments.storage.atomic import write_text
from experiments.storage.run_directory import CHECKPOINTS
from experiments.versions import FORMAT, check_format
from problems import InputError

Curves = Mapping[str, Sequence[tuple[int, float]]]
RunStatus = Literal["RUNNING", "FINISHED", "KILLED", "FAILED"]


_POINTS_PER_CURVE = 100
_MOST_DATASETS = 100
_LONGEST_NAME, _LONGEST_VALUE = 250, 6000
"""The limits of MLflow's databases, in characters."""


class ChildRun(NamedTuple):
    """One setting of a study or a grid."""

    name: str
    settings: Mapping[str, Any]
    metrics: Mapping[str, float]
    curves: Curves


class Dataset(BaseModel):
    name: str
    digest: str
    source: str
    context: str


class RunRecord(BaseModel):
    format: int = FORMAT
    key: str
    """A tag by which the run is found again."""
    experiment: str
    name: str
    tags: dict[str, str]
    datasets: list[Dataset]
    started: int = Field(default_factory=lambda: round(time.time() * 1000))
    ended: int | None = None
    status: RunStatus = "RUNNING"
    extensions: int = 0
    parameters: dict[str, str] = {}
    metrics: dict[str, float] = {}
    curves: dict[str, list[tuple[int, float]]] = {}
    children: list["RunRecord"] = []

    @field_validator("name")
    @classmethod
    def _fit_on_a_line(cls, name: str) -> str:
        return " ".join(printable(name).split())[:_LONGEST_NAME]

    @staticmethod
    def datasets_of(inputs: Inputs) -> list[Dataset]:
        pairs = list(zip(inputs.names, inputs.loaded, strict=True))[:_MOST_DATASETS]
        return [
            Dataset(
                name=printable(name)[-500:],
                digest=each.sha256[:16],
                source=each.origin,
                context="test" if each.is_test else "instance",
            )
            for name, each in pairs
        ]

    def add(
        self,
        parameters: Mapping[str, Any],
        metrics: Mapping[str, float | None],
        curves: Curves,
    ) -> None:
        self.parameters |= {name: value[:_LONGEST_VALUE] for name, value in flattened(parameters)}
        self.metrics |= {n: float(v) for n, v in metrics.items() if v is not None}
        self.curves |= {name: _downsampled(curve) for name, curve in curves.items() if curve}

    def save(self, folder: Path) -> None:
        write_text(_path(folder), self.model_dump_json())

    @classmethod
    def read(cls, folder: Path) -> Self:
        try:
            record = cls.model_validate_json(_path(folder).read_bytes())
        except (OSError, ValueError):
            raise InputError(
                f"{_path(folder)}: this is missing or damaged, so there is nothing to upload. "
                "Name the folder of a run that has got under way."
            ) from None
        check_format(_path(folder), record.format)
        return record


def _path(folder: Path) -> Path:
    return folder / CHECKPOINTS / "mlflow.json"


def _downsampled(curve: Sequence[tuple[int, float]]) -> list[tuple[int, float]]:
    """Evenly spaced points, including the first and the last."""
    if len(curve) <= _POINTS_PER_CURVE:
        return list(curve)
    last = _POINTS_PER_CURVE - 1
    return [curve[point * (len(curve) - 1) // last] for point in range(_POINTS_PER_CURVE)]
