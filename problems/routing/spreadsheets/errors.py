"""Collecting all the errors in some tables, so that a user can correct them at once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from problems.errors import MAX_LISTED, ErrorMessage, InputError, explained_by
from problems.reading import Reading

_MAX_RANGES, _MAX_IDS = 200, 10


class _TableError(NamedTuple):
    where: str
    row: int
    what: str
    remedy: str


@dataclass
class ErrorList:
    notes: list[str] = field(default_factory=list)
    _errors: dict[_TableError, None] = field(default_factory=dict)
    _missing_options: int = 0

    def add(self, where: str, row: int, what: str, remedy: str) -> None:
        """Row 0 means the whole table. Errors with the same remedy count as one kind."""
        self._errors[_TableError(where, row, what, remedy)] = None

    def add_missing_option(self, where: str, what: str, remedy: str) -> None:
        self.add(where, 0, what, remedy)
        self._missing_options += 1

    @property
    def are_missing_options(self) -> bool:
        """Whether that is all that is wrong."""
        return 0 < self._missing_options == len(self._errors)

    def add_note(self, where: str, text: str) -> None:
        if (note := f"{where}: {text}") not in self.notes:
            self.notes.append(note)

    def __len__(self) -> int:
        return len(self._errors)

    def raise_any(self, reading: Reading | None = None) -> None:
        if self._errors:
            with explained_by(reading):
                raise InputError.of(map(ErrorMessage, self._lines()))

    def _lines(self) -> list[str]:
        """After `MAX_LISTED` errors of one kind, only the rows of the others are given."""
        files = list(dict.fromkeys(error.where for error in self._errors))
        lines, rows = [], defaultdict[tuple[str, str], list[int]](list)
        for where, row, what, remedy in sorted(
            self._errors, key=lambda error: (files.index(error.where), error.row)
        ):
            rows[where, remedy].append(row)
            if len(rows[where, remedy]) <= MAX_LISTED:
                lines.append(f"{where}{f', row {row}' if row else ''}: {what}. {remedy}")
        return lines + [
            f"{where}, {format_rows(similar[MAX_LISTED:], _MAX_RANGES)}: likewise. {remedy}"
            for (where, remedy), similar in rows.items()
            if len(similar) > MAX_LISTED
        ]


def format_ids(labels: Sequence[str]) -> str:
    more = f" and {len(labels) - _MAX_IDS:,} more" if len(labels) > _MAX_IDS else ""
    return ", ".join(f'"{label}"' for label in labels[:_MAX_IDS]) + more


def format_rows(rows: list[int], most: int = MAX_LISTED) -> str:
    """Format row numbers as in "rows 3 to 7, 9", with up to `most` ranges."""
    rows = sorted(set(rows))
    runs = [[row for _, row in run] for _, run in groupby(enumerate(rows), lambda p: p[1] - p[0])]
    listed = ", ".join(f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs[:most])
    more = f" and {sum(map(len, runs[most:])):,} more" if runs[most:] else ""
    return f"{'rows' if rows[1:] else 'row'} {listed}{more}"
