"""Grouping the numbered vehicles of a VRPLIB file into types."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from problems.errors import InputError, refuse_all
from problems.vrp.formats.vrplib_file import ALLOWED, RELOADS, STARTS, VEHICLE_AMOUNTS, VrplibFile
from problems.vrp.instance import MAX_VEHICLE_STARTS, VehicleType, VrpInstance

_MAX_LISTED_VEHICLES = 100_000

_Rows = dict[str, tuple[float, ...]]
"""A vehicle's row in each section."""


@dataclass(frozen=True, kw_only=True, slots=True)
class NumberedType(VehicleType):
    """A type whose vehicles are named by their numbers in the file."""

    numbers: tuple[int, ...] = ()
    """Empty if this is the only type."""

    def name_of(self, number: int) -> str:
        if not self.numbers:
            return str(number)
        return str(self.numbers[number - 1]) if number <= self.count else f"{self.id}-{number}"


@dataclass(frozen=True, kw_only=True, eq=False)
class VrplibInstance(VrpInstance):
    """Place k is the file's node k + 1."""

    fleet: tuple[NumberedType, ...]

    @cached_property
    def type_numbers(self) -> dict[str, int]:
        """A vehicle's name does not show its type, so the vehicles are listed too."""
        names = (((kind.id, *kind.numbers), number) for number, kind in enumerate(self.fleet))
        return {str(name): number for own, number in names for name in own}


def fleet_of(
    path: Path, file: VrplibFile, loads: int, returns: bool
) -> tuple[tuple[NumberedType, ...], dict[int, frozenset[str]]]:
    """The types, and for the row of each node that not all of them may serve, those that may."""
    count = _count(file)
    refuse_all(f"{path}, {cause}" for cause in _wrong_rows(file))
    groups = defaultdict[tuple[tuple[str, tuple[float, ...]], ...], list[int]](list)
    for vehicle in range(1, int(count) + 1 if file.vehicle_rows else 2):
        own = ((key, rows[vehicle]) for key, rows in file.vehicle_rows.items() if vehicle in rows)
        groups[tuple(own)].append(vehicle)
    if len(groups) > MAX_VEHICLE_STARTS:
        raise InputError(
            f"{path}: there are {len(groups):,} different vehicles, and the limit is "
            f"{MAX_VEHICLE_STARTS:,}. Remove some, or make similar ones equal."
        )
    fleet = tuple(
        NumberedType(
            id=f"type{number}",
            count=len(vehicles) if len(groups) > 1 else count,
            numbers=tuple(vehicles) if len(groups) > 1 else (),
            capacities=_capacities(path, file, dict(rows), loads),
            returns=returns,
            **_rules(file, dict(rows)),
        )
        for number, (rows, vehicles) in enumerate(groups.items(), start=1)
    )
    clients = {kind.id: dict(rows).get(ALLOWED) for kind, rows in zip(fleet, groups, strict=True)}
    return fleet, _access(clients, file.counts["DIMENSION"])


def fleet_notes(file: VrplibFile) -> Iterator[str]:
    sections, count = file.vehicle_rows, _count(file)
    for key, meaning in ((ALLOWED, "may serve every client"), (RELOADS, "cannot reload")):
        if key in sections and (missing := int(count) - len(sections[key])):
            yield f"{key} lacks {missing} of the {int(count)} vehicles. These {meaning}."
    if STARTS not in sections and file.depots[1:]:
        yield (
            f"all vehicles start at node {file.depots[0] + 1}, the first of {len(file.depots)} "
            f"depots. To place them, add {STARTS}."
        )
    limits = {"VEHICLES_MAX_RELOADS", "VEHICLES_MAX_RELOADS_SECTION"}
    if RELOADS not in sections and limits & file.key_lines.keys():
        yield f"no vehicle can reload, since there is no {RELOADS}."


def _count(file: VrplibFile) -> float:
    listed = max(map(max, file.vehicle_rows.values()), default=math.inf)
    return file.counts.get("VEHICLES", listed)


def _wrong_rows(file: VrplibFile) -> Iterator[str]:
    count, depots = _count(file), set(file.depots)
    for key, rows in file.vehicle_rows.items():
        where = f"line {file.key_lines[key]}"
        if count > _MAX_LISTED_VEHICLES:
            yield (
                f"{where}: there are {int(count):,} vehicles, and the limit with {key} is "
                f"{_MAX_LISTED_VEHICLES:,}. Remove some."
            )
        elif key not in (ALLOWED, RELOADS) and len(rows) < count:
            missing = next(number for number in range(1, int(count) + 1) if number not in rows)
            yield (
                f"{where}: {key} has no row for vehicle {missing} of {int(count)}. "
                "Add one, or correct VEHICLES."
            )
        for (vehicle, values), line in zip(rows.items(), file.row_lines[key], strict=True):
            if vehicle > count:
                yield (
                    f"line {line}: there is no vehicle {vehicle}. "
                    f"Number the vehicles from 1 to VEHICLES, {int(count)}."
                )
            elif key in (STARTS, RELOADS) and (others := set(values) - depots):
                yield (
                    f"line {line}: node {int(min(others)) + 1} is not a depot. "
                    "Name another, or add it to DEPOT_SECTION."
                )


def _capacities(path: Path, file: VrplibFile, rows: _Rows, loads: int) -> tuple[float, ...]:
    key = "CAPACITY_SECTION" if "CAPACITY_SECTION" in rows else "CAPACITY"
    if key not in rows and key not in file.amounts:
        return (math.inf,) * loads
    if len(capacities := rows.get(key) or (file.amounts[key],)) != loads:
        raise InputError(
            f"{path}, line {file.key_lines[key]}: the number of capacities is {len(capacities)}, "
            f"and that of a node's loads is {loads}. Give CAPACITY_SECTION a column for each load."
        )
    return capacities


def _rules(file: VrplibFile, rows: _Rows) -> dict[str, Any]:
    rules: dict[str, Any] = {
        "starts": (file.depots.index(int(rows.get(STARTS, file.depots)[0])),),
        "reload_depots": tuple(file.depots.index(int(row)) for row in rows.get(RELOADS, ())),
        "max_work": file.amounts.get("DISTANCE", math.inf),
    }
    for key, name in VEHICLE_AMOUNTS.items():
        if key in file.amounts or f"{key}_SECTION" in rows:
            rules[name] = file.amounts[key] if key in file.amounts else rows[f"{key}_SECTION"][0]
    return rules


def _access(clients: dict[str, tuple[float, ...] | None], nodes: int) -> dict[int, frozenset[str]]:
    """`clients` has, for each type, the rows that it may serve, or None for all."""
    free = frozenset(name for name, rows in clients.items() if rows is None)
    if len(free) == len(clients):
        return {}
    listed: list[list[str]] = [[] for _ in range(nodes)]
    for name, rows in clients.items():
        for row in rows or ():
            listed[int(row)].append(name)
    shared = {names: free.union(names) for names in set(map(tuple, listed))}
    allowed = (shared[tuple(names)] for names in listed)
    return {row: names for row, names in enumerate(allowed) if len(names) < len(clients)}
