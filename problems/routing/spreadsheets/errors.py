"""All that is wrong with some tables, so that a user can mend it in one go."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from problems.errors import ErrorMessage, InputError

_MOST_ALIKE = 20
"""Further faults of one kind are given by their rows alone."""


class _Finding(NamedTuple):
    where: str
    row: int
    what: str
    remedy: str


@dataclass
class ErrorList:
    notes: list[str] = field(default_factory=list)
    _faults: dict[_Finding, None] = field(default_factory=dict)

    def add(self, where: str, row: int, what: str, remedy: str) -> None:
        """Row 0 is the table as a whole. Faults with the same remedy are of one kind."""
        self._faults[_Finding(where, row, what, remedy)] = None

    def add_note(self, where: str, text: str) -> None:
        self.notes.append(f"{where}: {text}")

    def raise_any(self) -> None:
        if self._faults:
            raise InputError.of(map(ErrorMessage, self._lines()))

    def _lines(self) -> list[str]:
        files = list(dict.fromkeys(finding.where for finding in self._faults))
        lines, rows = [], defaultdict[tuple[str, str], list[int]](list)
        for where, row, what, remedy in sorted(
            self._faults, key=lambda finding: (files.index(finding.where), finding.row)
        ):
            rows[where, remedy].append(row)
            if len(rows[where, remedy]) <= _MOST_ALIKE:
                lines.append(f"{where}{f', row {row}' if row else ''}: {what}. {remedy}")
        return lines + [
            f"{where}, rows {_spans(sorted(set(alike[_MOST_ALIKE:])))}: likewise. {remedy}"
            for (where, remedy), alike in rows.items()
            if len(alike) > _MOST_ALIKE
        ]


def _spans(rows: list[int]) -> str:
    runs = ([row for _, row in run] for _, run in groupby(enumerate(rows), lambda p: p[1] - p[0]))
    return ", ".join(f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs)
