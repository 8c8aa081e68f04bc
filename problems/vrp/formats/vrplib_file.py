"""The keywords and sections of a VRPLIB file, in the dialect of the PyVRP project."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType

from problems.parsing.line_reader import show
from problems.routing.limits import MAX_DEPOTS
from problems.routing.tsplib.reader import CHOICES, TsplibFile, TsplibReader
from problems.vrp.instance import MAX_LOADS, MAX_VRP_STOPS

MAX_VEHICLES = 10**9
VEHICLE_AMOUNTS = {
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_MAX_RELOADS": "max_reloads",
}
"""The field of a vehicle type that each sets. It is one line for all vehicles, or a section."""
STARTS = "VEHICLES_DEPOT_SECTION"
RELOADS = "VEHICLES_RELOAD_DEPOT_SECTION"
ALLOWED = "VEHICLES_ALLOWED_CLIENTS_SECTION"

_LOADS = ("DEMAND_SECTION", "LINEHAUL_SECTION", "BACKHAUL_SECTION")
_NODE_SECTIONS = {
    "TIME_WINDOW_SECTION": ("earliest and latest time", 2),
    "SERVICE_TIME_SECTION": ("service time", 1),
    "RELEASE_TIME_SECTION": ("release time", 1),
    "PRIZE_SECTION": ("prize", 1),
}
_VEHICLE_SECTIONS = {
    "CAPACITY_SECTION": "capacity",
    **{f"{key}_SECTION": "value" for key in VEHICLE_AMOUNTS},
    STARTS: "depot",
    RELOADS: "depots",
    ALLOWED: "clients",
}
_ALTERNATIVES = (
    ("DEMAND_SECTION", "LINEHAUL_SECTION"),
    *((key, f"{key}_SECTION") for key in ("CAPACITY", "SERVICE_TIME", *VEHICLE_AMOUNTS)),
)
_ROW = re.compile(r"[-+.0-9]")


@dataclass(eq=False)
class VrplibFile(TsplibFile):
    vehicle_rows: dict[str, dict[int, tuple[float, ...]]] = field(default_factory=dict)
    """By section and by the vehicle's number. Nodes are given as their rows, in order."""


def parse_vrplib(path: Path, text: str) -> VrplibFile:
    return _Reader(path, text, VrplibFile()).read()


class _Reader(TsplibReader[VrplibFile]):
    problem = "vrp"
    layout = (
        "vrp reads tables, VROOM's JSON, Solomon's files and VRPLIB. A VRPLIB file has lines such "
        "as DIMENSION : 11 and CAPACITY : 200, and then sections such as NODE_COORD_SECTION."
    )
    choices = MappingProxyType({"TYPE": None, **CHOICES})
    counts = MappingProxyType({"DIMENSION": MAX_VRP_STOPS + MAX_DEPOTS, "VEHICLES": MAX_VEHICLES})
    amounts = MappingProxyType(
        {"CAPACITY": 1e-9, "DISTANCE": 1e-9, "SERVICE_TIME": 0, **dict.fromkeys(VEHICLE_AMOUNTS, 0)}
    )
    own_sections = (*_LOADS, *_NODE_SECTIONS, *_VEHICLE_SECTIONS, "DEPOT_SECTION")

    def _specification(self, key: str, value: str) -> None:
        super()._specification(key, value)
        if key == "VEHICLES_MAX_RELOADS":
            self._refuse_fraction(self._file.amounts[key])

    def _own_section(self, key: str) -> None:
        if key in _LOADS:
            loads = min(max(len(self._lines.peek().split()) - 1, 1), MAX_LOADS)
            self._table(key, "load" if loads == 1 else f"{loads} loads", loads)
        elif key in _NODE_SECTIONS:
            self._table(key, *_NODE_SECTIONS[key])
        elif key in _VEHICLE_SECTIONS:
            self._vehicles(key)
        else:
            self._depots()

    def _vehicles(self, key: str) -> None:
        lines, rows, found_on = self._lines, {}, dict[int, int]()
        expected = f"a vehicle's number and its {_VEHICLE_SECTIONS[key]}, in {key}"
        widths = (len(lines.peek().split()) if key == "CAPACITY_SECTION" else 2,)
        while _ROW.match(lines.peek()):
            first, *values = lines.numbers(expected, None if key in (RELOADS, ALLOWED) else widths)
            vehicle = lines.count("a vehicle's number", show(first), most=MAX_VEHICLES)
            if found_on.setdefault(vehicle, lines.number) != lines.number:
                raise lines.error(
                    f"vehicle {vehicle} is also on line {found_on[vehicle]}. Give each one row."
                )
            if key in (STARTS, RELOADS, ALLOWED):
                values = sorted(set(map(self._row, values)))
            elif not values:
                raise lines.unexpected(expected, show(first))
            elif min(values) < 0:
                raise lines.error(f"{key} has {show(min(values))}. Make it 0 or more.")
            elif key == "VEHICLES_MAX_RELOADS_SECTION":
                self._refuse_fraction(values[0])
            rows[vehicle] = tuple(values)
        if not rows:
            raise lines.error(f"{key} has no rows. Give each vehicle one, or remove the section.")
        self._file.vehicle_rows[key], self._file.row_lines[key] = rows, list(found_on.values())

    def _refuse_fraction(self, reloads: float) -> None:
        if not reloads.is_integer():
            raise self._lines.error(f"{show(reloads)} is a number of reloads. Make it whole.")

    def _depots(self) -> None:
        lines, rows, has_ended = self._lines, dict[int, None](), False
        while not has_ended and _ROW.match(lines.peek()):  # Many files lack the -1.
            nodes = lines.numbers("the depots' node numbers", widths=None)
            has_ended = nodes[-1] == -1
            for row in map(self._row, nodes[:-1] if has_ended else nodes):
                if row in rows:
                    raise lines.error(f"depot {row + 1} is listed twice. Remove one.")
                rows[row] = None
        if not 1 <= len(rows) <= MAX_DEPOTS:
            raise lines.error(
                f"DEPOT_SECTION has {len(rows):,} depots. List from 1 to {MAX_DEPOTS:,} nodes."
            )
        self._file.depots = list(rows)

    def _finish(self) -> None:
        seen, file = self._seen, self._file
        self._refuse_missing(*self._distance_keys)
        for one, other in _ALTERNATIVES:
            if one in seen and other in seen:
                message = f"{other} replaces {one}, which is on line {seen[one]}. Remove one."
                raise self._lines.error(message, seen[other])
        loads = [file.tables[key] for key in _LOADS if key in seen]
        has_capacity = "CAPACITY" in seen or "CAPACITY_SECTION" in seen
        if has_capacity and not loads:
            self._refuse_missing("DEMAND_SECTION")
        if not has_capacity and any(table.any() for table in loads):
            self._refuse_missing("CAPACITY")
        if file.is_tour and file.counts.setdefault("VEHICLES", 1) > 1:
            message = "a TSP has one vehicle. Remove VEHICLES, or write TYPE : VRP."
            raise self._lines.error(message, seen["VEHICLES"])
