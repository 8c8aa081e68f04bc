"""The columns `earliest` and `latest`: plain numbers, or clock times."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from datetime import date
from itertools import product

from problems.parsing.numbers import parse_number
from problems.parsing.times import (
    Clock,
    parse_compact_clock,
    parse_duration,
    parse_local_clock,
    split_window,
)
from problems.parsing.units import HOURS_AND_MINUTES, MINUTES_AND_SECONDS, SECONDS, TIME, split_unit
from problems.routing.spreadsheets.table import InputTable, TableRecord

WINDOW = ("earliest", "latest")

Cells = dict[tuple[TableRecord, str], str]
"""The text at each end of each window that has one."""

_MINUTES_PER_DAY = 24 * 60
_UNIX_SECONDS = (1e9, 4.2e9)
"""The years 2001 to 2103."""
_UNIX_EPOCH = date(1970, 1, 1).toordinal()


def split_window_column(table: InputTable) -> None:
    """Turn a column of whole windows into the columns `earliest` and `latest`."""
    if "window" not in table.columns:
        return
    if "window" in table.likely and set(WINDOW) & table.columns.keys():
        del table.columns["window"]
        return
    ends = []
    for record in table.records:
        ends.append(split_window(cell) if (cell := record.cell("window")) else ("", ""))
        if not ends[-1]:
            record.refuse("window", "Write one window, such as 08:00-12:00, or leave it empty.")
    if set(WINDOW) & table.columns.keys():
        table.add_error("there are windows in two forms", "Name one in the option ignore_columns.")
    for side, column in enumerate(WINDOW):
        table.add_column(column, table.title("window"), (e[side] if e else "" for e in ends))


class Windows:
    """The time windows of all rows, on one time scale."""

    def __init__(
        self, records: Sequence[TableRecord], spans: Sequence[tuple[str, ...]] = (WINDOW,)
    ) -> None:
        """`spans` has the two columns of each window, or the one column of a moment."""
        self._spans, closing = spans, {end for span in spans for end in span[1:]}
        self._cells: Cells = {
            (record, end): getattr(cell, "padded", "") or cell
            for record in records
            for span in spans
            for end in span
            if (cell := record.cell(end)) and not (cell == "inf" and end in closing)
        }
        self.is_unix = False
        """Whether the times are written as seconds since 1970."""
        self._clocks = self._read_clocks() if self._cells else {}
        self.clock = bool(self._clocks)
        """Whether times are minutes after the first day's midnight."""
        self.plain: list[float] = []
        """The times that are written as numbers without any unit."""
        self.times: dict[TableRecord, dict[str, float]] = {record: {} for record in records}
        self._read_times()
        self._refuse_reversed()

    def _read_clocks(self) -> dict[str, Clock]:
        """The clock time of each text that is one."""
        texts, (record, end) = set(self._cells.values()), next(iter(self._cells))
        if record.table.units.get(end) is MINUTES_AND_SECONDS:
            return {}
        readings = [
            {text: clock for text in texts if (clock := parse_local_clock(text, day_first))}
            for day_first in ((True, False) if any(map(_has_year_last, texts)) else (True,))
        ]
        clocks = max(readings, key=len)
        if len(readings[0]) == len(readings[-1]) and _days(readings[0]) != _days(readings[-1]):
            what = "in the dates, either the day or the month could come first"
            record.table.add_error(what, "Write them as in 2026-03-01 08:30.")
        units = {r.table.units.get(e) for (r, e), text in self._cells.items() if text not in clocks}
        numbers = texts - clocks.keys() - {"0"}
        if numbers and units <= {None, HOURS_AND_MINUTES}:
            compact = {text: clock for text in numbers if (clock := parse_compact_clock(text))}
            padded = min((text for text in compact if re.fullmatch("0[0-9]{3}", text)), default="")
            if None not in units:
                return clocks | compact
            if padded and len(compact) == len(numbers):
                record.table.add_note(
                    f"times such as {padded} are read as clock times, {padded[:2]}:{padded[2:]}. "
                    "If they are minutes, set the option time_unit to min."
                )
                return clocks | compact
        if not clocks and all(unit is None or unit.size <= SECONDS.size for unit in units):
            clocks = (
                _unix_clocks(texts)
                if any(e == "earliest" for _, e in self._cells)
                or "latitude" in record.table.columns
                else {}
            )
            if clocks:
                self.is_unix = True
                record.table.add_note(
                    f'"{record.table.title(end)}" holds Unix times, which count seconds from 1970. '
                    "The plan shows them as clock times in UTC."
                )
        return clocks

    def _read_times(self) -> None:
        clocks = self._in_one_zone()
        first_day = min((clock.day for clock in clocks.values() if clock.day), default=None)
        has_zones = any(clock.zone is not None for clock in clocks.values())
        for (record, end), text in self._cells.items():
            clock = clocks.get(text)
            if clock and first_day and not clock.day:
                time = record.refuse(end, "Other times have a date: give this one its own.")
            elif clock and has_zones and clock.zone is None:
                time = record.refuse(end, "Other times have a time zone: give this one its own.")
            elif clock:
                time = clock.minutes + _MINUTES_PER_DAY * ((clock.day or 0) - (first_day or 0))
            else:
                time = self._read_number(record, end, is_dated=bool(first_day))
            self.times[record][end] = time

    def _read_number(self, record: TableRecord, end: str, is_dated: bool) -> float:
        text, unit = split_unit(record.cell(end), TIME)
        unit, number = unit or record.table.units.get(end), parse_number(text)
        if number is None and parse_duration(text) is None:
            return record.refuse(
                end, "Write a time such as 08:30 or 2026-03-01 08:30, or a number."
            )
        if number and (unit is HOURS_AND_MINUTES or (self.clock and (is_dated or not unit))):
            return record.refuse(
                end, "Other cells hold clock times: write one here, such as 08:30."
            )
        time = record.duration(end)
        if number and not unit:
            self.plain.append(time)
        return time

    def _in_one_zone(self) -> dict[str, Clock]:
        """The clock times in the zone that most of them have."""
        clocks = (self._clocks.get(text) for text in self._cells.values())
        zones = Counter(clock.zone for clock in clocks if clock and clock.zone is not None)
        if len(zones) < 2:
            return self._clocks
        [(zone, _)] = zones.most_common(1)
        name = f"UTC{'-' if zone < 0 else '+'}{abs(zone) // 60:02}:{abs(zone) % 60:02}"
        next(iter(self._cells))[0].table.add_note(f"the time zones differ. The plan is in {name}.")
        shifted = {}
        for text, (minutes, day, own) in self._clocks.items():
            minutes += zone - (zone if own is None else own)
            days = int(minutes // _MINUTES_PER_DAY) if day else 0
            shifted[text] = Clock(minutes - days * _MINUTES_PER_DAY, day and day + days, own)
        return shifted

    def _refuse_reversed(self) -> None:
        overnight = " For the next day, count the hours on, as in 26:00." if self.clock else ""
        for (record, times), span in product(self.times.items(), self._spans):
            if times.get(span[0], 0) > times.get(span[-1], math.inf):
                opens, closes = map(record.cell, span)
                what = f"the window opens at {opens}, after it closes at {closes}"
                record.add_error(what, f"Put the earliest time first.{overnight}")


def _has_year_last(text: str) -> bool:
    return bool(re.match("[0-9]{1,2}[/-][0-9]{1,2}[/-]", text))


def _days(clocks: dict[str, Clock]) -> dict[str, int]:
    first = min((clock.day or 0 for clock in clocks.values()), default=0)
    return {text: (clock.day or 0) - first for text, clock in clocks.items()}


def _unix_clocks(texts: set[str]) -> dict[str, Clock]:
    """Empty unless all are seconds, or all are milliseconds, since 1970."""
    numbers = {text: parse_number(text) or 0 for text in texts}
    for scale in (1, 1000):
        if all(_UNIX_SECONDS[0] < each / scale < _UNIX_SECONDS[1] for each in numbers.values()):
            parts = {text: divmod(number / scale, 86400) for text, number in numbers.items()}
            return {t: Clock(rest / 60, _UNIX_EPOCH + int(day)) for t, (day, rest) in parts.items()}
    return {}
