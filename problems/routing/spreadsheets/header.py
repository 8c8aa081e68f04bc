"""Finding a table's header row, and the meaning of each of its titles."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from problems.errors import InputError
from problems.parsing.numbers import parse_number
from problems.parsing.times import parse_duration, parse_local_clock, split_window
from problems.parsing.units import split_unit
from problems.routing.spreadsheets.cells import SUFFIXES, RawRow, RawTable, is_workbook, split_text
from problems.routing.spreadsheets.columns import (
    COLUMNS,
    KINDS,
    ONLY_WITH_CLOCK_TIMES,
    Meaning,
    Vocabulary,
)
from problems.routing.spreadsheets.titles import key_of, readings_of, side_of

MAX_COLUMNS = 500
CHOSEN, OWN_NAME, OTHER_NAME, LIKELY = range(4)
"""How sure it is that a title has a meaning, from the surest. The user's choice comes first."""

_SAMPLE_BYTES, _SAMPLE_CELLS = 2**14, 200


class Header(NamedTuple):
    table: RawTable
    row: RawRow
    known: int
    """How many of the vocabulary's columns it names."""


class Names:
    """Looks up titles in a vocabulary."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._spellings = {
            column: {
                name.replace("_", "") for name in f"{column} {each.names} {each.likely}".split()
            }
            for column, each in vocabulary.items()
        }
        for column in vocabulary.keys() & {"demand", "distance", "time"}:
            self._spellings[column].add("")  # The title may be a unit alone.

    def meanings_of(self, title: str) -> Iterator[tuple[str, int]]:
        """The columns that a title may name, each with how sure that is."""
        key = key_of(title)
        for column, meaning in self._vocabulary.items() if title else ():
            if key == column or key in meaning.names.split():
                yield column, OWN_NAME if key == column else OTHER_NAME
            elif any(
                name in self._spellings[column] and (name or (unit and len(key) > 1))
                for name, unit in readings_of(title, meaning.family)
            ):
                yield column, LIKELY

    def count_in(self, cells: Sequence[str], chosen: Collection[str]) -> int:
        """How many columns a row names. A row of data names none, even if it says "depot"."""
        titles = {cell for cell in cells[:MAX_COLUMNS] if cell and parse_number(cell) is None}
        named = {key_of(title) for title in titles} & set(chosen)
        worded = (title for title in titles if any(map(str.isalpha, title)))
        for title in (title for title in worded if key_of(title) not in chosen):
            found = next(self.meanings_of(title), None) or next(
                self.meanings_of(side_of(title)[1]), None
            )
            named.update(found[:1] if found else ())
        numbers = sum(parse_number(cell) is not None for cell in cells[:MAX_COLUMNS] if cell)
        return 0 if len(named) <= min(numbers, 2) else len(named)


def find_header(
    raw_tables: Sequence[RawTable], vocabulary: Vocabulary, chosen: Mapping[str, str] | None = None
) -> Header:
    """The first row that names the most columns. `chosen` is the option `columns`."""
    names, keys = (
        Names(vocabulary),
        {key_of(each) for pair in (chosen or {}).items() for each in pair},
    )
    found = (
        Header(raw_table, row, names.count_in(row[1], keys))
        for raw_table in raw_tables
        for row in raw_table.head
    )
    return max(found, key=lambda header: header.known, default=Header(raw_tables[0], (1, []), 0))


def unknown_header(raw_tables: Sequence[RawTable]) -> Header | None:
    """The widest row of text alone that has rows under it."""
    found = (
        Header(raw_table, row, 0)
        for raw_table in raw_tables
        for row in raw_table.head[:-1]
        if sum(map(bool, row[1])) > 1 and all(parse_number(cell) is None for cell in row[1])
    )
    return max(found, key=lambda header: sum(map(bool, header.row[1])), default=None)


def cells_fit(meaning: Meaning, title: str, cells: Sequence[str]) -> bool:
    """Whether a column whose title is only likely to have this meaning also holds such cells."""
    filled = [cell for cell in cells if cell]
    match meaning.content:
        case "text":
            return True
        case "unique":
            return len(set(filled)) == len(cells)
        case "pairs":
            return len(set(filled)) < len(filled)
        case "kinds":
            return bool(filled) and all(key_of(cell) in KINDS for cell in set(filled))
        case "time" if filled and set(filled) <= {"0", "1"}:  # Such as a column "open".
            return False
        case "time" if filled and all(cell.endswith(" 00:00:00") for cell in filled):  # Dates.
            return False
    sample, needs_clock = filled[:_SAMPLE_CELLS], key_of(title) in ONLY_WITH_CLOCK_TIMES
    fitting = (is_clock(cell) if needs_clock else _fits(meaning, cell) for cell in sample)
    return 2 * sum(fitting) >= len(sample) and (bool(sample) or not needs_clock)


def is_clock(cell: str) -> bool:
    return bool(parse_local_clock(cell, True) or parse_local_clock(cell, False))


def _fits(meaning: Meaning, cell: str) -> bool:
    if meaning.content == "window":
        return split_window(cell) is not None or cell.count(":") > 2
    if meaning.content in ("time", "duration") and (is_clock(cell) or parse_duration(cell)):
        return True
    number = split_unit(cell, meaning.family)[0] if meaning.family else cell.removesuffix("°")
    return parse_number(number) is not None


def is_table(path: Path, vocabulary: Vocabulary = COLUMNS, known: int = 3) -> bool:
    """Whether a file has a table's suffix, or a header with at least `known` known columns."""
    if path.suffix.lower() in SUFFIXES:
        return True
    if not path.is_file():  # A pipe can be read only once.
        return False
    with suppress(OSError, InputError), path.open("rb") as file:
        if is_workbook(start := file.read(_SAMPLE_BYTES)):
            return True
        # ASCII is enough to recognise a header, and works if the sample ends inside a character.
        text = start.replace(b"\0", b"").decode("ascii", "ignore").replace("\r", "\n")
        is_json = text.lstrip().startswith(("{", "["))
        return not is_json and find_header(split_text(path, text), vocabulary).known >= known
    return False
