"""`skerry resume`: going on with a run that was interrupted, or that should go further."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import Field

from experiments.commands.run import carry_out, prepare, warn_of_versions
from experiments.inputs.sources import PathLike
from experiments.results import GridResult, SolveResult, TuneResult
from experiments.runtime.context import Venue
from experiments.storage.checkpoints import latest_checkpoint
from experiments.storage.manifest import Logbook
from experiments.storage.run_config import parse_run_file
from experiments.storage.run_directory import locked
from problems import InputError
from problems.exact import EXACT
from problems.validation import Validated

_BUDGETS = {
    "solve": ("generations", "time_limit"),
    "tune": ("trials", "max_runs"),
    "grid": ("seeds",),
}


class _Budget(Validated):
    generations: int | None = Field(None, ge=1)
    time_limit: float | None = Field(None, gt=0)
    trials: int | None = Field(None, ge=1)
    max_runs: int | None = Field(None, ge=1)
    seeds: int | None = Field(None, ge=1)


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
) -> SolveResult | TuneResult | GridResult | None:
    """Go on from a run's last checkpoint, to the result that it would have had undisturbed.

    Return None, and change nothing, if it has finished and is given no larger budget. It goes to
    the same MLflow run. The other keywords are those of `tune`, and need not be as they were.

    Args:
        folder: The run's.
        **budget: A new total: `generations` or `time_limit` for a solve, `trials` or `max_runs`
            for a study, `seeds` for a grid.

    Raises:
        problems.InputError: If an instance or a setting has changed, or the folder is in use.
    """
    given = _Budget.parse(budget).model_dump(exclude_none=True)
    with locked(folder := Path(folder)):
        logbook = Logbook.read(folder)
        tracking = tracking and (logbook.tracked or bool(tracking_uri))
        uri = tracking_uri or logbook.tracking_uri
        venue = replace(
            Venue.of(folder, workers, address, uri, tracking, progress), logbook=logbook
        )
        asked = logbook.asked
        content = parse_run_file({key: value for key, value in asked.items() if key != "record"})
        cases = content.cases(folder)
        prepare(content.command, cases, content.settings, folder)  # This finds any plug-ins.
        logbook.refuse_changes(cases)
        if asked.get("algorithm") == EXACT and (given or not logbook.finished):
            raise InputError(
                f"{folder}: an exact method keeps no checkpoint. Start again with skerry run."
            )
        if changes := _extension(logbook, given, venue):
            logbook.extensions += 1
        elif logbook.finished:
            flags = " or ".join(map(_flag, _BUDGETS[content.command]))
            venue.display.warn(f"{folder} has finished. To extend it, give a larger {flags}.")
            return None
        warn_of_versions(folder, parse_run_file(asked), venue)
        work = prepare(content.command, cases, content.settings | changes, folder)
        return carry_out(content.command, cases, work, venue, storage)


def _extension(logbook: Logbook, given: dict[str, Any], venue: Venue) -> dict[str, Any]:
    """The settings that a new budget changes; none if it is the budget that the run has."""
    asked, command = logbook.asked, logbook.asked["command"]
    for name, value in given.items():
        if name not in _BUDGETS[command]:
            flags = " or ".join(map(_flag, _BUDGETS[command]))
            raise InputError(f"{_flag(name)} would change the runs made so far. Give {flags}.")
        if isinstance(asked.get(name), list):
            raise InputError("This grid lists its seeds, so it cannot be extended. Run a new one.")
        if value < (asked.get(name) or 0):
            raise InputError(f"The run's {name} is already {asked[name]:,}. Give more, or none.")
    if all(asked.get(name) == value for name, value in given.items()):
        return {}
    # The new budget takes the place of the old one, whichever kind that was.
    changes = dict.fromkeys(_BUDGETS[command]) | given
    if command == "tune":
        if asked["sampler"] == "grid":
            raise InputError("More trials would need a finer grid. Run a new study.")
        if asked["max_runs"] and asked["max_runs"] != changes["max_runs"]:
            changes["earlier_max_runs"] = [*asked["earlier_max_runs"], asked["max_runs"]]
        elif not asked["max_runs"] and (changes["max_runs"] or 0) in range(1, _most_runs(asked)):
            raise InputError(
                f"Its trials may take {_most_runs(asked):,} runs. Give more, or --trials."
            )
    if command == "solve" and (state := latest_checkpoint(logbook.folder, venue.display.warn)):
        reached = {"generations": state.generation, "time_limit": state.seconds}
        for name, value in given.items():
            if value <= reached[name]:
                raise InputError(f"The run has reached {name} {reached[name]:,.6g}. Give more.")
        if asked["horizons"]:
            new = {state.generation: given["generations"]} if "time_limit" not in given else {}
            changes["horizons"] = state.horizons | new if new else {}
    return changes


def _most_runs(study: dict[str, Any]) -> int:
    return int(study["trials"] * study["repeats"] * len(study["instances"]))


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
