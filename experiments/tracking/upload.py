"""Bringing MLflow up to date with a run's record. Doing it again adds nothing twice."""

from __future__ import annotations

import json
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

from filelock import FileLock

from experiments.inputs.paths import safe_name
from experiments.results import CHOSEN
from experiments.storage.run_directory import CHECKPOINTS
from experiments.tracking.mlflow_store import MlflowStore, import_mlflow
from experiments.tracking.run_record import RunRecord

if TYPE_CHECKING:
    from mlflow import MlflowClient

_KEY, _COLOUR = "skerry.key", "mlflow.runColor"
_COLOURS = ("#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd", "#8c564b", "#e377c2", "#17becf")
_SHOW_AS_RUNS = {"mlflow.experimentKind": "custom_model_development"}


class Uploader:
    """A connection to one experiment. Errors from the store are left to the caller."""

    def __init__(self, store: MlflowStore, experiment: str) -> None:
        self._client, self._experiment = _connect(store, experiment)

    def upload(self, record: RunRecord, files: Path | None = None) -> str:
        """Return the run's id."""
        run_id = self._create_or_update(record, self._find(_KEY, record.key).get(record.key))
        if files:
            self._upload_files(run_id, files)
        if record.children:
            existing = self._find("mlflow.parentRunId", run_id)
            for child in record.children:
                child = child.model_copy(
                    update={"tags": child.tags | {"mlflow.parentRunId": run_id}}
                )
                self._close(child, self._create_or_update(child, existing.pop(child.key, None)))
            for run in existing.values():  # From before the run was extended.
                self._client.update_run(
                    run.info.run_id, name=run.info.run_name.removesuffix(CHOSEN)
                )
        self._close(record, run_id)
        return run_id

    def _find(self, tag: str, value: str) -> dict[str, Any]:
        runs = self._client.search_runs([self._experiment], f"tags.`{tag}` = '{value}'")
        return {run.data.tags[_KEY]: run for run in runs if _KEY in run.data.tags}

    def _create_or_update(self, record: RunRecord, run: Any) -> str:
        from mlflow.entities import Dataset, DatasetInput, InputTag, Metric, Param

        client, name = self._client, record.name[:250]
        if not run:
            run = client.create_run(
                self._experiment,
                record.started,
                record.tags | {_KEY: record.key, _COLOUR: self._next_colour()},
                name,
            )
        elif "mlflow.parentRunId" in record.tags and run.info.run_name != name:
            client.update_run(run.info.run_id, name=name)
        run_id, known = str(run.info.run_id), run.data.params

        # MLflow lets no parameter change, so an extended budget gets a new name.
        prefix = f"extension_{record.extensions}."
        renamed = {
            key if known.get(key, value) == value else prefix + key: value
            for key, value in record.parameters.items()
        }
        now, metrics = round(time.time() * 1000), []
        for key, points in record.curves.items():
            last = self._last_step(run, key)
            metrics += [Metric(key, value, now, step) for step, value in points if step > last]
        for key, value in record.metrics.items():
            if run.data.metrics.get(key) != value:  # A resumed run adds a later step.
                metrics.append(Metric(key, value, now, self._last_step(run, key) + 1))
        params = [Param(key, value) for key, value in renamed.items() if key not in known]
        client.log_batch(run_id, metrics, params)
        if not (run.inputs and run.inputs.dataset_inputs):
            inputs = [
                DatasetInput(
                    Dataset(each.name, each.digest, "local", json.dumps({"uri": each.source})),
                    [InputTag("mlflow.data.context", each.context)],
                )
                for each in record.datasets
            ]
            client.log_inputs(run_id, inputs)
        return run_id

    def _last_step(self, run: Any, key: str) -> int:
        if key not in run.data.metrics:
            return -1
        return int(max(each.step for each in self._client.get_metric_history(run.info.run_id, key)))

    def _next_colour(self) -> str:
        """MLflow derives its own colours from a run's id, and they are often too alike."""
        newest = self._client.search_runs([self._experiment], max_results=len(_COLOURS) - 1)
        taken = {run.data.tags.get(_COLOUR) for run in newest}
        return next(colour for colour in _COLOURS if colour not in taken)

    def _upload_files(self, run_id: str, folder: Path) -> None:
        paths = (path for path in sorted(folder.rglob("[!.]*")) if path.is_file())
        for path in paths:
            if (subfolder := path.parent.relative_to(folder)).parts[:1] != (CHECKPOINTS,):
                self._client.log_artifact(
                    run_id, str(path), subfolder.as_posix() if subfolder.parts else None
                )

    def _close(self, record: RunRecord, run_id: str) -> None:
        if record.status == "RUNNING":
            self._client.update_run(run_id, "RUNNING")
        else:
            self._client.set_terminated(run_id, record.status, record.ended)


def _connect(store: MlflowStore, name: str) -> tuple[MlflowClient, str]:
    """Return a client, and the id of the experiment of that name."""
    mlflow = import_mlflow()
    if not store.database:
        client = mlflow.MlflowClient(store.uri)
        return client, _experiment(client, name, artifacts=None)
    folder = store.database.parent
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{store.database}.lock"):  # Two first runs would both create the tables.
        client = mlflow.MlflowClient(store.uri)
        artifacts = folder / "mlflow-artifacts" / safe_name(name)
        return client, _experiment(client, name, artifacts.as_uri())


def _experiment(client: MlflowClient, name: str, artifacts: str | None) -> str:
    from mlflow.exceptions import MlflowException

    if not (experiment := client.get_experiment_by_name(name)):
        try:
            return client.create_experiment(name, artifacts, _SHOW_AS_RUNS)
        except MlflowException:  # Another run may just have created it.
            if not (experiment := client.get_experiment_by_name(name)):
                raise
    return str(experiment.experiment_id)
