"""Cells that may be empty, hold a list, or say yes or no."""

import math
import re
from collections.abc import Callable, Collection

from problems.errors import unknown
from problems.routing.spreadsheets.ids import match_ids
from problems.routing.spreadsheets.table import TableRecord
from problems.routing.spreadsheets.titles import key_of, label_of

YES, NO = ("yes", "y", "true"), ("no", "n", "false")

_UNLIMITED = ("inf", "infinity", "unlimited", "any", "no_limit")
_NAMES_SUGGESTED = 20

Read = Callable[[TableRecord, str], float]


def optional(
    record: TableRecord, column: str, blank: float, read: Read = TableRecord.amount
) -> float:
    return read(record, column) if record.cell(column) else blank


def limit(record: TableRecord, column: str, read: Read = TableRecord.amount) -> float:
    """Infinite if the cell is empty, or says so."""
    is_unlimited = key_of(record.cell(column)) in _UNLIMITED and "-" not in record.cell(column)
    return math.inf if is_unlimited else optional(record, column, math.inf, read)


def flag(record: TableRecord, column: str, blank: bool) -> bool:
    word = record.cell(column).casefold()
    if word and word not in (*YES, *NO, "1", "0"):
        record.refuse(column, "Write yes or no.")
    return word in (*YES, "1") if word else blank


def names_in(cell: str) -> list[str]:
    """The items of a list, which may be written as Python writes one."""
    if cell[:1] + cell[-1:] in ("[]", "{}", "()"):
        cell = re.sub("['\"]", "", cell[1:-1])
    return list(dict.fromkeys(filter(None, map(label_of, re.split("[,;|\n]", cell)))))


def known_id(name: str, known: Collection[str]) -> str | None:
    return name if name in known else match_ids(known, [name]).get(name)


def listed_ids(cell: str, known: Collection[str]) -> list[str]:
    """The known id for each item, or else the item. Spaces may part ids that have none."""
    if whole := known_id(label_of(cell), known):
        return [whole]
    ids = []
    for name in names_in(cell):
        found = [known_id(name, known)]
        found = found if found[0] else [known_id(word, known) for word in name.split()]
        ids += list(filter(None, found)) if all(found) else [name]
    return list(dict.fromkeys(ids))


def unknown_id(kind: str, name: str, known: Collection[str]) -> str:
    return (
        unknown(kind, name, known) if len(known) <= _NAMES_SUGGESTED else f'No {kind} is "{name}".'
    )
