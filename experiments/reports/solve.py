"""The report of one search, and the map that any report may show."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from experiments.comparisons import front_records
from experiments.formatting import figure, value_text
from experiments.inputs.instances import Inputs
from experiments.inputs.solution_reader import SOLUTION_FILE
from experiments.reports import solve_plots
from experiments.reports.html import Picture, Section, write_page
from experiments.reports.migration_tables import are_parts, migration_tables, read_migrations
from experiments.storage.parquet import CONVERGENCE_FILE, MIGRATIONS_FILE, read_metadata, read_table
from experiments.table import Table
from islands import Sample
from problems import Route, Solution, Stop
from problems.sheet import RELOAD, clock_text

_ROWS_SHOWN, _STOPS_SHOWN = 250, 2000


class SolveReport:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._metadata = read_metadata(folder / CONVERGENCE_FILE)

    def write(self, inputs: Inputs | None, pdf: bool = False) -> None:
        folder, solutions = self._folder, stored_solutions(self._folder)
        pictures = solution_pictures(folder, inputs, solutions, self._metadata["maximises"])
        rows = read_table(folder / CONVERGENCE_FILE, Sample._fields).to_pydict().values()
        path, measure = folder / MIGRATIONS_FILE, self._metadata["measure"]
        migrations = read_migrations(path) if path.exists() else []
        if samples := list(map(Sample, *rows)):  # An exact method has none.
            pictures["convergence"] = solve_plots.convergence(
                samples, measure, are_parts(migrations)
            )
            pictures["effort"] = solve_plots.against_effort(samples, measure)
        atlas = getattr(inputs.instances[0], "atlas", None) if inputs else None
        tables = list(solution_tables(solutions, clock=getattr(atlas, "clock", False)))
        if migrations:  # They go above the routes, which may fill many screens.
            place = next((n for n, t in enumerate(tables) if t.title.startswith("Routes")), 0)
            tables[place:place] = migration_tables(migrations, measure)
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


def solution_tables(solutions: Sequence[Solution], clock: bool = False) -> Iterator[Table]:
    """`clock` says that times are minutes after midnight."""
    if not solutions:
        return
    first, suffix = solutions[0], " of plan 1" if len(solutions) > 1 else ""
    violations = [{"cause": cause} for cause in getattr(first, "violations", [])]
    yield _first_rows("Violations", violations, len(violations))
    if isinstance(unserved := getattr(first, "unserved", None), list):
        yield _first_rows("Unserved stops", unserved, len(unserved))
    served = Counter(route.depot for route in first.routes)
    depots = (
        {"depot": depot.id, **depot.model_dump(exclude={"id"}), "routes": served[depot.id]}
        for depot in first.depots
    )
    yield _first_rows(f"Depots{suffix}", depots, len(first.depots), number="{:.8g}".format)
    routes = _route_records(first.routes, clock)
    yield _first_rows(f"Routes{suffix}", routes, len(first.routes), number=figure)
    yield Table.of("Front", front_records(solutions) if solutions[1:] else [], name="front")


def _first_rows(title: str, records: Iterable[dict[str, Any]], total: int, **more: Any) -> Table:
    """A table that is short enough for a page. It says what it leaves out of the `total` rows."""
    shown = list(islice(records, _ROWS_SHOWN))
    remark = f"The first {len(shown):,} of {total:,}. All are in {SOLUTION_FILE}."
    return Table.of(title, shown, remark=remark if len(shown) < total else "", **more)


def _route_records(routes: Sequence[Route], clock: bool) -> Iterator[dict[str, Any]]:
    """A record for each route, until they have listed `_STOPS_SHOWN` stops."""
    room = _STOPS_SHOWN
    for number, route in enumerate(routes, start=1):
        if room <= 0:
            return
        record = route.model_dump(exclude={"stops"})
        stops = _itinerary(route.stops[:_STOPS_SHOWN], record.pop("events", ()))
        if "vehicle" in record:
            record |= {name: clock_text(record[name]) for name in ("departure", "end") if clock}
            record["compartments"] = (
                "; ".join(value_text(each, figure) for each in record.get("compartments", ()))
                or None
            )
        if (more := len(route.stops) - _STOPS_SHOWN) > 0:
            stops += f" → {more:,} more, which are in {SOLUTION_FILE}"
        yield {"route": number, **record, "stops": stops}
        room -= len(route.stops)


def _itinerary(stops: Sequence[Stop], events: Sequence[dict[str, Any]]) -> str:
    """The stops, each with any list that the problem adds to it, and any breaks and reloads."""
    words = []
    for stop in stops:
        lists = [each for each in (stop.model_extra or {}).values() if isinstance(each, list)]
        words.append(stop.id + "".join(f" ({value_text(each)})" for each in lists))
    for event in reversed(events):
        if event["after"] <= len(stops):
            text = f"reload at {event['id']}" if event["action"] == RELOAD else event["action"]
            words.insert(event["after"], f"[{text}]")
    return " → ".join(words)
