"""Writing one solution to files for people and for other programs."""

from pathlib import Path
from typing import Any

from experiments.exports.geojson import as_geojson
from experiments.exports.route_sheet import as_xlsx, call_table
from experiments.storage.atomic import whole_file, write_pieces, write_text
from problems import Instance, Problem, Solution

SHEET_FILE, WORKBOOK_FILE = "routes.csv", "routes.xlsx"
MAP_FILE, STANDARD_FILE = "routes.geojson", "solution.sol"


def write_exports(
    folder: Path, problem: Problem[Any], instance: Instance, solution: Solution
) -> None:
    """Write a solution in every format that applies to it.

    An infeasible solution gets no files, so that nobody gives its routes to a driver.
    """
    if not solution.feasible or hasattr(solution, "genes"):  # A fitness function has no routes.
        return
    sheet = problem.sheet(instance, solution)
    calls = call_table(sheet)
    write_text(folder / SHEET_FILE, calls.as_csv())
    with whole_file(folder / WORKBOOK_FILE) as file:
        file.write(as_xlsx(sheet, calls))
    if sheet.on_earth:
        write_pieces(folder / MAP_FILE, as_geojson(sheet, calls))
    if (standard := problem.write_solution(instance, solution)) is not None:
        write_text(folder / STANDARD_FILE, standard)
    else:  # An extended run may still have the file of an earlier solution.
        (folder / STANDARD_FILE).unlink(missing_ok=True)
    for name, text in problem.other_solution_files(instance, solution).items():
        write_text(folder / name, text)
