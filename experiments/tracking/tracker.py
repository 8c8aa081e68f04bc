"""Recording a run in MLflow. If that fails, the run continues, and `sync` can upload it later."""

import os
import shlex
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from experiments.inputs.instances import Inputs
from experiments.results import CHOSEN
from experiments.storage.manifest import Manifest
from experiments.tracking.mlflow_store import MlflowStore, cause_of
from experiments.tracking.run_names import run_name
from experiments.tracking.run_record import ChildRun, Curves, RunRecord, RunStatus
from experiments.tracking.upload import Uploader
from experiments.versions import software_versions
from problems import InputError


class Tracker:
    """One MLflow run, which is marked as killed or failed if the `with` block raises."""

    def __init__(
        self, store: MlflowStore | None, manifest: Manifest, warn: Callable[[str], None]
    ) -> None:
        self.run_id: str | None = None
        self.status: RunStatus = "FINISHED"
        self._store, self._manifest, self._warn = store, manifest, warn
        self._record: RunRecord | None = None
        self._common_parameters: dict[str, Any] = {}
        self._uploader: Uploader | None = None
        self._warned = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind and self._record and not self._record.ended:
            self._record.status = "KILLED" if issubclass(kind, KeyboardInterrupt) else "FAILED"
            with suppress(OSError):  # It may be the disk that has failed.
                self._record.save(self._manifest.folder)
            self._upload(self._record)

    def finish(self) -> None:
        """Send the metrics and the files."""
        assert self._record
        self._record.status = self.status
        now = round(time.time() * 1000)
        # Set `ended` only after saving, so that `__exit__` marks the run as failed if saving fails.
        self._record.model_copy(update={"ended": now}).save(self._manifest.folder)
        self._record.ended = now
        self._upload(self._record, self._manifest.folder)

    def start(self, command: str, inputs: Inputs, settings: Mapping[str, Any]) -> None:
        manifest = self._manifest
        self._record = record = RunRecord(
            key=manifest.key,
            experiment=os.environ.get("MLFLOW_EXPERIMENT_NAME") or inputs.problem.name,
            name=run_name(command, inputs, settings),
            tags={
                "skerry.command": command,
                "skerry.folder": str(manifest.folder.absolute()),
                "skerry.version": software_versions()["skerry"],
            },
            datasets=RunRecord.datasets_of(inputs),
            extensions=manifest.extensions,
        )
        with suppress(InputError):
            earlier = RunRecord.read(manifest.folder)
            record.experiment, record.started = earlier.experiment, earlier.started
        names = {"problem": inputs.problem.name, "instance": ", ".join(inputs.names)}
        self._common_parameters = names | {"options": inputs.shown_options}
        record.add(self._common_parameters | dict(settings), {}, {})
        record.save(manifest.folder)
        self._upload(record)

    def log(
        self,
        *,
        parameters: Mapping[str, Any] | None = None,
        metrics: Mapping[str, float | None] | None = None,
        curves: Curves | None = None,
        children: Iterable[ChildRun] = (),
    ) -> None:
        record = self._record
        assert record
        record.add(parameters or {}, metrics or {}, curves or {})
        for child in children:
            child_record = RunRecord(
                key=f"{record.key} {child.name.removesuffix(CHOSEN)}",
                experiment=record.experiment,
                name=child.name,
                tags=record.tags | {"skerry.command": "setting"},
                datasets=record.datasets,
                status="FINISHED",
            )
            # Each a millisecond older than the last, since MLflow lists the newest first.
            previous = record.children[-1] if record.children else child_record
            child_record.started = child_record.ended = previous.started - 1
            child_record.add(
                self._common_parameters | dict(child.settings), child.metrics, child.curves
            )
            record.children.append(child_record)

    def _upload(self, record: RunRecord, files: Path | None = None) -> None:
        if not self._store:
            return
        sync_command = f"skerry sync {shlex.quote(str(self._manifest.folder))}"
        try:
            self._uploader = self._uploader or Uploader(self._store, record.experiment)
            self.run_id = self._uploader.upload(record, files)
        except Exception as error:  # Each kind of store has errors of its own.
            if self._warned:
                self._warn(f"MLflow has failed again. To upload the results later: {sync_command}")
            else:
                self._warn(
                    f"MLflow at {self._store} failed ({cause_of(error)}). The run goes on, "
                    f"and its folder will hold all results. To upload them later: {sync_command}"
                )
            self._warned = True
