"""Describing what was understood of a table: each column's role and unit, and the totals."""

import math
from collections.abc import Iterator, Sequence

from problems.parsing.line_reader import show
from problems.parsing.times import split_window
from problems.parsing.units import TIME, Unit
from problems.population import Array
from problems.reading import ColumnUse, Reading
from problems.routing.spreadsheets.header import is_clock
from problems.routing.spreadsheets.record import DEGREES
from problems.routing.spreadsheets.table import InputTable
from problems.routing.spreadsheets.travel_data import unit_text


def column_uses(tables: Sequence[InputTable], in_minutes: bool) -> list[ColumnUse]:
    """The tables may be several views of one file. `in_minutes` is true of plain times."""
    uses: dict[tuple[str, str], ColumnUse] = {}
    for table in tables:
        roles = {table.title(column): column for column in reversed(table.columns)}
        for title in filter(None, table.titles):
            role, key = roles.get(title), (table.where, title)
            if key not in uses or (role and not uses[key].role):
                uses[key] = ColumnUse(*key, role, _unit_of(table, role, in_minutes) if role else "")
    return list(uses.values())


def benchmark_reading(stops: int, depots: int, loads: Array, capacity: float) -> Reading:
    """A benchmark file has no columns to explain."""
    totals = {"stops": f"{stops:,}", "depots": f"{depots:,}"}
    return Reading(totals=totals | dict(load_totals({"": float(loads.sum())}, None, capacity)))


def amount_text(amount: float, unit: Unit | None) -> str:
    return f"{show(round(amount, 9))} {unit.symbol if unit else ''}".rstrip()


def load_totals(
    loads: dict[str, float], unit: Unit | None, capacity: float | None
) -> Iterator[tuple[str, str]]:
    """`loads` has the total of each column, by its title."""
    for title, total in loads.items() if len(loads) > 1 else ():
        yield title, amount_text(total, unit)
    if math.isfinite(total := math.fsum(loads.values())) and loads:
        yield "total load", amount_text(total, unit)
        if capacity and math.isfinite(capacity):
            yield "vehicle capacity", amount_text(capacity, unit)
            yield "full vehicle loads", f"{total / capacity:,.2f}"


def _unit_of(table: InputTable, column: str, in_minutes: bool) -> str:
    if column in DEGREES:
        return "degrees"
    unit, target = table.units.get(column), table.targets.get(column)
    first = next(filter(None, table.cells(column)), "")
    meaning, first = table.meaning(column), first.partition(";")[0] if first[20:] else first
    if meaning.family == TIME and is_clock((split_window(first) or [first])[0]):
        return "hours and minutes" if meaning.content == "duration" else "clock time"
    if not target:
        return unit_text(unit, None)
    found = table.units_in_cells(column)
    if meaning.family == TIME and not unit and found <= {None}:
        return "min" if in_minutes else ""
    units = {each or unit or target for each in found} or {unit or target}
    if len(units) > 1:
        return f"{', '.join(each.symbol for each in sorted(units))}, converted to {target.symbol}"
    return unit_text(units.pop(), target)
