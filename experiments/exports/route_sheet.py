"""A solution's route sheet as CSV or xlsx."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import timedelta
from typing import Any

from experiments.exports.workbook import workbook_of
from experiments.formatting import value_text
from experiments.table import Table
from problems import Call, Sheet
from problems.sheet import RETURN, START, clock_text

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


def as_csv(sheet: Sheet) -> str:
    return _table(list(call_records(sheet))).as_csv()


def as_xlsx(sheet: Sheet) -> bytes:
    def time_cell(minutes: float) -> timedelta | str:
        fits = minutes < _MAX_MINUTES
        return timedelta(minutes=round(minutes)) if fits else clock_text(minutes)

    calls, routes = list(call_records(sheet, time_cell)), list(route_records(sheet, time_cell))
    tables = {"calls": _table(calls), "routes": Table.of("", routes)}
    starts = {number for number, call in enumerate(calls, start=1) if call["action"] == START}
    return workbook_of({name: [t.columns, *t.rows] for name, t in tables.items()}, starts)


def call_records(sheet: Sheet, clock: Callable[[float], Any] = clock_text) -> Iterator[Record]:
    """A record for each row of each route, and then for each unserved stop."""
    for number, calls in enumerate(sheet.routes, start=1):
        for order, call in enumerate(calls):
            yield _record(
                sheet, call, {"route": number, "depot": calls[0].id, "order": order}, clock
            )
    yield from (_record(sheet, call, {}, clock) for call in sheet.unserved)


def route_records(sheet: Sheet, clock: Callable[[float], Any] = clock_text) -> Iterator[Record]:
    """A record with the totals of each route."""
    for number, calls in enumerate(sheet.routes, start=1):
        first, last = calls[0], calls[-1]
        legs = [call.distance for call in calls if call.distance is not None]
        end = last.times.get("arrival" if last.action == RETURN else "departure")
        yield {
            "route": number,
            "depot": first.id,
            "stops": sum(call.action not in (START, RETURN) for call in calls),
            "distance": _rounded(math.fsum(legs)) if legs else None,
            **_times(sheet, {"start": first.times.get("departure"), "end": end}, clock),
            "most_load": _cell(max((c.load for c in calls if c.load is not None), default=None)),
            "compartments": _cell(first.details.get("compartments")),
        }


def _table(records: Sequence[Record]) -> Table:
    """The table has a header even if the solution has no stops."""
    table = Table.of("", [dict.fromkeys(_FIRST_COLUMNS) | record for record in records])
    return table if records else Table("", _FIRST_COLUMNS[:5], [])


def _record(sheet: Sheet, call: Call, position: Record, clock: Callable[[float], Any]) -> Record:
    x, y = call.point or (None, None)
    record = position | {
        "id": call.id,
        "action": call.action,
        **_times(sheet, call.times, clock),
        "distance": None if call.distance is None else _rounded(call.distance),
        "quantity": _cell(call.quantity),
        "load": _cell(call.load),
        **{name: _cell(value) for name, value in call.details.items()},
        **({"latitude": y, "longitude": x} if sheet.on_earth else {"x": x, "y": y}),
    }
    reserved = {*_FIRST_COLUMNS, *record, "products"}
    return record | {
        f"your {title}" if title.casefold() in reserved else title: text
        for title, text in call.remarks.items()
    }


def _times(
    sheet: Sheet, times: Mapping[str, float | None], clock: Callable[[float], Any]
) -> Record:
    shown = clock if sheet.clock else _rounded
    return {name: shown(float(time)) for name, time in times.items() if time is not None}


def _rounded(value: float) -> Any:
    """Round to three decimals, or to three significant digits if the value is small."""
    return _cell(round(value, 3) if abs(value) >= 0.1 else float(f"{value:.3g}"))


def _cell(value: Any) -> Any:
    """A value for a cell, without floating-point noise. A whole number becomes an integer."""
    if isinstance(value, float):
        return int(plain) if (plain := float(f"{value:.12g}")).is_integer() else plain
    return value_text(value, "{:.12g}".format) if isinstance(value, Mapping | list) else value
