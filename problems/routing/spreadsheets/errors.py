"""Collecting all the errors in some tables, so that a user can correct them at once."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from problems.errors import ErrorMessage, InputError

_MAX_SIMILAR = 20
"""After this many errors of one kind, only the row numbers of the others are listed."""


class _TableError(NamedTuple):
    where: str
    row: int
    what: str
    remedy: str


@dataclass
class ErrorList:
    notes: list[str] = field(default_factory=list)
    _errors: dict[_TableError, None] = field(default_factory=dict)

    def add(self, where: str, row: int, what: str, remedy: str) -> None:
        """Row 0 means the whole table. Errors with the same remedy count as one kind."""
        self._errors[_TableError(where, row, what, remedy)] = None

    def add_note(self, where: str, text: str) -> None:
        self.notes.append(f"{where}: {text}")

    def raise_any(self) -> None:
        if self._errors:
            raise InputError.of(map(ErrorMessage, self._lines()))

    def _lines(self) -> list[str]:
        files = list(dict.fromkeys(error.where for error in self._errors))
        lines, rows = [], defaultdict[tuple[str, str], list[int]](list)
        for where, row, what, remedy in sorted(
            self._errors, key=lambda error: (files.index(error.where), error.row)
        ):
            rows[where, remedy].append(row)
            if len(rows[where, remedy]) <= _MAX_SIMILAR:
                lines.append(f"{where}{f', row {row}' if row else ''}: {what}. {remedy}")
        return lines + [
            f"{where}, rows {_format_ranges(similar[_MAX_SIMILAR:])}: likewise. {remedy}"
            for (where, remedy), similar in rows.items()
            if len(similar) > _MAX_SIMILAR
        ]


def _format_ranges(rows: list[int]) -> str:
    """Format row numbers as in "3 to 7, 9"."""
    rows = sorted(set(rows))
    runs = ([row for _, row in run] for _, run in groupby(enumerate(rows), lambda p: p[1] - p[0]))
    return ", ".join(f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs)
