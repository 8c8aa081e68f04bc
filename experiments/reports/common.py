"""What the reports of studies and of grids share."""

from collections.abc import Sequence

import numpy as np

from experiments.formatting import counted, duration
from experiments.inputs.instances import Inputs
from experiments.reports.html import Section, write_page
from experiments.reports.solve import solution_pictures, stored_solutions
from experiments.storage.runs_reader import StoredRuns


def write_runs_page(
    stored: StoredRuns,
    inputs: Inputs | None,
    facts: Sequence[tuple[str, str]],
    sections: Sequence[Section | None],
    pdf: bool,
) -> None:
    folder, runs = stored.folder, len(stored.value)
    work = f"{counted(runs, 'run')}, {duration(stored.column('seconds').sum())} of one core's time"
    if infeasible := int(np.isnan(stored.value).sum()):
        work += f"; {infeasible:,} found nothing feasible"
    notes = []
    if not stored.metadata.get("finished"):
        notes.append("This has not finished. The figures are those of the runs stored so far.")
    if failed := int((stored.column("stopped_by", ["error"]) == 0).sum()):
        notes.append(f"{counted(failed, 'run')} ended in an error, and count as infeasible.")
    pictures = solution_pictures(folder, inputs, stored_solutions(folder), stored.maximises)
    best = Section("The best run", pictures=pictures) if pictures else None
    shown = [section for section in [*sections, best] if section]
    write_page(folder, stored.metadata, [*facts, ("Runs", work)], shown, notes, pdf)
