"""`skerry report`: a run's page, pictures and tables, from its Parquet files."""

import shutil
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from experiments.commands.batch import Analysis
from experiments.inputs.instances import Cases
from experiments.inputs.sources import PathLike
from experiments.storage.parquet import CONVERGENCE_FILE
from experiments.storage.run_config import open_run_file, parse_run_file
from experiments.storage.run_directory import CHECKPOINTS, locked, refuse_existing
from problems import InputError

if TYPE_CHECKING:
    from experiments.reports.grid import GridReport
    from experiments.reports.solve import SolveReport
    from experiments.reports.study import StudyReport


def report(
    folder: PathLike, *, margin: float | None = None, pdf: bool = False, out: PathLike | None = None
) -> Path:
    """Rebuild the report in a run's folder, and return the page's path.

    It needs the Parquet files alone. The map also needs `solution.json` and the instance.

    Args:
        folder: Of a solve, a study or a grid, finished or not.
        margin: Percent from the best within which a run counts as good; by default the run's.
        pdf: Whether to save each picture as a PDF too.
        out: A new folder to copy the results to and report on, as for a run that is under way.
    """
    if not (folder := Path(folder)).is_dir():
        raise InputError(f"{folder}: there is no such folder. Name a run's folder.")
    if margin is not None:
        margin = Analysis.parse({"margin": margin}).margin
    cases = None
    if (folder / "solution.json").exists():
        with suppress(InputError):
            content = parse_run_file(open_run_file(folder).data | {"start": None})
            if ":" not in content.problem:  # A report should not run code that a folder names.
                content.verify(found := content.cases(folder))
                cases = found
    if out is not None:
        refuse_existing(target := Path(out), "folder")
        # A copy of the finished files cannot change under the report, as a running study's can.
        shutil.copytree(folder, target, ignore=shutil.ignore_patterns(".*", CHECKPOINTS, "study.*"))
        folder = target
    with locked(folder):
        write_report(folder, cases=cases, margin=margin, pdf=pdf)
    return folder / "report.html"


def write_report(
    folder: Path, *, cases: Cases | None, margin: float | None = None, pdf: bool = False
) -> "SolveReport | StudyReport | GridReport":
    built: SolveReport | StudyReport | GridReport
    if (folder / CONVERGENCE_FILE).exists():
        from experiments.reports import solve

        built = solve.SolveReport(folder)
    else:  # These take a second to import.
        from experiments.reports import grid, study
        from experiments.storage.runs_reader import StoredRuns

        stored = StoredRuns(folder)
        kind = study.StudyReport if stored.about["command"] == "tune" else grid.GridReport
        built = kind(stored, stored.about["settings"]["margin"] if margin is None else margin)
    built.write(cases, pdf)
    return built
