"""Checksums that are equal exactly when two instances, or two settings, give the same runs.

They cover the contents of files, and not their paths.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from experiments.inputs.attachments import sha256_of
from experiments.inputs.instances import Inputs, LoadedInstance
from islands import Search
from islands.execution.ray_actor import code_version
from problems.exact import EXACT
from problems.plugin_code import source_checksum
from problems.plugins import is_function_address, module_of, short_name
from tuning.programs import Program


def instance_key(inputs: Inputs, each: LoadedInstance) -> str:
    options = {**inputs.options, **each.source.options}
    checksums = inputs.attachments.checksums
    stated = {n: checksums.get(str(v), v) for n, v in options.items() if v is not None}
    problem = (inputs.problem.name, source_checksum(type(inputs.problem).__module__))
    return _digest([problem, each.sha256, stated])


def setting_key(inputs: Inputs, search: Search, program: Program | None = None) -> str:
    """It leaves out the seed."""
    if program:
        first, *others = program.words
        words = [_content(shutil.which(first) or first), *map(_argument, others)]
        return _digest([words, program.time_limit, program.timeout])
    start = inputs.start and inputs.attachments.checksums[inputs.start.path]
    settings = search.model_dump(mode="json", exclude={"seed"})
    return _digest([code_version(), start, portable(inputs, settings)])


def portable(inputs: Inputs, value: Any, key: str = "") -> Any:
    """Replace the address of each plug-in by its name and the checksum of its source."""
    if isinstance(value, Mapping):
        return {name: portable(inputs, each, name) for name, each in value.items()}
    if key == "algorithm" and isinstance(value, str) and value != EXACT:
        return [short_name(value), source_checksum(inputs.problem.algorithm(value).__module__)]
    if is_function_address(value):
        return [short_name(value), source_checksum(module_of(value).__name__)]
    return value


def _argument(word: str) -> list[str]:
    """A word may name a file, alone or as in --config=FILE."""
    flag, _, value = word.partition("=")
    return [content] if (content := _content(word)) != word else [flag, _content(value)]


def _content(file: str) -> str:
    return sha256_of(Path(file)) if os.path.isfile(file) else file  # noqa: PTH113


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:24]
