"""The report of one search, and the map that any report may show."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from experiments.comparisons import front_records
from experiments.formatting import figure, value_text
from experiments.inputs.instances import Inputs
from experiments.inputs.solution_reader import SOLUTION_FILE
from experiments.reports import solve_plots
from experiments.reports.html import Picture, Section, write_page
from experiments.storage.parquet import CONVERGENCE_FILE, MIGRATIONS_FILE, read_metadata, read_table
from experiments.table import Table
from islands import Sample
from problems import Route, Solution


class SolveReport:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._metadata = read_metadata(folder / CONVERGENCE_FILE)

    def write(self, inputs: Inputs | None, pdf: bool = False) -> None:
        folder, solutions = self._folder, stored_solutions(self._folder)
        pictures = solution_pictures(folder, inputs, solutions, self._metadata["maximises"])
        rows = read_table(folder / CONVERGENCE_FILE, Sample._fields).to_pydict().values()
        if samples := list(map(Sample, *rows)):  # An exact method has none.
            pictures["convergence"] = solve_plots.convergence(samples, self._metadata["measure"])
        tables = list(_solution_tables(solutions))
        if (folder / MIGRATIONS_FILE).exists():
            outcomes = read_table(folder / MIGRATIONS_FILE, ["outcome"])["outcome"].to_pylist()
            tables.append(
                Table("Migrants", ["outcome", "migrants"], Counter(outcomes).most_common())
            )
        section = Section(pictures=pictures, tables=tables)
        write_page(folder, self._metadata, self._metadata["facts"], [section], pdf=pdf)


def stored_solutions(folder: Path) -> list[Solution]:
    """Empty if the file is missing or damaged, since a report does not need it."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        content = json.loads((folder / SOLUTION_FILE).read_bytes())
        return [Solution.model_validate(solution) for solution in content["solutions"]]
    return []


def solution_pictures(
    folder: Path, inputs: Inputs | None, solutions: Sequence[Solution], is_front: bool
) -> dict[str, Picture]:
    """Without the instance, a map that was drawn earlier is kept."""
    pictures: dict[str, Picture] = {}
    if inputs and solutions:
        pictures["routes"] = solve_plots.route_map(
            inputs.problem, inputs.instances[0], solutions[0]
        )
    elif (folder / "routes.png").is_file():
        pictures["routes"] = (folder / "routes.png").read_bytes()
    if is_front and solutions and solutions[0].feasible:
        pictures["front"] = solve_plots.front(solutions)
    return pictures


def _solution_tables(solutions: Sequence[Solution]) -> Iterator[Table]:
    if not solutions:
        return
    first, suffix = solutions[0], " of plan 1" if len(solutions) > 1 else ""
    yield Table.of("Violations", [{"cause": c} for c in getattr(first, "violations", [])])
    served = Counter(route.depot for route in first.routes)
    depots = [
        {"depot": depot.id, **depot.model_dump(exclude={"id"}), "routes": served[depot.id]}
        for depot in first.depots
    ]
    yield Table.of(f"Depots{suffix}", depots, number="{:.8g}".format)
    routes = [
        {"route": number, **route.model_dump(exclude={"stops"}), "stops": _itinerary(route)}
        for number, route in enumerate(first.routes, start=1)
    ]
    yield Table.of(f"Routes{suffix}", routes, number=figure)
    yield Table.of("Front", front_records(solutions) if solutions[1:] else [], name="front")


def _itinerary(route: Route) -> str:
    """The stops, each with any list that the problem adds to it, such as the products."""
    words = []
    for stop in route.stops:
        lists = [each for each in (stop.model_extra or {}).values() if isinstance(each, list)]
        words.append(stop.id + "".join(f" ({value_text(each)})" for each in lists))
    return " → ".join(words)
