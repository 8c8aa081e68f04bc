"""The files that hold one plan for people and for other programs."""

from pathlib import Path
from typing import Any

from experiments.exports.geojson import as_geojson
from experiments.exports.route_sheet import as_csv, as_xlsx
from experiments.storage.atomic import whole_file, write_text
from problems import Instance, Problem, Solution

SHEET_FILE, WORKBOOK_FILE = "routes.csv", "routes.xlsx"
MAP_FILE, STANDARD_FILE = "routes.geojson", "solution.sol"


def write_exports(folder: Path, problem: Problem[Any], instance: Instance, plan: Solution) -> None:
    """An infeasible plan gets none, lest it be handed to a driver."""
    if not plan.feasible:
        return
    sheet = problem.sheet(instance, plan)
    write_text(folder / SHEET_FILE, as_csv(sheet))
    with whole_file(folder / WORKBOOK_FILE) as file:
        file.write(as_xlsx(sheet))
    if sheet.on_earth:
        write_text(folder / MAP_FILE, as_geojson(sheet))
    if (standard := problem.write_solution(instance, plan)) is not None:
        write_text(folder / STANDARD_FILE, standard)
    else:  # A run that was extended may have one of an earlier plan.
        (folder / STANDARD_FILE).unlink(missing_ok=True)
