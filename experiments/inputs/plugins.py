"""Plug-ins as inputs of a run: their files get checksums, as instances do."""

import inspect
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from experiments.inputs.attachments import Attachments
from experiments.inputs.instances import Inputs
from problems import Problem
from problems.plugins import absolute_address, is_address


def attach_source(kind: type, attachments: Attachments) -> None:
    """Attach the file that defines a problem or an algorithm, unless it is Skerry's own."""
    if not kind.__module__.startswith("problems."):
        attachments.add(Path(inspect.getfile(kind)))


def load_plugins(inputs: Inputs, settings: Mapping[str, Any], base_dir: Path) -> dict[str, Any]:
    """Load and attach the plug-in algorithms in `settings`. Return them with absolute paths."""
    resolved = dict(settings)
    if isinstance(name := resolved.get("algorithm"), str) and _is_plugin(inputs.problem, name):
        resolved["algorithm"] = name = absolute_address(name, base_dir)
        attach_source(inputs.problem.algorithm(name), inputs.attachments)
    if isinstance(islands := resolved.get("island_parameters"), Mapping):
        resolved["island_parameters"] = {
            number: load_plugins(inputs, values, base_dir)
            if isinstance(values, Mapping)
            else values
            for number, values in islands.items()
        }
    return resolved


def _is_plugin(problem: Problem[Any], algorithm: str) -> bool:
    installed = algorithm in problem.algorithm_names and algorithm not in problem.algorithms
    return installed or is_address(algorithm)
