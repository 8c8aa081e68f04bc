"""Recording a run in MLflow. If that fails, the run goes on, and `sync` makes up for it later."""

import os
import shlex
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from experiments.inputs.instances import Cases
from experiments.inputs.sources import PathLike
from experiments.storage.manifest import Logbook
from experiments.storage.run_directory import locked
from experiments.tracking.mlflow_store import Destination, cause_of
from experiments.tracking.run_names import run_name
from experiments.tracking.run_record import CHOSEN, Child, Curves, Entry, Status
from experiments.tracking.upload import Uploader
from experiments.versions import software_versions
from problems import InputError


class TrackingError(RuntimeError):
    """MLflow could not be reached, or refused."""


class Tracker:
    """One MLflow run, which is marked as killed or failed if the `with` block raises."""

    def __init__(
        self, destination: Destination | None, logbook: Logbook, warn: Callable[[str], None]
    ) -> None:
        self.run_id: str | None = None
        self.status: Status = "FINISHED"
        self._destination, self._logbook, self._warn = destination, logbook, warn
        self._entry: Entry | None = None
        self._described: dict[str, Any] = {}
        self._uploader: Uploader | None = None
        self._warned = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind and self._entry and not self._entry.ended:
            self._entry.status = "KILLED" if issubclass(kind, KeyboardInterrupt) else "FAILED"
            with suppress(OSError):  # It may be the disk that has failed.
                self._entry.save(self._logbook.folder)
            self._upload(self._entry)

    def finish(self) -> None:
        """Send the metrics and the files."""
        assert self._entry
        self._entry.status = self.status
        self._entry.model_copy(update={"ended": (now := round(time.time() * 1000))}).save(
            self._logbook.folder
        )
        self._entry.ended = now
        self._upload(self._entry, self._logbook.folder)

    def start(self, command: str, cases: Cases, settings: Mapping[str, Any]) -> None:
        logbook = self._logbook
        self._entry = entry = Entry(
            key=logbook.key,
            experiment=os.environ.get("MLFLOW_EXPERIMENT_NAME") or cases.problem.name,
            name=run_name(command, cases, settings),
            tags={
                "skerry.command": command,
                "skerry.folder": str(logbook.folder.absolute()),
                "skerry.version": software_versions()["skerry"],
            },
            datasets=Entry.datasets_of(cases),
            extensions=logbook.extensions,
        )
        with suppress(InputError):
            earlier = Entry.read(logbook.folder)
            entry.experiment, entry.started = earlier.experiment, earlier.started
        named = {"problem": cases.problem.name, "instance": ", ".join(cases.names)}
        self._described = named | {"options": cases.shown_options}
        entry.add(self._described | dict(settings), {}, {})
        entry.save(logbook.folder)
        self._upload(entry)

    def log(
        self,
        *,
        parameters: Mapping[str, Any] | None = None,
        metrics: Mapping[str, float | None] | None = None,
        curves: Curves | None = None,
        children: Iterable[Child] = (),
    ) -> None:
        entry = self._entry
        assert entry
        entry.add(parameters or {}, metrics or {}, curves or {})
        for child in children:
            own = Entry(
                key=f"{entry.key} {child.name.removesuffix(CHOSEN)}",
                experiment=entry.experiment,
                name=child.name,
                tags=entry.tags | {"skerry.command": "setting"},
                datasets=entry.datasets,
                status="FINISHED",
            )
            # Each a millisecond older than the last, since MLflow lists the newest first.
            own.started = own.ended = (entry.children[-1] if entry.children else own).started - 1
            own.add(self._described | dict(child.settings), child.metrics, child.curves)
            entry.children.append(own)

    def _upload(self, entry: Entry, files: Path | None = None) -> None:
        if not self._destination:
            return
        later = f"skerry sync {shlex.quote(str(self._logbook.folder))}"
        try:
            self._uploader = self._uploader or Uploader(self._destination, entry.experiment)
            self.run_id = self._uploader.upload(entry, files)
        except Exception as error:  # Each kind of store has errors of its own.
            if self._warned:
                self._warn(f"MLflow has failed again. To upload the results later: {later}")
            else:
                self._warn(
                    f"MLflow at {self._destination} failed ({cause_of(error)}). The run goes on, "
                    f"and its folder will hold all results. To upload them later: {later}"
                )
            self._warned = True


def sync(folder: PathLike, *, tracking_uri: str | None = None) -> str:
    """Upload a run to MLflow, and return its id there. What MLflow has already is not repeated.

    Without `tracking_uri`, it goes where it was meant to go, or else to the usual store.

    Raises:
        TrackingError: If MLflow fails.
    """
    with locked(folder := Path(folder)):
        logbook, entry = Logbook.read(folder), Entry.read(folder)
        destination = Destination.of(tracking_uri or logbook.tracking_uri)
        if entry.status == "RUNNING":  # Yet nothing holds the lock.
            entry.status = "KILLED"
        try:
            return Uploader(destination, entry.experiment).upload(entry, folder)
        except Exception as error:
            raise TrackingError(
                f"MLflow at {destination} failed ({cause_of(error)}). "
                "Try again when it is up, or name another with --tracking-uri."
            ) from error
