"""What a kernel is compiled from: the functions that it reaches, and the constants that they read.

Numba looks only at a kernel's own file, and so misses a change to a callee in another one.
"""

import hashlib
import inspect
import sys
from collections.abc import Callable, Iterator
from enum import EnumMeta
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core.types.containers import BaseNamedTuple, BaseTuple

_LIBRARIES = {"numba", "llvmlite", "numpy", *sys.stdlib_module_names}


@cache
def source_digest(file: str) -> str:
    """Of the file as it was at the first call. Call this on import, before anyone can edit it."""
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()


def dependencies(function: Callable[..., Any]) -> list[str]:
    """A line for each function and constant. Any change to the compiled code changes a line."""
    lines: list[str] = []
    pending: list[Any] = [function]
    seen = set()
    while pending:
        if (own := pending.pop()) in seen:
            continue
        seen.add(own)
        lines.append(f"{_name(own)} in {source_digest(inspect.getfile(own))}")
        for name, value in _values_read(own):
            if callee := _source_function(value):
                pending.append(callee)
            elif not isinstance(value, ModuleType):
                lines.append(f"{_name(own)} reads {name} = {_describe_value(value)}")
    return sorted(lines)


def describe_type(kind: Any) -> str:
    """Numba's own name for a named tuple leaves out its fields, though their order matters."""
    if not isinstance(kind, BaseTuple):
        return str(kind)
    own = _describe_value(kind.instance_class) if isinstance(kind, BaseNamedTuple) else "tuple"
    return f"{own}[{', '.join(map(describe_type, kind))}]"


def _values_read(function: FunctionType) -> Iterator[tuple[str, Any]]:
    """Its globals, also as `module.name`, its closure and its defaults. Numba freezes them all."""
    names = set(_names_in(function.__code__))
    scopes, modules = [function.__globals__], set()
    for scope in scopes:
        for name in names & scope.keys():
            yield name, (value := scope[name])
            if isinstance(value, ModuleType) and not _is_library(value.__name__):
                scopes += [] if value in modules else [vars(value)]
                modules.add(value)
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        yield name, cell.cell_contents
    yield "its defaults", function.__defaults__


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _source_function(value: Any) -> FunctionType | None:
    """The Python function behind a kernel, a step or an intrinsic, unless a library defines it."""
    own = getattr(value, "py_func", None) or getattr(value, "_defn", value)
    return own if isinstance(own, FunctionType) and not _is_library(own.__module__) else None


def _describe_value(value: Any) -> str:
    """The same text in every process, so it holds no memory address."""
    if isinstance(value, np.ndarray):
        return f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    if isinstance(value, EnumMeta):
        return f"{_name(value)} {list(value)}"
    if isinstance(value, tuple):
        return f"{_describe_value(type(value))}({', '.join(map(_describe_value, value))})"
    if hasattr(value, "__qualname__"):
        fields = getattr(value, "_fields", ""), getattr(value, "_field_defaults", "")
        return "{} {} {}".format(_name(value), *fields)
    return repr(value)


def _name(value: Any) -> str:
    return f"{getattr(value, '__module__', '')}.{value.__qualname__}"


def _is_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES
