"""`skerry replay`: one row of a study or a grid again, as a solve with all its files."""

import math
from dataclasses import replace
from pathlib import Path

from experiments.commands.run import load, warn_of_versions
from experiments.commands.solve import prepare_solve, run_solve
from experiments.formatting import figures
from experiments.inputs.sources import PathLike
from experiments.results import SolveResult
from experiments.runtime.context import Venue
from islands import Archipelago
from problems.exact import EXACT
from tuning import Plan


def replay(
    folder: PathLike,
    row: int,
    *,
    out: PathLike | None = None,
    workers: int | None = None,
    address: str | None = None,
    tracking_uri: str | None = None,
    tracking: bool = True,
    progress: bool = True,
) -> SolveResult:
    """Repeat the run in a row of `runs`, counted from 0. The keywords are those of `solve`.

    A result that differs from the row's is pointed out.
    """
    from experiments.storage.runs_reader import StoredRuns, allowance_of

    venue = Venue.of(out, workers, address, tracking_uri, tracking, progress)
    stored = StoredRuns(Path(folder))
    values = stored.row(row)
    content, cases, work = load(Path(folder))
    warn_of_versions(folder, content, venue)
    design = work.design
    cases = cases.only(stored.names.index(values["instance"]))
    point = {name: values[name] for name in design.defaults} if isinstance(design, Plan) else {}
    search = design.search_for(values["trial"], point)
    settings = {
        "algorithm": EXACT,
        "parameters": search.parameters,
        "time_limit": search.time_limit,
    }
    if search.algorithm != EXACT:
        settings = search.model_dump() | {"seed": values["seed"]}
    solve = prepare_solve(cases, settings)
    if isinstance(solve, Archipelago) and search.time_limit and values["generations"]:
        solve = replace(solve, search=allowance_of(values).given_to(solve.search))

    result = run_solve(cases, solve, venue)
    recorded = {name: values[name] for name in cases.problem.objectives if values[name] is not None}
    found = result.best.objectives if result.solutions else {}
    if found.keys() == recorded.keys() and all(math.isclose(found[n], recorded[n]) for n in found):
        venue.display.say(f"This is the result in row {row:,}.")
    else:
        venue.display.warn(f"Row {row:,} has another result: {figures(recorded) or 'none'}.")
    return result
