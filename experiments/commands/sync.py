"""`skerry sync`: uploading a run that MLflow has missed."""

from pathlib import Path

from experiments.inputs.paths import PathLike
from experiments.storage.manifest import Manifest
from experiments.storage.run_directory import locked
from experiments.tracking.mlflow_store import MlflowStore, cause_of
from experiments.tracking.run_record import RunRecord
from experiments.tracking.upload import Uploader


class TrackingError(RuntimeError):
    """MLflow could not be reached, or refused."""


def sync(folder: PathLike, *, tracking_uri: str | None = None) -> str:
    """Upload a run to MLflow, and return its id there. What MLflow has already is not repeated.

    Without `tracking_uri`, it goes to the store that the run was given, or else to the default one.

    Raises:
        TrackingError: If MLflow fails.
    """
    with locked(folder := Path(folder)):
        manifest, record = Manifest.read(folder), RunRecord.read(folder)
        store = MlflowStore.of(tracking_uri or manifest.tracking_uri)
        if record.status == "RUNNING":  # Its process has died, or it would hold the lock.
            record.status = "KILLED"
        try:
            return Uploader(store, record.experiment).upload(record, folder)
        except Exception as error:
            raise TrackingError(
                f"MLflow at {store} failed ({cause_of(error)}). "
                "Try again when it is up, or name another with --tracking-uri."
            ) from error
