"""Recognising a column that only adds up the products beside it."""

import math
from collections.abc import Sequence

import numpy as np

from problems.parsing.numbers import parse_number
from problems.parsing.units import LOAD, split_unit
from problems.routing.spreadsheets.table import InputTable
from problems.routing.spreadsheets.titles import words_of

_TOTAL_WORDS = {"total", "totals", "sum", "subtotal", "overall"}
_ROWS_THAT_SHOW_A_SUM = 3


def without_totals(table: InputTable, indices: dict[str, int]) -> dict[str, int]:
    """A column is a total if its name says so, or its numbers do."""
    kept = dict(indices)
    for name, index in indices.items():
        others = [other for other in kept.values() if other != index]
        is_named = others and (name == "all" or _TOTAL_WORDS.intersection(words_of(name)))
        if is_named or is_total(table, index, others, _ROWS_THAT_SHOW_A_SUM):
            del kept[name]
            table.ignored.add(index)
            table.add_note(
                f'"{table.titles[index]}" is a total of the other products, and is not collected. '
                "If it is a product, list them all in the option products."
            )
    return kept


def is_total(table: InputTable, index: int, others: Sequence[int], fewest_rows: int) -> bool:
    """Whether it is their sum in every row. So many different rows must add up several loads."""
    sums = set()
    for record in table.records:
        total, *parts = (
            parse_number(split_unit(record.at(n), LOAD)[0]) or 0 for n in (index, *others)
        )
        if not math.isclose(total, math.fsum(parts), rel_tol=1e-9):
            return False
        if np.count_nonzero(parts) > 1:
            sums.add(tuple(parts))
    return len(sums) >= fewest_rows
