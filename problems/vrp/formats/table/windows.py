"""Rows with several windows, in numbered columns or together in one cell."""

import math
import re
from collections.abc import Iterable, Mapping

from problems.parsing.times import split_window
from problems.parsing.units import TIME
from problems.routing.spreadsheets.header import Names, cells_fit
from problems.routing.spreadsheets.table import InputTable, TableRecord
from problems.routing.spreadsheets.titles import key_of
from problems.vrp.instance import ALWAYS, Window

Span = tuple[str, str]
"""The columns of a window's two ends."""

MAX_WINDOWS = 20

_BETWEEN_WINDOWS = (r"[;|&+\n]|\band\b|\bor\b", ",", "/", r"\s+")


def use_numbered_columns(table: InputTable) -> None:
    """Read a header such as tw_start_2 as the column "earliest 2"."""
    vocabulary = {c: m for c, m in table.vocabulary.items() if m.has_variants and m.family == TIME}
    names, read = Names(vocabulary), set(table.columns.values())
    for index, name in enumerate(table.names):
        if index in read or not (number := re.search("[0-9]{1,3}", key_of(name))):
            continue
        rest = name.replace(number[0], " ", 1)
        for stem, _ in names.meanings_of(rest):
            is_first = int(number[0]) == 1 and stem not in table.columns
            column = stem if is_first else f"{stem} {int(number[0])}"
            is_named = key_of(rest) == stem or index in table.chosen
            fits = is_named or cells_fit(vocabulary[stem], rest, table.cells_at(index))
            if fits and column not in table.columns:
                table.use(column, index, vocabulary[stem])
                break


def spans_of(table: InputTable, prefix: str = "") -> dict[str, list[Span]]:
    """The table's windows, by the number that ends their columns' names, which may be empty.

    A column of whole windows is first split into columns for their ends.
    """
    matches = (re.fullmatch(f"{prefix}(?:earliest|latest|window)(.*)", c) for c in table.columns)
    spans = {}
    for number in dict.fromkeys(match[1] for match in list(matches) if match):
        span, whole = (
            (f"{prefix}earliest{number}", f"{prefix}latest{number}"),
            f"{prefix}window{number}",
        )
        if whole in table.likely and table.columns.keys() & span:
            del table.columns[whole]
        spans[number] = [span, *(_split(table, whole, span) if whole in table.columns else ())]
    return spans


def windows_at(times: Mapping[str, float], spans: Iterable[Span]) -> tuple[Window, ...]:
    """A row's windows in order. Those that overlap are joined."""
    stated = (span for span in spans if span[0] in times or span[1] in times)
    windows: list[Window] = []
    for opens, closes in sorted((times.get(a, 0.0), times.get(b, math.inf)) for a, b in stated):
        if windows and opens <= windows[-1].latest:
            windows[-1] = Window(windows[-1].earliest, max(closes, windows[-1].latest))
        else:
            windows.append(Window(opens, closes))
    return tuple(windows) or ALWAYS


def _split(table: InputTable, column: str, rival: Span) -> list[Span]:
    parsed = {cell: _windows_in(cell) for cell in set(table.cells(column))}
    rows = [
        _checked(record, column, parsed[record.cell(column)], rival) for record in table.records
    ]
    spans = []
    for position in range(max(map(len, rows), default=0)):
        spans.append(span := (f"{column} from {position}", f"{column} to {position}"))
        for side, name in enumerate(span):
            cells = (row[position][side] if row[position:] else "" for row in rows)
            table.add_column(name, table.title(column), cells, table.vocabulary["earliest"])
    return spans


def _checked(
    record: TableRecord, column: str, windows: list[tuple[str, str]], rival: Span
) -> list[tuple[str, str]]:
    if record.cell(column) and not 0 < len(windows) <= MAX_WINDOWS:
        example = "08:00-12:00 or 08:00-10:00; 14:00-16:00"
        record.refuse(column, f"Write up to {MAX_WINDOWS} windows, as in {example}.")
        return []
    if windows and any(map(record.cell, rival)):
        record.add_error("there are windows in two forms", "Keep one of them.")
    return windows


def _windows_in(cell: str) -> list[tuple[str, str]]:
    """Empty if it cannot be read."""
    text = re.sub("['\"]", "", cell)
    ways = [[text], re.findall(r"[\[(]([^\[\]()]+)[\])]", text)]
    ways += [re.split(mark, text.strip("[] ")) for mark in _BETWEEN_WINDOWS]
    for parts in ways:
        windows = [split_window(part.strip()) for part in parts if part.strip()]
        if windows and all(windows):
            return list(filter(None, windows))
    return []
