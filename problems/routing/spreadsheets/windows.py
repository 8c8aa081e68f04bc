"""The columns `earliest` and `latest`: plain numbers, or clock times."""

from collections.abc import Sequence

from problems.parsing.numbers import parse_clock, parse_number
from problems.routing.spreadsheets.table import TableRecord

WINDOW = ("earliest", "latest")

_MINUTES_PER_DAY = 24 * 60


def read_windows(
    records: Sequence[TableRecord],
) -> tuple[dict[TableRecord, dict[str, float]], bool]:
    """Each row's times, and whether they are minutes after the first day's midnight."""
    cells = [(record, end) for record in records for end in WINDOW if record.cell(end)]
    clocks = {cell: clock for cell in cells if (clock := parse_clock(cell[0].cell(cell[1])))}
    first_day = min((clock.day for clock in clocks.values() if clock.day), default=None)
    windows: dict[TableRecord, dict[str, float]] = {record: {} for record in records}
    for record, end in cells:
        clock = clocks.get((record, end))
        if clock and first_day and not clock.day:
            time = record.refuse(end, "Other times have a date: give this one its own.")
        elif clock:
            time = clock.minutes + _MINUTES_PER_DAY * ((clock.day or 0) - (first_day or 0))
        elif (number := parse_number(record.cell(end))) is None:
            time = record.refuse(
                end, "Write a time such as 08:30 or 2026-03-01 08:30, or a number."
            )
        elif clocks and number:
            time = record.refuse(
                end, "Other cells hold clock times: write one here, such as 08:30."
            )
        else:
            time = record.duration(end)
        windows[record][end] = time
    for record, window in windows.items():
        if len(window) == len(WINDOW) and window["earliest"] > window["latest"]:
            opens, closes = map(record.cell, WINDOW)
            overnight = " For the next day, count the hours on, as in 26:00." if clocks else ""
            what = f"the window opens at {opens}, after it closes at {closes}"
            record.add_error(what, f"Put the earliest time first.{overnight}")
    return windows, bool(clocks)
