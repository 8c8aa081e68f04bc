"""Notes on the columns that are only copied, and warnings for those that look like a rule."""

from collections.abc import Sequence

from problems.parsing.times import split_window
from problems.parsing.units import any_unit_named
from problems.routing.spreadsheets.columns import COLUMNS
from problems.routing.spreadsheets.header import MAX_COLUMNS, Names, is_clock
from problems.routing.spreadsheets.table import InputTable
from problems.routing.spreadsheets.titles import bracket_of, side_of, words_of

_RULE_WORDS = (
    "window windows tw time times earliest latest early late due deadline ready open opens opening "
    "close closes closing hours slot before after service duration dwell weight volume load demand "
    "quantity qty capacity skill skills priority max maximum min minimum limit break shift "
    "vehicle vehicles optional penalty prize frequency"
)
_RULE_CONTENTS = ("load", "duration", "time", "window")
_SAMPLE_CELLS = 200


def note_copied_columns(tables: Sequence[InputTable], more_words: str = "") -> None:
    """The tables may be several views of one file."""
    for where in dict.fromkeys(table.where for table in tables):
        own = [table for table in tables if table.where == where]
        read = {table.title(column) for table in own for column in table.columns}
        copied = {t: (table, n) for table in own for t, n in table.others.items() if t not in read}
        rules = [
            title for title, column in copied.items() if _looks_like_a_rule(*column, more_words)
        ]
        for title in rules:
            own[0].add_note(
                f'the column "{title}" looks like a rule, but it is only copied to the route '
                "sheet, and the plan ignores it. To have it read, say what it is in the option "
                "columns. If it is no rule, name it in the option ignore_columns."
            )
        if len(own) == 1:
            _note_untitled_columns(own[0])
        if listed := ", ".join(f'"{title}"' for title in copied if title not in rules):
            own[0].add_note(f"only copied to the route sheet: {listed}.")


def _note_untitled_columns(table: InputTable) -> None:
    """One before the columns that are read only numbers the rows."""
    width = min(max(len(record.cells) for record in table.records), MAX_COLUMNS)
    for index in range(min(table.columns.values(), default=0), width):
        if not any(table.titles[index : index + 1]) and any(table.cells_at(index)):
            table.add_note(f"column {index + 1} has cells but no header, and is not read.")


def _looks_like_a_rule(table: InputTable, index: int, more_words: str) -> bool:
    title, cells = table.titles[index], list(filter(None, table.cells_at(index)))[:_SAMPLE_CELLS]
    if index in table.ignored or not cells or "total" in words_of(title):
        return False
    words, meanings = words_of(title), Names(COLUMNS).meanings_of(side_of(title)[1] or title)
    units = [bracket_of(title), *(word for word in words[-1:] if len(word) > 1)]
    has_digits = any(cell[0].isdigit() for cell in cells)
    is_named = any(COLUMNS[column].content in _RULE_CONTENTS for column, _ in meanings)
    is_amount = is_named or any(map(any_unit_named, units)) or words in (["pickup"], ["delivery"])
    if set(words) & set(f"{_RULE_WORDS} {more_words}".split()) or (is_amount and has_digits):
        return True
    if ({"date", "day"} & set(words) and len(set(cells)) > 1) or all(map(any_unit_named, cells)):
        return True
    times = sum(is_clock(cell) or (":" in cell and bool(split_window(cell))) for cell in cells)
    return 2 * times >= len(cells)
