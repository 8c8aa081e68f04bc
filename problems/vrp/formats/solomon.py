"""The text layout of Solomon (1987), which Gehring and Homberger use too."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from problems.parsing.line_reader import LineReader, show
from problems.population import Array
from problems.vrp.formats.vrplib import OPTIONS, instance_of
from problems.vrp.formats.vrplib_file import MAX_VEHICLES, VrplibFile
from problems.vrp.formats.vrplib_fleet import VrplibInstance
from problems.vrp.options import Options

_LAYOUT = (
    "A file in Solomon's layout has a name, the titles VEHICLE and NUMBER CAPACITY over those two "
    "numbers, the titles CUSTOMER and CUST NO. ..., and then a row for the depot and each customer."
)
_VEHICLE_TITLE = re.compile(
    r"^[\W_]{0,99}?(VEHICLES?\W+)?NUMBER\W+([0-9]+\W+)?CAPACITY\b", re.I | re.M
)
_START = re.compile(r"(VEHICLES?\s*$|(VEHICLES?\s+)?NUMBER\b)", re.IGNORECASE)
_TITLES = re.compile(r"\b(VEHICLES?|NUMBER|CAPACITY)\b\s*:?", re.IGNORECASE)
_COLUMNS = {
    "NODE_COORD_SECTION": slice(1, 3),
    "DEMAND_SECTION": slice(3, 4),
    "TIME_WINDOW_SECTION": slice(4, 6),
    "SERVICE_TIME_SECTION": slice(6, 7),
}
_SAMPLE_CHARACTERS = 2000


def is_solomon(text: str) -> bool:
    return bool(_VEHICLE_TITLE.search(text[:_SAMPLE_CHARACTERS]))


def is_solomon_file(path: Path) -> bool:
    """For a file that also looks like a table, as it does if tabs or commas part its titles."""
    with suppress(OSError), path.open("rb") as file:
        start = file.read(2 * _SAMPLE_CHARACTERS).replace(b"\0", b"").decode("ascii", "ignore")
        return is_solomon(start.replace("\r", "\n")) and "XCOORD" in start.upper()
    return False


def read_solomon(path: Path, text: str, options: Options) -> VrplibInstance:
    """Ids are the file's customer numbers. The first row is the depot."""
    options.allow_only(path, OPTIONS)
    lines = LineReader(path, text, _LAYOUT)
    lines.skip_title(_START)
    vehicles, capacity = _fleet(lines)
    table, found_on = _rows(lines)
    file = VrplibFile(
        choices={"EDGE_WEIGHT_TYPE": "EXACT_2D"},
        counts={"DIMENSION": len(table), "VEHICLES": vehicles},
        amounts={"CAPACITY": capacity},
        tables={key: table[:, columns].copy() for key, columns in _COLUMNS.items()},
        row_lines={key: list(found_on.values()) for key in _COLUMNS},
    )
    instance = instance_of(path, file, list(found_on), options)
    note = (
        f"{path}: distances are not rounded. Most published results for the least distance cut "
        "them to one decimal: for that, set the option rounding to dimacs."
    )
    return instance if options.rounding else replace(instance, notes=(*instance.notes, note))


def _fleet(lines: LineReader) -> tuple[int, float]:
    """The two numbers stand under their titles or, in some copies, each beside its own."""
    what = "the number of vehicles and their capacity"
    numbers: list[float] = []
    while len(numbers) < 2:
        numbers += lines.parse(_TITLES.sub(" ", lines.take(what)), what, (0, 1, 2 - len(numbers)))
    vehicles = lines.count("the number of vehicles", show(numbers[0]), most=MAX_VEHICLES)
    if numbers[1] <= 0:
        raise lines.error(f"the capacity is {show(numbers[1])}. Make it more than 0.")
    return vehicles, numbers[1]


def _rows(lines: LineReader) -> tuple[Array, dict[str, int]]:
    """The rows, and the line of each customer number."""
    while lines.peek().upper().startswith("CUST"):
        lines.take("the titles")
    what = "a customer's number, x, y, demand, ready time, due date and service time"
    rows, found_on = list[list[float]](), dict[str, int]()
    while not rows or lines.peek().upper() not in ("", "EOF"):
        rows.append(row := lines.numbers(what, (7,)))
        if found_on.setdefault(name := show(row[0]), lines.number) != lines.number:
            raise lines.error(
                f"customer {name} is also on line {found_on[name]}. Give each one row."
            )
    return np.array(rows), found_on
