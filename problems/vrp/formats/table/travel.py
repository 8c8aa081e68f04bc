"""How each vehicle type travels: its matrices or its speed, and what counts in a unit of length."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from problems.parsing.units import KILOMETRES, LENGTH, MILES, Unit
from problems.population import Array
from problems.routing.spreadsheets.cells import RawTable
from problems.routing.spreadsheets.options import MIN_POSITIVE
from problems.routing.spreadsheets.table import TableRecord
from problems.routing.travel import Atlas
from problems.vrp.formats.table.cells import limit, optional
from problems.vrp.formats.table.day import DayTable
from problems.vrp.formats.table.fleet import Fleet
from problems.vrp.instance import Profile, VehicleType

MAX_PROFILES = 20

_MATRICES = ("distances", "times")
_LENGTHS = {
    r"mph|miles?|mi": MILES,
    r"km ?/? ?h|kph|km": KILOMETRES,
    r"m ?/ ?s": Unit("m/s", LENGTH, 3600),
}
"""The unit of length in a speed an hour, or in a cost for each distance."""


class _Way(NamedTuple):
    """What the types of one profile share. A matrix is a cell's text, or "" for the option's."""

    distances: str | None
    times: str | None


class _Speed(NamedTuple):
    value: float | None = None
    unit: Unit | None = None


def read_travel(
    table: DayTable, fleet: Fleet, timed: bool, fixed_costs: float
) -> tuple[Array, list[Profile], list[VehicleType]]:
    """`timed` says that a rule needs travel times. No plan pays more than `fixed_costs` besides."""
    speeds = [_speed(record) for _, record in fleet]
    ways = [_way(table, record, speed) for (_, record), speed in zip(fleet, speeds, strict=True)]
    rates = [_distance_cost(table, record) for _, record in fleet]
    fixed_length = fixed_costs / min((rate for rate in rates if rate > 0), default=1)
    numbers = {
        way: number
        for number, way in enumerate(dict.fromkeys(ways or [_way(table, None, _Speed())]))
    }
    if len(numbers) > MAX_PROFILES:
        table.add_error(
            f"the fleet has over {MAX_PROFILES} sets of matrices", "Let types share them."
        )
        table.raise_any()
    fastest, located = {}, []
    for way in numbers:
        own = (
            s.value or table.options.speed for s, w in zip(speeds, ways, strict=True) if w == way
        )
        fastest[way] = max((v for v in own if v and v > 0), default=table.options.speed)
        base = fastest[way] if way.times is None else None if way.times else table.options.speed
        sources = {
            kind: _source(table, text)
            for kind, text in zip(_MATRICES, way, strict=True)
            if text is not None
        }
        located.append(
            table.points_and_atlas(
                table.order,
                timed,
                fixed_length=fixed_length,
                needs="nothing",
                sources=sources,
                speed=base,
            )
        )
    points, atlas = located[0]
    unit, types = _unit_of_length(table, atlas), []
    for (kind, record), way, speed, rate in zip(fleet, ways, speeds, rates, strict=True):
        pace = 1.0
        if record and way.times is None and (base := fastest[way]):
            pace = base / _own_speed(table, record, speed, unit, atlas)
        kind = replace(kind, profile=numbers[way], pace=pace, distance_cost=rate)
        types.append(_with_lengths(table, record, kind, unit))
    table.raise_any()
    others = (Profile(atlas=replace(each, stops={}, depots={})) for _, each in located[1:])
    return points, [Profile(atlas=atlas), *others], types


def _length_in(text: str) -> tuple[str, Unit | None]:
    """The text without the unit that it names, and that unit."""
    for pattern, unit in _LENGTHS.items():
        if match := re.search(f"(?<![a-z])({pattern})(?![a-z])", text, re.IGNORECASE):
            return text[: match.start()].strip(), unit
    return text, None


def _speed(record: TableRecord | None) -> _Speed:
    if not record or not record.cell("speed"):
        return _Speed()
    number, unit = _length_in(record.cell("speed"))
    if unit:
        record.cells[record.table.columns["speed"]] = number
    return _Speed(_positive(record, "speed"), unit or _length_in(record.table.title("speed"))[1])


def _positive(record: TableRecord, column: str) -> float:
    value = record.number(column)
    return record.refuse(column, "Make it more than 0.") if value < MIN_POSITIVE else value


def _way(table: DayTable, record: TableRecord | None, speed: _Speed) -> _Way:
    """A type's own speed replaces the times that an option gives."""
    texts: dict[str, str | None] = dict.fromkeys(_MATRICES) | dict.fromkeys(
        table.given_matrices, ""
    )
    if record and speed.value:
        has_points = table.table.columns.keys() & {"x", "latitude"}
        if table.given_matrices == ["times"] and not (has_points or record.cell("distances")):
            record.refuse("speed", "There are only times and no distances: use speed_factor.")
        else:
            texts["times"] = None
    for kind in _MATRICES:
        if not record or not (text := str(record.cell(kind))):
            continue
        if kind == "times" and speed.value:
            record.add_error("there are both travel times and a speed", "Leave out one of the two.")
        elif table.named_in_fleet(text) is None:
            record.refuse(kind, "Name a sheet of the workbook, or a file beside the fleet's.")
        else:
            texts[kind] = text
    return _Way(**texts)


