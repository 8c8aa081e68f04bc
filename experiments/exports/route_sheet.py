"""A plan as rows for a spreadsheet."""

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

_MOST_MINUTES = 10**9
"""A spreadsheet's times end soon after. A road that is marked as closed can take longer."""
_FIRST = ("route", "depot", "order", "id", "action", "arrival", "departure", "earliest", "latest")


def as_csv(sheet: Sheet) -> str:
    return _table(list(call_records(sheet))).as_csv()


def as_xlsx(sheet: Sheet) -> bytes:
    def span(minutes: float) -> timedelta | str:
        fits = minutes < _MOST_MINUTES
        return timedelta(minutes=round(minutes)) if fits else clock_text(minutes)

    calls, routes = list(call_records(sheet, span)), list(route_records(sheet, span))
    tables = {"calls": _table(calls), "routes": Table.of("", routes)}
    starts = {number for number, call in enumerate(calls, start=1) if call["action"] == START}
    return workbook_of({name: [t.columns, *t.rows] for name, t in tables.items()}, starts)


def call_records(sheet: Sheet, clock: Callable[[float], Any] = clock_text) -> Iterator[Record]:
    for number, calls in enumerate(sheet.routes, start=1):
        for order, call in enumerate(calls):
            yield _record(
                sheet, call, {"route": number, "depot": calls[0].id, "order": order}, clock
            )
    yield from (_record(sheet, call, {}, clock) for call in sheet.unserved)


def route_records(sheet: Sheet, clock: Callable[[float], Any] = clock_text) -> Iterator[Record]:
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
    """Even a plan without a call has a header."""
    table = Table.of("", [dict.fromkeys(_FIRST) | record for record in records])
    return table if records else Table("", _FIRST[:5], [])


def _record(sheet: Sheet, call: Call, place: Record, clock: Callable[[float], Any]) -> Record:
    across, up = call.point or (None, None)
    record = place | {
        "id": call.id,
        "action": call.action,
        **_times(sheet, call.times, clock),
        "distance": None if call.distance is None else _rounded(call.distance),
        "quantity": _cell(call.quantity),
        "load": _cell(call.load),
        **{name: _cell(value) for name, value in call.details.items()},
        **({"latitude": up, "longitude": across} if sheet.on_earth else {"x": across, "y": up}),
    }
    taken = {*_FIRST, *record, "products"}
    return record | {
        f"your {title}" if title.casefold() in taken else title: text
        for title, text in call.remarks.items()
    }


def _times(
    sheet: Sheet, times: Mapping[str, float | None], clock: Callable[[float], Any]
) -> Record:
    shown = clock if sheet.clock else _rounded
    return {name: shown(float(time)) for name, time in times.items() if time is not None}


def _rounded(value: float) -> Any:
    """To three decimals, or to three digits if it is small."""
    return _cell(round(value, 3) if abs(value) >= 0.1 else float(f"{value:.3g}"))


def _cell(value: Any) -> Any:
    """Without the errors of binary fractions, or the point of a whole number."""
    if isinstance(value, float):
        return int(plain) if (plain := float(f"{value:.12g}")).is_integer() else plain
    return value_text(value, "{:.12g}".format) if isinstance(value, Mapping | list) else value
