"""Turning a run file into a job, for `run`, `resume` and `replay`."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from experiments.commands.grid import configure_grid
from experiments.commands.solve import configure_solve
from experiments.commands.tune import configure_study
from experiments.inputs.instances import Inputs
from experiments.runtime.job import Job
from experiments.storage.run_config import Command, RunConfig, open_run_config, parse_run_config

AnyJob = Job[Any, Any, Any]

_CONFIGURE: dict[Command, Callable[[Inputs, Mapping[str, Any], Path], AnyJob]] = {
    "solve": configure_solve,
    "tune": configure_study,
    "grid": configure_grid,
}


def configure(command: Command, inputs: Inputs, settings: Mapping[str, Any], home: Path) -> AnyJob:
    return _CONFIGURE[command](inputs, settings, home)


def load_job(path: Path, quick: bool = False) -> tuple[RunConfig, AnyJob]:
    """Read a run file, or the one in a run's folder, and check all that it asks for."""
    file = open_run_config(path)
    with file.locating_faults("quick" if quick else None):
        config, home = parse_run_config(file.data, quick), file.path.parent
        job = configure(config.command, config.read_inputs(home), config.settings, home)
        config.verify(job.inputs)
        return config, job
