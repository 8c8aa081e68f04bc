"""Reading the values that results are compared with: best known values, or published ones."""

import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import Any

from experiments.inputs.paths import PathLike, located
from problems import Goal, InputError
from problems.errors import unknown
from problems.routing.spreadsheets.cells import read_cells
from problems.routing.spreadsheets.columns import Meaning
from problems.routing.spreadsheets.errors import ErrorList
from problems.routing.spreadsheets.table import InputTable, TableRecord

KnownValues = float | PathLike | Mapping[str, float] | None
"""A number for a single instance, numbers by instance name, or a CSV file of them."""

_MAX_ROWS = 100_000
_NAME_COLUMNS = ("instance", "file")


def known_values(
    key: str,
    given: KnownValues,
    base_dir: Path,
    instances: Sequence[tuple[Sequence[str], Goal]],
    objectives: Sequence[str],
) -> list[float | None]:
    """A value or None for each instance.

    Each item of `instances` has the names that may refer to an instance, and its goal. `key` is the
    name of the setting that `given` comes from.
    """
    if given is None:
        return [None] * len(instances)
    if isinstance(given, Mapping):
        values = {str(name): _number(key, value, name) for name, value in given.items()}
        known = [name for names, _ in instances for name in names]
        for name in values.keys() - known:
            message = unknown(f"instance in {key}", name, [names[0] for names, _ in instances][:30])
            raise InputError(message, key=(key, name))
        return [next((values[n] for n in names if n in values), None) for names, _ in instances]
    if isinstance(given, os.PathLike) or (isinstance(given, str) and not _is_number(given)):
        try:
            return _from_table(key, located(given, base_dir), instances, objectives)
        except InputError as error:
            raise error.within("", key) from None
    if len(instances) > 1:
        message = f"{key} is one number, but there are several instances. Give one for each."
        raise InputError(message, key=(key,))
    return [_number(key, given)]


def _from_table(
    key: str, path: Path, instances: Sequence[tuple[Sequence[str], Goal]], objectives: Sequence[str]
) -> list[float | None]:
    first_goal, errors = instances[0][1], ErrorList()
    needed = [] if first_goal.is_front else [[objectives[n] for n in first_goal.order]]
    choices = [[key], [first_goal.measure], *needed]
    vocabulary = {
        name: Meaning("text" if name in _NAME_COLUMNS else "number")
        for names in (_NAME_COLUMNS, *choices)
        for name in names
    }
    table = InputTable(read_cells(path), vocabulary, errors, max_rows=_MAX_ROWS)
    columns = next((names for names in choices if set(names) <= table.columns.keys()), None)
    name_columns = [name for name in _NAME_COLUMNS if name in table.columns]
    if not (columns and name_columns):
        raise InputError(
            f"{path}: the header must name a column instance or file, and a column "
            f"{key} or {' and '.join(choices[-1])}."
        )
    rows: dict[str, TableRecord] = {}
    for record in table.records:
        cells = [record.cell(column) for column in name_columns]
        names = {*cells, PurePosixPath(cells[-1].replace("\\", "/")).name} - {""}
        if all(map(record.cell, columns)):
            for name in names:
                if name in rows and name in cells:
                    record.add_error(f'"{name}" is also in row {rows[name].row}', "Remove one.")
                rows[name] = record
    values: list[float | None] = []
    for instance_names, goal in instances:
        if not (row := next((rows[name] for name in instance_names if name in rows), None)):
            values.append(None)
        elif len(columns) == 1:
            values.append(row.number(columns[0]))
        else:
            point = {name: row.number(name) if name in columns else 0 for name in objectives}
            values.append(goal.measure_of(point))
    errors.raise_any()
    if all(value is None for value in values):
        raise InputError(f'{path}: no row names an instance, such as "{instances[0][0][0]}".')
    return values


def _is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False


def _number(key: str, value: Any, *name: str) -> float:
    if isinstance(value, bool) or not _is_number(str(value)):
        raise InputError(f"{key} holds {value!r}. Write a number.", key=(key, *name))
    return float(value)
