"""What the commands for studies and for grids share."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from pydantic import Field

from experiments.formatting import counted
from experiments.inputs.instances import Cases
from experiments.inputs.solution_reader import SOLUTION_FILE, write_solutions
from experiments.inputs.sources import safe_name
from experiments.runtime.progress import Display, Status
from experiments.storage.runs_writer import RUNS
from problems.validation import Validated
from tuning import GridPlan, Plan, StudyProgress, Tally
from tuning.execution.run_cache import RunCache

DesignT = TypeVar("DesignT", Plan, GridPlan)


class Analysis(Validated):
    margin: float = Field(3, ge=0, le=1e6)
    """Percent from the best within which a report counts a run as good."""

    def part(self, model: type[Validated]) -> dict[str, Any]:
        """Of a subclass: the values given for one of its other bases."""
        return self.model_dump(include=set(model.model_fields), exclude_unset=True)


@dataclass(frozen=True)
class Work(Generic[DesignT]):
    design: DesignT
    settings: dict[str, Any]
    """What repeats it."""


def recalled(folder: Path, design: Plan | GridPlan, display: Display) -> RunCache | None:
    """The runs that the folder already has."""
    if not (folder / RUNS).exists():
        return None
    from experiments.storage.completed_runs import recall_runs

    recall = recall_runs(folder, design, display.warn)
    runs = sum(len(known.trial) for known in recall.stages.values())
    display.say(f"Going on from {counted(runs, 'stored run')}.")
    return recall


def status(progress: StudyProgress) -> Status:
    rate = progress.runs_per_second
    headline = f"run {progress.runs:,} of {progress.total_runs:,}"
    headline += f", {rate:,.0f} a second" if rate >= 100 else f", {rate:.3g} a second"
    return Status(headline, progress.seconds, progress.seconds_left)


def store_best_runs(folder: Path, cases: Cases, tally: Tally) -> None:
    """The best solution on each instance: in `solution.json`, or in `solutions` if several."""
    taken: set[str] = set()
    for number, run in sorted(tally.best_runs.items()):
        assert run.elite
        case, name = cases.only(number), safe_name(cases.names[number])
        name += f"-{number}" if name.lower() in taken else ""
        taken.add(name.lower())
        path = folder / (SOLUTION_FILE if len(cases.each) == 1 else f"solutions/{name}.json")
        solutions = run.elite.checked_solutions(cases.problem, case.instances[0])
        effort = (
            (tally.offspring, tally.seconds)
            if len(cases.each) == 1
            else (run.offspring, run.seconds)
        )
        write_solutions(path, case, solutions, *effort, hypervolume=run.elite.hypervolume)


def warn_of_failures(display: Display, tally: Tally) -> None:
    if tally.failed_runs:
        display.warn(
            f"{counted(tally.failed_runs, 'run')} ended in an error, such as: {tally.error} "
            "They count as infeasible, and the column error has each message."
        )
