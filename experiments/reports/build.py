"""Choosing the report that fits a run's folder."""

from pathlib import Path
from typing import TYPE_CHECKING

from experiments.storage.parquet import CONVERGENCE_FILE

if TYPE_CHECKING:
    from experiments.reports.grid import GridReport
    from experiments.reports.solve import SolveReport
    from experiments.reports.study import StudyReport


def open_report(
    folder: Path, margin: float | None = None
) -> "SolveReport | StudyReport | GridReport":
    """Compute a run's statistics from its Parquet files. The report's `write` makes the page."""
    if (folder / CONVERGENCE_FILE).exists():
        from experiments.reports import solve

        return solve.SolveReport(folder)
    from experiments.reports import grid, study  # These take a second to import.
    from experiments.storage.runs_reader import StoredRuns

    stored = StoredRuns(folder)
    kind = study.StudyReport if stored.metadata["command"] == "tune" else grid.GridReport
    return kind(stored, stored.metadata["settings"]["margin"] if margin is None else margin)