def _source(table: DayTable, text: str) -> Path | list[RawTable] | None:
    return table.named_in_fleet(text) if text else None


def _distance_cost(table: DayTable, record: TableRecord | None) -> float:
    if table.options.distance_cost is not None:
        return table.options.distance_cost
    if record and "distance_cost" in record.table.columns and not record.cell("distance_cost"):
        record.table.add_note(f'an empty "{record.table.title("distance_cost")}" is 1, and not 0.')
    return optional(record, "distance_cost", 1.0) if record else 1.0


def _unit_of_length(table: DayTable, atlas: Atlas) -> Unit | None:
    """That of the plan's distances, if anything names one."""
    travel = table.travels[0]
    if any(each.length_unit != travel.length_unit for each in table.travels):
        table.add_error("the matrices are in different units", "Choose one with the option unit.")
    matrix = travel.matrices.get("distances")
    if atlas.radius or table.options.unit or (matrix and matrix.unit):
        return travel.length_unit
    return None if matrix else table.table.targets.get("x")


def _own_speed(
    table: DayTable, record: TableRecord, speed: _Speed, unit: Unit | None, atlas: Atlas
) -> float:
    is_hourly = bool(atlas.radius or atlas.clock)
    if not speed.value:
        if is_hourly and not table.options.speed:
            return record.refuse(
                "speed", "Other vehicles have one: fill it in, or give the option."
            )
        return table.options.speed or 1.0
    if speed.unit and not is_hourly:
        record.table.add_note(
            "without clock times or latitudes, a speed is the distance in one unit of time, "
            "and not in an hour."
        )
    return speed.value * (speed.unit.size / unit.size if speed.unit and unit else 1)


def _with_lengths(
    table: DayTable, record: TableRecord | None, kind: VehicleType, unit: Unit | None
) -> VehicleType:
    longest, cost, pace = math.inf, kind.distance_cost, kind.pace
    if record:
        fleet = record.table
        fleet.targets["max_distance"] = unit or fleet.units.get("max_distance") or KILOMETRES
        if (longest := limit(record, "max_distance")) == 0:
            record.refuse("max_distance", "That allows nothing. For no limit, leave it empty.")
        stated = _length_in(fleet.title("distance_cost"))[1]
        if stated and unit and record.cell("distance_cost") and table.options.distance_cost is None:
            cost *= unit.size / stated.size
        pace /= optional(record, "speed_factor", 1.0, _positive)
    longest = table.options.max_distance or longest
    return replace(kind, max_distance=longest, distance_cost=cost, pace=pace)
