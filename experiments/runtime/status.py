"""The wording of progress, for searches, studies and grids."""

from experiments.formatting import figure, score_text, value_text
from experiments.runtime.progress import Status
from islands import Elite, Progress
from tuning import Plan, StudyProgress

_ISLANDS_SHOWN = 8


def search_status(progress: Progress) -> Status:
    details = [
        f"island {number}  {_best_so_far(elite)}"
        for number, elite in enumerate(progress.elites[:_ISLANDS_SHOWN])
    ]
    if len(progress.elites) > _ISLANDS_SHOWN:
        details.append(f"and {len(progress.elites) - _ISLANDS_SHOWN} more")
    headline = f"generation {progress.generation:,}: {_best_so_far(progress.elite)}"
    return Status(headline, progress.seconds, progress.seconds_left, details)


def runs_status(progress: StudyProgress) -> Status:
    rate = progress.runs_per_second
    headline = f"run {progress.runs:,} of {progress.total_runs:,}"
    headline += f", {rate:,.0f} a second" if rate >= 100 else f", {rate:.3g} a second"
    return Status(headline, progress.seconds, progress.seconds_left)


def study_status(plan: Plan, progress: StudyProgress) -> Status:
    status = runs_status(progress)
    if progress.stage != "search":
        return status._replace(headline=f"{status.headline}: the best again, on fresh seeds")
    if best := progress.best:
        return status._replace(
            headline=f"{status.headline}: best mean {score_text(best.score, plan.relative)}",
            details=[f"{name}  {value_text(value)}" for name, value in best.parameters.items()],
        )
    return status


def _best_so_far(elite: Elite) -> str:
    if elite.best.violation:
        return f"nothing feasible yet, least violation {figure(elite.best.violation)}"
    if elite.hypervolume is None:
        return f"best {figure(elite.value)}"
    return f"front of {len(elite.members):,}, hypervolume {figure(elite.hypervolume)}"
