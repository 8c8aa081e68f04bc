"""Notes on options that limit nothing, or that may be in another unit than the user thinks."""

import math
from collections.abc import Iterator, Mapping

from problems.parsing.line_reader import show
from problems.parsing.units import Unit
from problems.routing.spreadsheets.chosen_columns import MAP_IT
from problems.routing.spreadsheets.options import CAPACITIES, DURATIONS
from problems.routing.spreadsheets.summary import amount_text
from problems.routing.spreadsheets.table import InputTable

_AMPLE_CAPACITY = 20
"""A capacity of over so many times the total load is likely to be in another unit."""


def doubts_about_options(
    table: InputTable,
    loads: Mapping[str, float],
    load_unit: Unit | None,
    time_unit: Unit | None,
    has_times: bool,
) -> Iterator[str]:
    """`loads` has the total of each column, and `time_unit` is any but minutes that is in use."""
    options, total = table.options, math.fsum(loads.values())
    cause = f"all loads together are {amount_text(total, load_unit)}. Check its unit"
    if not loads:
        cause = f"no column is read as a load. If one is, {MAP_IT.format('demand')}"
    for name in CAPACITIES:
        if (limit := getattr(options, name, None)) and limit > _AMPLE_CAPACITY * total:
            yield f"the option {name} is {show(limit)}, and limits nothing: {cause}."
    for name in DURATIONS:
        if (minutes := getattr(options, name, None)) and time_unit:
            yield f"the option {name} is {show(minutes)} minutes, not {time_unit.symbol}."
    if options.time_unit and not has_times:
        yield "the option time_unit changes nothing, since there are no times."
    if options.hidden_rows and table.sheet is None:
        yield "the option hidden_rows changes nothing, since this is no workbook."
