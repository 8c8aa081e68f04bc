"""Refusing a table with a constraint that its problem lacks."""

from collections.abc import Collection

from problems.parsing.numbers import parse_number
from problems.parsing.units import LOAD, split_unit
from problems.routing.spreadsheets.columns import DELIVERY, PICKUP
from problems.routing.spreadsheets.record import DEGREES
from problems.routing.spreadsheets.stop_rows import StopRows
from problems.routing.spreadsheets.windows import WINDOW

_STOP_CONSTRAINTS = dict.fromkeys(WINDOW, "time windows") | {"request": "paired requests"}
_DEPOT_CONSTRAINTS = {
    "latest": "a depot's closing time",
    "capacity": "a depot's capacity",
    "vehicles": "a limit on a depot's vehicles",
}
_ALWAYS_READ = (
    "id",
    "x",
    "y",
    *DEGREES,
    "kind",
    "demand",
    "service",
    "earliest",
    "window",
    "matrix_id",
)


def refuse_unsupported(rows: StopRows, problem: str, extra_columns: Collection[str]) -> None:
    """Afterwards, the tables have only the columns that the problem reads. The rest are copied."""
    for table in rows.tables if "latest" not in extra_columns else ():
        stops = [record for record in table.records if record in rows.kinds]
        if "service" in table.likely and not all(record.cell("service") for record in stops):
            del table.columns["service"]
        ends = table.columns.keys() & WINDOW
        if len(ends) == 1 and ends <= table.likely and any(record.cell(*ends) for record in stops):
            del table.columns[min(ends)]  # A lone "due date" need not be a window.
    for records, constraints in (
        (rows.kinds, _STOP_CONSTRAINTS),
        (rows.depots, _DEPOT_CONSTRAINTS),
    ):
        present = {column for table in rows.tables for column in table.columns}
        for column in (
            each for each in constraints if each in present and each not in extra_columns
        ):
            if record := next((record for record in records if record.cell(column)), None):
                constraint, title = constraints[column], record.table.title(column)
                record.add_error(
                    f'{problem} cannot honour {constraint}, in the column "{title}"',
                    "Choose the problem vrp, or name the column in the option ignore_columns.",
                )
    if "request" not in extra_columns and {PICKUP, DELIVERY} <= set(rows.kinds.values()):
        what = f"{problem} cannot honour both pickups and deliveries"
        rows.tables[0].add_error(what, "Choose the problem pdptw or vrp, or keep one kind.")
    for record in rows.depots:
        cell = record.cell("demand")
        if cell and parse_number(split_unit(cell, LOAD)[0]) != 0:
            record.refuse("demand", "A depot has none: empty it, or use the column capacity.")
    for table in rows.tables:
        read = (*_ALWAYS_READ, *extra_columns)
        table.columns = {name: index for name, index in table.columns.items() if name in read}
