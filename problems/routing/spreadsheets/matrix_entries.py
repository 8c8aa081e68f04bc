"""Reading the cells of a matrix as numbers in one unit."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from problems.parsing.numbers import (
    COMMA,
    POINT,
    decimal_marks,
    infer_decimal_mark,
    is_ambiguous,
    parse_number,
)
from problems.parsing.times import parse_duration
from problems.parsing.units import COUNTED_IN_SECONDS, MINUTES, TIME, Unit, converted, split_unit
from problems.population import Array
from problems.routing.spreadsheets.cells import RawTable
from problems.routing.spreadsheets.errors import ErrorList
from problems.routing.spreadsheets.matrix_layout import BLANKS, CLOSED_WORDS

INVALID = -1.0
"""An empty cell is NaN, and a road that a word closes is infinite."""


class Entries:
    def __init__(
        self,
        table: RawTable,
        sample: Sequence[str],
        family: str,
        unit: Unit | None,
        decimal: str | None,
        errors: ErrorList,
    ) -> None:
        """`sample` has some of the cells, and `unit` is the one that the header names."""
        self._where, self._family, self._errors, self._stated = table.where, family, errors, unit
        parts = [split_unit(cell, family) for cell in sample]
        self.unit = unit or (None if family == TIME else next((u for _, u in parts if u), None))
        """The unit of the numbers that are returned. Times without one are minutes."""
        self.is_plain = unit is None
        """Whether no cell so far has shown its unit."""
        self._has_formats = table.separator is None
        numbers = [number for number, _ in parts]
        measured = [cell for cell in numbers if cell != "0"]
        self._mark = decimal or infer_decimal_mark(
            decimal_marks(numbers), table.separator, measured
        )
        if not decimal and table.separator != "," and not re.search("[.,]", "".join(measured)):
            self._mark = None  # Whole numbers do not show which mark later rows use.

    def numbers(self, row: int, cells: Sequence[str]) -> Array:
        joined = " ".join(cells)
        is_simple = all(mark == self._mark or mark not in joined for mark in (POINT, COMMA))
        is_simple &= not (self._has_formats and any(getattr(cell, "suffix", "") for cell in cells))
        if is_simple and self.unit == self._stated:
            with suppress(ValueError):
                return np.array([cell.replace(COMMA, POINT) for cell in cells], np.float64)
        return np.array([self.number(row, cell) for cell in cells])

    def number(self, row: int, cell: str) -> float:
        if cell in BLANKS or cell.casefold() in CLOSED_WORDS:
            return math.nan if cell in BLANKS else math.inf
        text, unit = split_unit(cell, self._family)
        if is_ambiguous(text) and not self._mark:
            remedy = "Set the option decimal to point or comma."
            self._errors.add(self._where, row, "a mark may part thousands or decimals", remedy)
        value = parse_number(text, self._mark or POINT)
        if value is None and self._family == TIME and (value := parse_duration(cell)) is not None:
            value /= 60 if self.unit in COUNTED_IN_SECONDS and cell.count(":") == 1 else 1
            unit = MINUTES
        if value is None:
            return INVALID
        target = self.unit or (MINUTES if self._family == TIME else None)
        lacks_unit = not unit and self.unit != self._stated and 0 < value < 999
        if lacks_unit or (unit and not target):
            what = "some distances have a unit, and some have none"
            self._errors.add(self._where, row, what, "Put the unit of the others in the header.")
        self.is_plain &= not unit
        return converted(value, unit, target) if unit and target else value
