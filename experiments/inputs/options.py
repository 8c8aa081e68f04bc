"""A problem's options: parsing them, and recording the files that they name."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, get_args

from experiments.inputs.attachments import Attachments
from experiments.inputs.in_memory import InMemoryData, is_table_data
from problems import InputError, Problem, Validated
from problems.routing.spreadsheets.sheets import is_sheet_title

_MATRIX_OPTIONS = ("distances", "times")
_SHEET_OPTIONS = ("fleet",)


class ParsedOptions(NamedTuple):
    for_reader: Validated
    """An instance of the problem's `option_class`."""
    recorded: dict[str, Any]
    """As `run.yaml` holds them."""


def parse_options(
    problem: Problem[Any], values: Mapping[str, Any], base_dir: Path, attachments: Attachments
) -> ParsedOptions:
    """Relative paths start from `base_dir`. The files that the options name become attachments."""
    try:
        parsed = problem.option_class.parse(values, "option")
    except InputError as error:
        raise error.within("", "options") from None
    files = {key: base_dir / path for key, path in files_in(parsed, base_dir).items()}
    # A file that is missing is left for the problem's reader to explain.
    paths = {
        key: attachments.add(path) if _is_readable(path) else str(path.absolute())
        for key, path in files.items()
    }
    fields = problem.option_class.model_fields
    unset = {key for key, value in parsed if value is None and fields[key].default is None}
    stated = parsed.model_dump(mode="json", exclude=unset)
    return ParsedOptions(parsed.model_copy(update=files), stated | paths)


def files_in(options: Validated, base_dir: Path) -> dict[str, Path]:
    """The options that name a file, and not a sheet of the instance's own workbook."""
    return {
        key: value
        for key, value in options
        if isinstance(value, Path)
        and not (key in _SHEET_OPTIONS and is_sheet_title(value, base_dir))
    }


def with_data_saved(
    problem: Problem[Any], options: Mapping[str, Any], in_memory: InMemoryData
) -> dict[str, Any]:
    """Replace each table or matrix that is given in memory by the path of a file that holds it."""
    values = dict(options)
    for name, field in problem.option_class.model_fields.items():
        value = values.get(name)
        takes_a_file = Path in (field.annotation, *get_args(field.annotation))
        if takes_a_file and (is_table_data(value) or isinstance(value, list | tuple)):
            save = in_memory.save_matrix if name in _MATRIX_OPTIONS else in_memory.save_table
            values[name] = save(name, value)
    return values


def _is_readable(path: Path) -> bool:
    return os.access(path, os.R_OK) and not path.is_dir()
