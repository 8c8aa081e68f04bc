"""The units of a table's times, and notes where plain numbers do not look like minutes."""

from collections.abc import Iterator, Sequence
from statistics import median

from problems.parsing.times import parse_compact_clock
from problems.parsing.units import HOURS_AND_MINUTES, MINUTES, SECONDS, TIME, Unit, unit_named
from problems.routing.spreadsheets.table import InputTable
from problems.routing.spreadsheets.windows import WINDOW, Windows

TIME_COLUMNS = (*WINDOW, "service")
SAY_THE_UNIT = "If that is wrong, put the unit in the header, or set the option time_unit."

_LATE_IN_MINUTES, _LONG_SERVICE = 3 * 24 * 60, 120
"""Typical values above these are more likely to be seconds."""


def time_columns(table: InputTable) -> list[str]:
    """Those that hold a time or a duration."""
    return [c for c in table.columns if table.meaning(c).content in ("time", "duration")]


def convert_to_minutes(table: InputTable) -> None:
    default = unit_named(table.options.time_unit or "", TIME)
    for column in time_columns(table):
        table.targets[column] = MINUTES
        is_moment = table.meaning(column).content == "time"
        if default and (is_moment or default is not HOURS_AND_MINUTES):
            table.units.setdefault(column, default)


def other_unit(
    tables: Sequence[InputTable], windows: Windows, columns: Sequence[str] = TIME_COLUMNS
) -> Unit | None:
    """A unit other than minutes that the header or an option gives one of these columns."""
    units = (table.units.get(c) for table in tables for c in columns if c in table.columns)
    found = (unit for unit in units if unit and unit.size != MINUTES.size)
    return SECONDS if windows.is_unix else next(found, None)


def doubts_about_minutes(
    table: InputTable,
    windows: Windows,
    service: Sequence[float],
    in_minutes: bool,
    other: Unit | None,
) -> Iterator[str]:
    """`in_minutes` says that plain numbers are minutes, and `other` is a unit in use elsewhere."""
    plain = [c for c in TIME_COLUMNS if c in table.columns and c not in table.units]
    plain = [
        c for c in plain if (windows.plain or c == "service") and None in table.units_in_cells(c)
    ]
    if (
        table.units.get("service") in (None, MINUTES)
        and in_minutes
        and _look_of_service(service)
        and any(":" in cell for cell in table.cells("service"))
    ):
        yield (
            f'"{table.title("service")}" is read as hours and minutes. If it is minutes and '
            'seconds, end its header in "(mm:ss)".'
        )
    for column in plain:
        if unknown := table.unknown_unit(column):
            yield f'"{table.title(column)}" is read as minutes: "{unknown}" is no known unit.'
    for columns, look in (
        ([c for c in plain if c in WINDOW], in_minutes and _look_of_times(windows.plain)),
        ([c for c in plain if c == "service"], in_minutes and _look_of_service(service)),
    ):
        titles = " and ".join(dict.fromkeys(f'"{table.title(column)}"' for column in columns))
        if titles and (look or other):
            doubt = (
                f"they look like {look}" if look else f"other times are in {other and other.symbol}"
            )
            yield f"the numbers in {titles} are read as minutes, but {doubt}. {SAY_THE_UNIT}"


def _look_of_times(times: Sequence[float]) -> str:
    if not times:
        return ""
    if 36_000 < min(times) < max(times) < min(times) + 7:
        return "a spreadsheet's dates, which need a time format"
    if median(times) > _LATE_IN_MINUTES:
        return "seconds (s)"
    if max(times) <= 24:
        return "hours (h)"
    is_compact = max(times) <= 2400 and all(parse_compact_clock(f"{time:g}") for time in set(times))
    return "clock times without a colon (hhmm)" if is_compact else ""


def _look_of_service(service: Sequence[float]) -> str:
    return (
        "seconds (s)"
        if median([each for each in service if each > 0] or [0]) >= _LONG_SERVICE
        else ""
    )
