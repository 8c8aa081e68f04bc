"""Recording a run in MLflow. If that fails, the run goes on and its folder stays complete."""

from __future__ import annotations

import json
import logging
import os
import re
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self
from urllib.parse import quote

from filelock import FileLock

from experiments.cases import Cases
from experiments.folder import results_root
from experiments.naming import run_name
from experiments.versions import software_versions
from experiments.wording import flattened
from problems import InputError

if TYPE_CHECKING:
    from mlflow import MlflowClient

STORE_FILE = "mlflow.db"
OFFLINE = {"MLFLOW_DISABLE_TELEMETRY": "true", "MLFLOW_MODEL_CATALOG_URI": ""}
"""Without these, MLflow contacts its makers."""

Curves = Mapping[str, Sequence[tuple[int, float]]]
Status = Literal["FINISHED", "KILLED", "FAILED"]

_URI = re.compile(r"https?://[^/\s]|sqlite:///.|(postgresql|mysql|mssql)(\+\w+)?://|databricks")
_POINTS_PER_CURVE = 100
_MOST_DATASETS = 100
_LONGEST_VALUE = 6000
_SHOW_AS_RUNS = {"mlflow.experimentKind": "custom_model_development"}
_DEFAULTS = {
    # MLflow would retry a dead server for four minutes.
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "2",
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "20",
    # It would also chatter, partly on standard output, which is for results.
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_LOGGING_LEVEL": "ERROR",
}


def import_mlflow() -> ModuleType:
    os.environ.update(_DEFAULTS | dict(os.environ) | OFFLINE)
    import mlflow

    logging.getLogger("alembic").setLevel(logging.WARNING)
    return mlflow


@dataclass(frozen=True)
class Destination:
    uri: str
    database: Path | None
    """The file, if the store is SQLite. Artifacts then go beside it."""

    @classmethod
    def of(cls, uri: str | None) -> Self:
        uri = uri or os.environ.get("MLFLOW_TRACKING_URI")
        if not uri:
            return cls.at(results_root() / STORE_FILE)
        if not _URI.match(uri):
            raise InputError(
                f'The tracking URI "{_without_secrets(uri)}" names no MLflow server or database. '
                "Give --tracking-uri or MLFLOW_TRACKING_URI as http://HOST:PORT or "
                "sqlite:///FILE, or use --no-tracking."
            )
        if uri.startswith("sqlite:///") and "?" not in uri:
            return cls(uri, Path(uri.removeprefix("sqlite:///")).absolute())
        return cls(uri, None)

    @classmethod
    def at(cls, database: Path) -> Self:
        database = database.absolute()
        return cls(f"sqlite:///{quote(database.as_posix(), safe='/: ')}", database)

    def __str__(self) -> str:
        return str(self.database or _without_secrets(self.uri))


class Child(NamedTuple):
    """One setting of a study or a grid."""

    name: str
    settings: Mapping[str, Any]
    metrics: Mapping[str, float]
    curves: Curves


