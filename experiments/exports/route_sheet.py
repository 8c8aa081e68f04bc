"""A solution's route sheet as a table, and as xlsx."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from experiments.exports.workbook import ClockText, workbook_of
from experiments.formatting import value_text
from experiments.table import Table
from problems import Call, Sheet
from problems.sheet import BREAK, RELOAD, RETURN, START, clock_text

Record = dict[str, Any]

_MAX_MINUTES = 10**9
"""Roughly the longest time that a spreadsheet can hold. A closed road can take longer."""
_FIRST_COLUMNS = (
    "route",
    "depot",
    "order",
    "id",
    "action",
    "arrival",
    "departure",
    "earliest",
    "latest",
)
_VEHICLE_COLUMNS = ("vehicle", "vehicle_type")
_FIRST_WITH_VEHICLES = (
    "route",
    *_VEHICLE_COLUMNS,
    *_FIRST_COLUMNS[1:6],
    "service_start",
    *_FIRST_COLUMNS[6:],
    "distance",
)
_ALWAYS_WITH_VEHICLES = ("route", "vehicle", "id", "action", "arrival")


def call_table(sheet: Sheet) -> Table:
    """A row for each call of each route, and then for each unserved stop.

    The table has a header even if the solution has no stops.
    """
    table = Table.of("", _call_records(sheet))
    if sheet.vehicles is None:
        return table if table.rows else Table("", _FIRST_COLUMNS[:5], [])
    if set(_ALWAYS_WITH_VEHICLES) <= set(table.columns):
        return table
    first = (c for c in _FIRST_WITH_VEHICLES if c in (*_ALWAYS_WITH_VEHICLES, *table.columns))
    columns = list(dict.fromkeys([*first, *table.columns]))
    records = (dict(zip(table.columns, row, strict=True)) for row in table.rows)
    return Table("", columns, [list(map(record.get, columns)) for record in records])


def as_xlsx(sheet: Sheet, calls: Table) -> bytes:
    """`calls` is the sheet's `call_table`."""
    tables = {"calls": calls, "routes": Table.of("", route_records(sheet))}
    action = calls.columns.index("action")
    starts = {number for number, row in enumerate(calls.rows, start=1) if row[action] == START}
    return workbook_of({name: [t.columns, *t.rows] for name, t in tables.items()}, starts)


def route_records(sheet: Sheet) -> Iterator[Record]:
    """A record with the totals of each route."""
    for number, calls in enumerate(sheet.routes, start=1):
        first, last = calls[0], calls[-1]
        legs = [call.distance for call in calls if call.distance is not None]
        end = last.times.get("arrival" if last.action == RETURN else "departure")
        yield {
            **_route(sheet, number),
            "stops": sum(call.action not in (START, RETURN, BREAK, RELOAD) for call in calls),
            "reloads": sum(call.action == RELOAD for call in calls) or None,
            "distance": _rounded(math.fsum(legs)) if legs else None,
            **_times(sheet, {"start": first.times.get("departure"), "end": end}),
            "most_load": _cell(max((c.load for c in calls if c.load is not None), default=None)),
            "compartments": _cell(first.details.get("compartments")),
        }


def _route(sheet: Sheet, number: int) -> Record:
    """What names a route. `number` counts from 1."""
    vehicle = zip(
        _VEHICLE_COLUMNS, sheet.vehicles[number - 1] if sheet.vehicles else (), strict=False
    )
    return {"route": number, **dict(vehicle), "depot": sheet.routes[number - 1][0].id}


def _call_records(sheet: Sheet) -> Iterator[Record]:
    blank = dict.fromkeys(_FIRST_COLUMNS if sheet.vehicles is None else _FIRST_WITH_VEHICLES)
    for number, calls in enumerate(sheet.routes, start=1):
        route = blank | _route(sheet, number)
        yield from (_record(sheet, call, route | {"order": n}) for n, call in enumerate(calls))
    yield from (_record(sheet, call, blank) for call in sheet.unserved)


def _record(sheet: Sheet, call: Call, position: Record) -> Record:
    x, y = call.point or (None, None)
    record = {
        **position,
        "id": call.id,
        "action": call.action,
        **_times(sheet, call.times),
        "distance": None if call.distance is None else _rounded(call.distance),
        "quantity": _cell(call.quantity),
        **({} if "load" in call.details else {"load": _cell(call.load)}),
        **{name: _cell(value) for name, value in call.details.items()},
        **({"latitude": y, "longitude": x} if sheet.on_earth else {"x": x, "y": y}),
    }
    if not call.remarks:
        return record
    reserved = {*record, "products"}
    return record | {
        f"your {title}" if title.casefold() in reserved else title: text
        for title, text in call.remarks.items()
    }


def _times(sheet: Sheet, times: Mapping[str, float | None]) -> Record:
    shown = _clock if sheet.clock else _rounded
    return {name: shown(float(time)) for name, time in times.items() if time is not None}


def _clock(minutes: float) -> str:
    return ClockText(clock_text(minutes)) if minutes < _MAX_MINUTES else clock_text(minutes)


def _rounded(value: float) -> Any:
    """Round to three decimals, or to three significant digits if the value is small."""
    return _cell(round(value, 3) if abs(value) >= 0.1 else float(f"{value:.3g}"))


def _cell(value: Any) -> Any:
    """A value for a cell, without floating-point noise. A whole number becomes an integer."""
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 1e12:  # The usual case, which needs no rounding.
            return int(value)
        return int(plain) if (plain := float(f"{value:.12g}")).is_integer() else plain
    return value_text(value, "{:.12g}".format) if isinstance(value, Mapping | list) else value
