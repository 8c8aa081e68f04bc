"""`skerry run`: a solve, a study or a grid, from a file."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from experiments.commands.batch import Work
from experiments.commands.dry_run import estimate_cost
from experiments.commands.grid import prepare_grid, run_grid
from experiments.commands.solve import prepare_solve, run_solve
from experiments.commands.tune import prepare_study, run_study
from experiments.inputs.instances import Cases
from experiments.inputs.sources import PathLike
from experiments.results import Estimate, GridResult, SolveResult, TuneResult
from experiments.runtime.context import Venue
from experiments.storage.manifest import as_json
from experiments.storage.run_config import Command, RunFile, open_run_file, parse_run_file
from experiments.storage.runs_writer import RUNS, parts_of
from experiments.versions import software_versions
from problems import InputError


def run(
    file: PathLike,
    *,
    quick: bool = False,
    dry_run: bool = False,
    out: PathLike | None = None,
    workers: int | None = None,
    address: str | None = None,
    tracking_uri: str | None = None,
    tracking: bool = True,
    progress: bool = True,
    storage: str | None = None,
) -> SolveResult | TuneResult | GridResult | Estimate:
    """Carry out a YAML file, or repeat the run in a folder. The keywords are those of `tune`.

    Paths in the file are relative to the file. With `quick`, its section of that name replaces
    the keys that it holds.
    """
    venue = Venue.of(out, workers, address, tracking_uri, tracking, progress)
    content, cases, work = load(Path(file), quick)
    warn_of_versions(file, content, venue)
    if dry_run:
        return estimate_cost(cases, work, venue)
    if content.command != "solve" and content.record.sha256:
        work = _with_allowances(
            work, Path(file) if Path(file).is_dir() else Path(file).parent, venue
        )
    return carry_out(content.command, cases, work, venue, storage)


def _with_allowances(work: Work[Any], folder: Path, venue: Venue) -> Work[Any]:
    """A timed study or grid is repeated by the generations in the rows beside its run file."""
    if not work.design.timed:
        return work
    from experiments.storage.runs_reader import StoredRuns

    stored = StoredRuns(folder) if parts_of(folder, RUNS) else None
    own = as_json(work.settings)
    if not stored or own != {name: stored.about["settings"].get(name) for name in own}:
        venue.display.warn("Its time limit keeps this from repeating exactly without its own runs.")
        return work
    venue.display.say("Each run gets the generations that its time limit allowed before.")
    return replace(work, design=replace(work.design, allowances=stored.allowances()))


def load(path: Path, quick: bool = False) -> tuple[RunFile, Cases, Any]:
    """Read a run file, and check all that it asks for."""
    file = open_run_file(path)
    with file.locating_faults("quick" if quick else None):
        content = parse_run_file(file.data, quick)
        cases = content.cases(home := file.path.parent)
        work = prepare(content.command, cases, content.settings, home)
        content.verify(cases)
        return content, cases, work


def prepare(command: Command, cases: Cases, settings: Mapping[str, Any], home: Path) -> Any:
    kinds = {"solve": prepare_solve, "tune": prepare_study, "grid": prepare_grid}
    return kinds[command](cases, settings, home)


def carry_out(
    command: Command, cases: Cases, work: Any, venue: Venue, storage: str | None
) -> SolveResult | TuneResult | GridResult:
    if command == "tune":
        return run_study(cases, work, venue, storage)
    if storage:
        raise InputError("This is no study, so there is nothing for the storage. Leave it out.")
    return (run_grid if command == "grid" else run_solve)(cases, work, venue)


def warn_of_versions(file: PathLike, content: RunFile, venue: Venue) -> None:
    installed = software_versions()
    for name in ("skerry", "numpy", "optuna"):
        if (recorded := content.record.versions.get(name, installed[name])) != installed[name]:
            venue.display.warn(
                f"{file} was written with {name} {recorded}, and this is {installed[name]}. "
                "The result may differ."
            )