class Tracker:
    """One MLflow run, which is ended on leaving the `with` block."""

    def __init__(self, destination: Destination | None, warn: Callable[[str], None]) -> None:
        self.run_id: str | None = None
        self.status: Status = "FINISHED"
        self._destination = destination
        self._warn = warn
        self._client: MlflowClient
        self._experiment: str
        self._cases: Cases
        self._tags: dict[str, str]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind:
            self.status = "KILLED" if issubclass(kind, KeyboardInterrupt) else "FAILED"
        if self.run_id:
            with self._tolerating_failure():
                self._client.set_terminated(self.run_id, self.status)

    def start(self, command: str, cases: Cases, settings: Mapping[str, Any], folder: Path) -> None:
        if not self._destination:
            return
        self._cases = cases
        self._tags = {
            "skerry.command": command,
            "skerry.folder": str(folder.absolute()),
            "skerry.version": software_versions()["skerry"],
        }
        with self._tolerating_failure():
            self._client, self._experiment = _connect(self._destination, cases.problem.name)
            self.run_id = self._create(run_name(command, cases, settings), self._tags)
            self._describe(self.run_id, settings)

    def log(
        self,
        *,
        parameters: Mapping[str, Any] | None = None,
        metrics: Mapping[str, float | None] | None = None,
        curves: Curves | None = None,
        files: Path | None = None,
        children: Iterable[Child] = (),
    ) -> None:
        if not self.run_id:
            return
        children = list(children)
        with self._tolerating_failure():
            self._send(self.run_id, parameters or {}, metrics or {}, curves or {})
            if files:
                self._client.log_artifacts(self.run_id, str(files))
            tags = self._tags | {"mlflow.parentRunId": self.run_id, "skerry.command": "setting"}
            for child in reversed(children):  # MLflow lists the newest first.
                run_id = self._create(child.name, tags)
                self._describe(run_id, child.settings)
                self._send(run_id, {}, child.metrics, child.curves)
                self._client.set_terminated(run_id)

    def _create(self, name: str, tags: Mapping[str, str]) -> str:
        run = self._client.create_run(self._experiment, run_name=name[:250], tags=dict(tags))
        return str(run.info.run_id)

    def _describe(self, run_id: str, settings: Mapping[str, Any]) -> None:
        from mlflow.entities import Dataset, DatasetInput, InputTag

        cases = self._cases
        named = {"problem": cases.problem.name, "instance": ", ".join(cases.names)}
        self._send(run_id, named | {"options": cases.options} | dict(settings), {}, {})
        inputs = [
            DatasetInput(
                Dataset(name[-500:], case.sha256[:16], "local", json.dumps({"uri": case.origin})),
                [InputTag("mlflow.data.context", "test" if case.tested else "instance")],
            )
            for name, case in zip(cases.names, cases.each, strict=True)
        ]
        self._client.log_inputs(run_id, inputs[:_MOST_DATASETS])

    def _send(
        self,
        run_id: str,
        parameters: Mapping[str, Any],
        metrics: Mapping[str, float | None],
        curves: Curves,
    ) -> None:
        from mlflow.entities import Metric, Param

        series: dict[str, Sequence[tuple[int, float]]] = {
            name: [(0, value)] for name, value in metrics.items() if value is not None
        }
        series |= {name: _thinned(curve) for name, curve in curves.items()}
        now = round(time.time() * 1000)
        self._client.log_batch(
            run_id,
            params=[Param(name, value[:_LONGEST_VALUE]) for name, value in flattened(parameters)],
            metrics=[
                Metric(name, value, now, step)
                for name, points in series.items()
                for step, value in points
            ],
        )

    @contextmanager
    def _tolerating_failure(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # Each kind of store has errors of its own.
            cause = _without_secrets(str(error).strip().partition("\n")[0])[:200]
            self._warn(
                f"MLflow at {self._destination} failed ({cause}). "
                "The run goes on, and its folder will hold all results."
            )
            self.status = "FAILED"


def _connect(destination: Destination, name: str) -> tuple[MlflowClient, str]:
    """Return a client, and the id of the experiment of that name."""
    mlflow = import_mlflow()
    if not destination.database:
        client = mlflow.MlflowClient(destination.uri)
        return client, _experiment(client, name, artifacts=None)
    home = destination.database.parent
    home.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{destination.database}.lock"):  # Two first runs would both create the tables.
        client = mlflow.MlflowClient(destination.uri)
        return client, _experiment(client, name, (home / "mlflow-artifacts" / name).as_uri())


def _experiment(client: MlflowClient, name: str, artifacts: str | None) -> str:
    from mlflow.exceptions import MlflowException

    name = os.environ.get("MLFLOW_EXPERIMENT_NAME") or name
    if not (experiment := client.get_experiment_by_name(name)):
        try:
            return client.create_experiment(name, artifacts, _SHOW_AS_RUNS)
        except MlflowException:  # Another run may just have created it.
            if not (experiment := client.get_experiment_by_name(name)):
                raise
    return str(experiment.experiment_id)


def _thinned(curve: Sequence[tuple[int, float]]) -> Sequence[tuple[int, float]]:
    """Evenly chosen points, the first and last among them."""
    if len(curve) <= _POINTS_PER_CURVE:
        return curve
    last = _POINTS_PER_CURVE - 1
    return [curve[point * (len(curve) - 1) // last] for point in range(_POINTS_PER_CURVE)]


def _without_secrets(text: str) -> str:
    return re.sub(r"[^/\s:]*:[^/\s]*@", "", text)
