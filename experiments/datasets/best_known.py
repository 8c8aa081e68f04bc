"""Best known values of public instances, which are recognised by content and not by file name."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from experiments.datasets.index import SET_OPTIONS, instance_at, rows_of
from problems import Instance, Problem

_IGNORED_FIELDS = ("name", "notes", "reading", "id", "ids", "depot_ids", "remarks")
_MAX_ARRAY_SIZE = 2_000_000
"""No public instance has a larger one, and hashing it would take time."""


class BestKnown(NamedTuple):
    name: str
    """The name of the public instance, such as tuzun/111112."""
    objectives: dict[str, float]


def best_known_for(
    problem: Problem[Any], instance: Instance, path: str | None = None
) -> BestKnown | None:
    """The best known objectives, or None if this is not a public instance.

    Options are part of an instance, so an option that changes a constraint or the objective makes
    it a different instance. An instance without a listed fingerprint is recognised by the checksum
    of its file at `path`.
    """
    if not (rows := None if problem.found_at else _by_fingerprint().get(problem.name)):
        return None
    if row := rows.get(own := fingerprint(instance)):
        return BestKnown(row["instance"], {name: float(row[name]) for name in problem.objectives})
    return _by_checksum(problem, own, Path(path)) if path else None


def _by_checksum(problem: Problem[Any], own_fingerprint: str, path: Path) -> BestKnown | None:
    if not (public := instance_at(problem.name, path)):
        return None
    options = problem.option_class.parse(SET_OPTIONS[public.dataset, problem.name], "option")
    if fingerprint(problem.read(path, options)) != own_fingerprint:
        return None
    name, [objective] = f"{public.dataset}/{public.name}", problem.objectives
    row = next(row for row in rows_of("best_known.csv") if row["instance"] == name)
    # The cost of a capacitated instance is its distance, which is listed for mcvrp.
    return BestKnown(name, {objective: float(row["cost"] or row["distance"])})


def fingerprint(instance: Instance) -> str:
    """A hash of an instance's data, without its name, notes and ids."""
    digest = hashlib.sha256()
    for part in _parts(instance):
        digest.update(part)
    return digest.hexdigest()[:20]


@cache
def _by_fingerprint() -> dict[str, dict[str, dict[str, str]]]:
    """An instance that is in two sets has the name that is listed first."""
    problems: dict[str, dict[str, dict[str, str]]] = {}
    for row in rows_of("best_known.csv"):
        problems.setdefault(row["problem"], {}).setdefault(row["fingerprint"], row)
    return problems


def _parts(value: Any) -> Iterator[bytes]:
    """The bytes to hash. Fields at their defaults are skipped, so a new field changes no hash."""
    if is_dataclass(value):
        derived = () if getattr(getattr(value, "atlas", None), "located", True) else ("points",)
        for field in fields(value):
            content = getattr(value, field.name)
            is_default = content is field.default or (
                np.isscalar(content) and content == field.default
            )
            if field.name not in (*_IGNORED_FIELDS, *derived) and not is_default:
                parts = list(_parts(content))
                yield from [field.name.encode(), *parts] if parts else ()
    elif isinstance(value, np.ndarray):
        yield repr(value.shape).encode()
        yield b"" if value.size > _MAX_ARRAY_SIZE else (value + 0.0).astype("<f8").tobytes()
    elif isinstance(value, tuple | list | Mapping | frozenset):
        for each in sorted(value) if isinstance(value, frozenset) else value:
            yield from _parts(each)
    else:
        yield repr(
            float(value) if isinstance(value, int | float | np.number | np.bool_) else value
        ).encode()
