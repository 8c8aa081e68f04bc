"""Reading a solution from a table: Skerry's route sheet, or a planner's own list of stops."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from problems import Instance, Problem, Sheet, Solution
from problems.parsing.decoding import MAX_BYTES
from problems.routing.spreadsheets.cells import read_cells
from problems.routing.spreadsheets.errors import ErrorList
from problems.routing.spreadsheets.plans import (
    MAX_SOLUTION_ROWS,
    SOLUTION_COLUMNS,
    KnownIds,
    in_order,
)
from problems.routing.spreadsheets.table import InputTable, TableRecord
from problems.routing.spreadsheets.titles import key_of
from problems.sheet import RETURN, START, UNSERVED

__all__ = ["MAX_SOLUTION_ROWS", "SOLUTION_COLUMNS", "read_solution_table"]


def read_solution_table(path: Path, problem: Problem[Any], instance: Instance) -> Solution:
    """Read the routes. The checker reports violated constraints and unknown ids later."""
    if (own := problem.read_solution_table(instance, path)) is not None:
        return own
    errors, known = ErrorList(), problem.sheet(instance, Solution(depots=[], routes=[]))
    cells = read_cells(path, max_bytes=MAX_BYTES)
    table = InputTable(cells, SOLUTION_COLUMNS, errors, max_rows=MAX_SOLUTION_ROWS)
    table.require("route", "id")
    errors.raise_any()
    rows: dict[str, list[TableRecord]] = defaultdict(list)
    for record in table.records:
        if key_of(record.cell("action")) != UNSERVED:
            rows[record.text("route")].append(record)
    reader = _RouteReader(known, [*table.cells("id"), *table.cells("depot")])
    routes = [reader.route(name, records) for name, records in rows.items() if name]
    errors.raise_any()
    return Solution.model_validate({"depots": list(reader.depots.values()), "routes": routes})


class _RouteReader:
    """Builds routes and their depots. `known` is the instance's route sheet without any route."""

    def __init__(self, known: Sheet, written: list[str]) -> None:
        self.depots: dict[str, dict[str, Any]] = {}
        self._known = known
        self._stops = {call.id for call in known.unserved}
        self._ids = self._stops | set(known.depots)
        self._id = KnownIds(self._ids, written if known.depots else ()).read

    def route(self, name: str, records: list[TableRecord]) -> dict[str, Any]:
        depot_rows = dict.fromkeys(filter(self._is_depot, records))
        visits = [record for record in records if record not in depot_rows]
        if "order" in records[0].table.columns:
            visits = in_order(visits)
        stated = [self._id(record, "depot") for record in records if record.cell("depot")]
        depots = list(dict.fromkeys([*stated, *(self._id(record, "id") for record in depot_rows)]))
        depots = depots or list(self._known.depots if len(self._known.depots) == 1 else [])
        if len(depots) != 1:
            what = f'the route "{name}" has {"more than one" if depots else "no"} depot'
            records[0].add_error(what, "Name one, in a column depot or as the route's first row.")
            return {}
        depot = self.depots.setdefault(depots[0], {"id": depots[0]})
        for record in () if self._known.depots else depot_rows:
            self._set_coordinates(depot, record)
        return {"depot": depots[0], "stops": [self._stop(record) for record in visits]}

    def _is_depot(self, record: TableRecord) -> bool:
        if record.cell("action"):
            return key_of(record.cell("action")) in (START, RETURN)
        name = self._id(record, "id")
        is_new_depot = (
            not self._known.depots
            and bool(self._stops)
            and self._coordinate_columns(record) is not None
        )
        return name not in self._stops and (name in self._ids or is_new_depot)

    def _coordinate_columns(self, record: TableRecord) -> tuple[str, str] | None:
        axes = ("longitude", "latitude") if self._known.on_earth else ("x", "y")
        return axes if all(map(record.cell, axes)) else None

    def _set_coordinates(self, depot: dict[str, Any], record: TableRecord) -> None:
        for key, axis in zip("xy", self._coordinate_columns(record) or (), strict=False):
            if abs(depot.setdefault(key, value := record.number(axis)) - value) > 0:
                record.add_error(
                    f'depot "{depot["id"]}" is elsewhere in another row', "Correct one."
                )

    def _stop(self, record: TableRecord) -> dict[str, Any]:
        stop: dict[str, Any] = {"id": self._id(record, "id")}
        if cell := record.cell("products").removeprefix("'"):
            stop["products"] = [name.strip() for name in re.split("[,;]", cell)]
        return stop
