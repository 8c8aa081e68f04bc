"""`skerry inspect`: say how an instance is read, without any search."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from experiments.formatting import aligned, printable
from experiments.inputs.reader import read_inputs
from experiments.inputs.sources import InstanceSpec
from problems import InputError
from problems.reading import ColumnUse, Reading


@dataclass(frozen=True)
class Inspection:
    columns: tuple[ColumnUse, ...]
    """Each has its `table`, `title`, `role` and `unit`. A copied column has no role."""
    totals: Mapping[str, str]
    notes: tuple[str, ...]

    def __str__(self) -> str:
        parts = []
        for table, columns in groupby(self.columns, lambda each: each.table):
            rows = [(each.title, each.role or "only copied", each.unit) for each in columns]
            parts.append(f"{table}\n{aligned([('column', 'role', 'unit'), *rows], '  ')}")
        parts += [f"Totals\n{aligned(self.totals.items(), '  ')}"] if self.totals else []
        parts.append("\n".join(f"Note: {note}" for note in self.notes))
        return printable("\n\n".join(filter(None, parts)))


def inspect(
    problem: str,
    instance: InstanceSpec,
    *,
    options: Mapping[str, Any] | None = None,
    show: bool = True,
) -> Inspection:
    """Print each column's role and unit, the totals against capacity, and any notes.

    Options that a search needs may be left out. With `show=False`, nothing is printed.

    Raises:
        problems.InputError: If the instance has errors. What was understood is printed first.
    """
    try:
        inputs = read_inputs(problem, [instance], options)
    except InputError as error:
        if not (reading := error.reading):
            raise
        if not reading.lacks_only_options:
            if show:
                print(Inspection(reading.columns, reading.totals, ()), flush=True)
            raise
        reading = replace(reading, notes=(*reading.notes, *str(error).splitlines()))
    else:
        read = inputs.instances[0]
        reading = read.reading or Reading(totals={"size": f"{inputs.problem.size(read):,}"})
        reading = inputs.attachments.in_memory.reworded_reading(reading)
        reading = replace(reading, notes=tuple(inputs.notes))
    inspection = Inspection(reading.columns, reading.totals, reading.notes)
    if show:
        print(inspection, flush=True)
    return inspection
