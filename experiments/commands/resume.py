"""`skerry resume`: continue a run that was interrupted, or extend one that has finished."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from experiments.commands.configure import configure
from experiments.commands.extension import Budget, budget_flags, extended_settings
from experiments.commands.solve import IslandSolve
from experiments.inputs.paths import PathLike
from experiments.results import RunResult
from experiments.runtime.context import RunContext
from experiments.runtime.pipeline import execute
from experiments.storage.manifest import Manifest
from experiments.storage.run_config import parse_run_config
from experiments.storage.run_directory import locked
from experiments.versions import software_versions, version_notes
from problems import InputError


def resume(
    folder: PathLike,
    *,
    workers: int | None = None,
    address: str | None = None,
    tracking_uri: str | None = None,
    tracking: bool = True,
    progress: bool = True,
    storage: str | None = None,
    **budget: Any,
) -> RunResult | None:
    """Continue a run from its last checkpoint. The result is that of an uninterrupted run.

    Return None, and change nothing, if it has finished and is given no larger budget. The MLflow
    run stays the same. The other keywords are those of `tune`, and may differ from the first call.

    Args:
        folder: The run's folder.
        **budget: A new total: `generations` or `time_limit` for a solve, `trials` or `max_runs`
            for a study, `seeds` for a grid.

    Raises:
        problems.InputError: If an instance or a setting has changed, or the folder is in use.
    """
    given = Budget.parse(budget).model_dump(exclude_none=True)
    with locked(folder := Path(folder)):
        manifest = Manifest.read(folder)
        tracking = tracking and (manifest.tracked or bool(tracking_uri))
        uri = tracking_uri or manifest.tracking_uri
        context = RunContext.of(folder, workers, address, uri, tracking, progress)
        warn = context.display.warn

        config = parse_run_config(manifest.asked)
        job = configure(config.command, config.read_inputs(folder), config.settings, folder)
        manifest.refuse_changes(job.inputs)
        if not job.resumable and (given or not manifest.finished):
            raise InputError(
                f"{folder}: an exact method keeps no checkpoint. Start again with skerry run."
            )
        if changes := extended_settings(manifest, given, warn):
            manifest.extensions += 1
            job = configure(config.command, job.inputs, config.settings | changes, folder)
        elif manifest.finished:
            warn(f"{folder} has finished. To extend it, give a larger {budget_flags(job.command)}.")
            return None
        is_older = config.record.versions.get("skerry") != software_versions()["skerry"]
        if is_older and isinstance(job, IslandSolve):
            job.refuse_misread_checkpoint(folder)
        for note in version_notes(folder, config.record.versions):
            warn(note)
        result: RunResult = execute(job.with_storage(storage), replace(context, manifest=manifest))
        return result
