"""A short YAML file that names a table of stops and gives the problem's options."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from experiments.formatting import command_line
from experiments.inputs.options import files_in
from experiments.inputs.paths import located
from experiments.inputs.sources import Source
from experiments.inputs.yaml_reader import YamlFile
from problems import InputError, Problem

YAML_SUFFIXES = (".yaml", ".yml")


def resolve_instance_yaml(
    source: Source, problem: Problem[Any], shared: Mapping[str, Any]
) -> Source:
    """If `source` names such a file, return a source with its table and its options instead.

    Options that are given elsewhere take precedence over those in the file.
    """
    if source.path is None or Path(source.path).suffix.lower() not in YAML_SUFFIXES:
        return source
    file = YamlFile.read(path := Path(source.path))
    with file.locating_errors():
        values = dict(file.data) if isinstance(file.data, dict) else {}
        stops, name = values.pop("stops", None), values.pop("name", None)
        if not isinstance(stops, str):
            is_run = values.keys() & {"instance", "instances"}
            raise InputError(
                f"this is a run file. To use it: {command_line('run', path)}"
                if is_run
                else 'this names no table. Add a line such as "stops: stops.csv".',
                key=("stops",),
            )
        if (stated := values.pop("problem", problem.name)) != problem.name:
            message = f"this is for {stated}, not for {problem.name}. Name that problem."
            raise InputError(message, key=("problem",))
        values = {str(key): value for key, value in values.items() if value is not None}
        parsed = problem.option_class.parse(values, "option")
        table = located(stops, path.parent)
    files = {
        key: located(v, path.parent).absolute() for key, v in files_in(parsed, path.parent).items()
    }
    file_options = {key: value for key, value in (values | files).items() if key not in shared}
    return source.model_copy(
        update={
            "path": str(table),
            "name": source.name or str(name or path.stem),
            "options": file_options | source.options,
        }
    )
