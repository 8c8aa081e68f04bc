"""Best known values, found by what an instance holds and not by its file's name."""

import hashlib
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from experiments.datasets.index import rows_of
from problems import Instance, Problem

_IRRELEVANT = ("name", "notes", "ids", "depot_ids")
_LARGEST_ARRAY = 2_000_000
"""No public instance has a larger one, and hashing it would take time."""


class BestKnown(NamedTuple):
    name: str
    """Such as tuzun/111112."""
    objectives: dict[str, float]


def best_known_for(problem: Problem[Any], instance: Instance) -> BestKnown | None:
    """Options are part of an instance, so one that changes a rule or the objective finds none."""
    rows = None if problem.found_at else _by_fingerprint().get(problem.name)
    if not (rows and (row := rows.get(fingerprint(instance)))):
        return None
    return BestKnown(row["instance"], {name: float(row[name]) for name in problem.objectives})


def fingerprint(instance: Instance) -> str:
    digest = hashlib.sha256()
    for part in _parts(instance):
        digest.update(part)
    return digest.hexdigest()[:20]


@cache
def _by_fingerprint() -> dict[str, dict[str, dict[str, str]]]:
    problems: dict[str, dict[str, dict[str, str]]] = {}
    for row in rows_of("best_known.csv"):
        problems.setdefault(row["problem"], {})[row["fingerprint"]] = row
    return problems


def _parts(value: Any) -> Iterator[bytes]:
    """A field at its default is left out, so that adding one changes no fingerprint."""
    if is_dataclass(value):
        made_up = () if getattr(getattr(value, "atlas", None), "located", True) else ("points",)
        for field in fields(value):
            own = getattr(value, field.name)
            is_default = own is field.default or (np.isscalar(own) and own == field.default)
            if field.name not in (*_IRRELEVANT, *made_up) and not is_default:
                parts = list(_parts(own))
                yield from [field.name.encode(), *parts] if parts else ()
    elif isinstance(value, np.ndarray):
        yield repr(value.shape).encode()
        yield b"" if value.size > _LARGEST_ARRAY else (value + 0.0).astype("<f8").tobytes()
    elif isinstance(value, tuple | dict):
        for each in value:
            yield from _parts(each)
    else:
        yield repr(value if value is None or isinstance(value, str) else float(value)).encode()
