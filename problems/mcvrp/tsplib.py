"""The TSPLIB layout, which CVRPLIB's files and those of Henke et al. (2015) share."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from problems.errors import InputError, unknown
from problems.mcvrp.instance import MAX_PRODUCTS
from problems.parsing.decoding import read_text
from problems.parsing.line_reader import LineReader, show
from problems.population import Array
from problems.routing.limits import MAX_STOPS, refuse_large_matrix

_LAYOUT = (
    "An mcvrp file is in TSPLIB's format: lines such as DIMENSION : 11 and CAPACITY : 1000, then "
    "NODE_COORD_SECTION or EDGE_WEIGHT_SECTION, DEMAND_SECTION and DEPOT_SECTION."
)
_ENTRY = re.compile(r"([A-Za-z][A-Za-z_ ]{0,40}):(.*)|([A-Za-z_]{1,40}_SECTION|EOF)", re.IGNORECASE)

# For each row of a matrix of n nodes, the columns that the file lists. In a symmetric matrix,
# the columns of one triangle are the rows of the other.
_COLUMNS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda row, n: range(n),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda row, n: range(row)),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda row, n: range(row + 1, n)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda row, n: range(row + 1)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda row, n: range(row, n)),
}
_TOURS = ("TSP", "ATSP")
_AMOUNTS = ("CAPACITY", "DISTANCE", "SERVICE_TIME")
_CHOICES: dict[str, Collection[str]] = {
    "TYPE": ("CVRP", "MCVRP", "DCVRP", *_TOURS),
    "EDGE_WEIGHT_TYPE": (
        "EUC_2D",
        "CEIL_2D",
        "EXACT_2D",
        "GEO",
        "ATT",
        "DISTANCE_MATRIX",
        "EXPLICIT",
    ),
    "EDGE_WEIGHT_FORMAT": (*_COLUMNS, "FUNCTION"),
    "NODE_COORD_TYPE": ("TWOD_COORDS", "NO_COORDS"),
}
_COUNTS = {
    "DIMENSION": MAX_STOPS + 1,
    "VEHICLES": 10**9,
    "PRODUCT_TYPES": MAX_PRODUCTS,
    "COMPARTMENTS": MAX_PRODUCTS,
}
_REMARKS = ("NAME", "COMMENT", "DISPLAY_DATA_TYPE")
_POINT_SECTIONS = ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION")
_SECTIONS = (*_POINT_SECTIONS, "EDGE_WEIGHT_SECTION", "DEMAND_SECTION", "DEPOT_SECTION")
_FIRST_LINE = re.compile(rf"({'|'.join((*_REMARKS, *_CHOICES, *_COUNTS, *_AMOUNTS))})\s*:", re.I)


@dataclass(eq=False)
class TsplibFile:
    """What a file states, by keyword. Tables have a row per node, in the order of their numbers."""

    choices: dict[str, str] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=dict)
    tables: dict[str, Array] = field(default_factory=dict)
    amounts: dict[str, float] = field(default_factory=dict)
    comment: str = ""
    depot: int = 0
    """The depot's row."""
    demand_lines: list[int] = field(default_factory=list)
    """For each row, where its demand is stated."""

    @property
    def is_tour(self) -> bool:
        return self.choices.get("TYPE") in _TOURS


def read_tsplib(path: Path) -> TsplibFile:
    return _Reader(path).read()


class _Reader:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._lines = LineReader(path, read_text(path), _LAYOUT)
        self._lines.skip_title(_FIRST_LINE)
        self._file = TsplibFile()
        self._seen: dict[str, int] = {}

    def read(self) -> TsplibFile:
        while self._lines.peek():
            key, value = self._entry()
            if key == "EOF":
                self._lines.expect_end("EOF")
            elif key in _SECTIONS:
                self._section(key, value)
            elif key == "COMMENT":
                self._file.comment += f" {value}"
            elif key not in _REMARKS:
                self._specification(key, value)
        explicit = self._file.choices.get("EDGE_WEIGHT_TYPE") == "EXPLICIT"
        distances = "EDGE_WEIGHT_SECTION" if explicit else "NODE_COORD_SECTION"
        loads = ("CAPACITY", "DEMAND_SECTION")
        for key in (
            key for key in (*loads, "VEHICLES") if self._file.is_tour and key in self._seen
        ):
            message = f"a TSP has no {key}. Remove it, or write TYPE : CVRP."
            raise self._lines.error(message, self._seen[key])
        needed = () if self._file.is_tour else (*loads, "DEPOT_SECTION")
        for key in (*needed[:1], "EDGE_WEIGHT_TYPE", distances, *needed[1:]):
            if key not in self._seen:
                raise InputError(
                    f"{self._path}: there is no {key}. Add it, or fetch the file again if it is "
                    "cut off."
                )
        return self._file

    def _entry(self) -> tuple[str, str]:
        line = self._lines.take("a keyword")
        if not (match := _ENTRY.fullmatch(line)):
            if self._seen.keys() & _SECTIONS and line[0].isdigit():
                raise self._lines.error(
                    "the section goes on for longer than DIMENSION allows. "
                    "Remove the rest, or correct DIMENSION."
                )
            raise self._lines.unexpected("KEYWORD : value, or the name of a section", line)
        key = "_".join((match[1] or match[3]).upper().split())
        if key in self._seen and key not in _REMARKS:
            raise self._lines.error(f"{key} is also on line {self._seen[key]}. Remove one.")
        self._seen[key] = self._lines.number
        return key, (match[2] or "").strip()

    def _specification(self, key: str, value: str) -> None:
        lines, file = self._lines, self._file
        if key in _CHOICES:
            value = value.partition(" (")[0]  # Some files add their author.
            if value.upper() not in _CHOICES[key]:
                raise lines.error(unknown(f"mcvrp {key}", value[:40], _CHOICES[key]))
            file.choices[key] = value.upper()
        elif key in _COUNTS:
            if key == "PRODUCT_TYPES" and "DEMAND_SECTION" in self._seen:
                raise lines.error("PRODUCT TYPES comes after DEMAND_SECTION. Move it to the top.")
            file.counts[key] = lines.count(key, value, most=_COUNTS[key])
        elif key in _AMOUNTS:
            file.amounts[key] = amount = lines.amount(key, value)
            if amount < 1e-9 and key != "SERVICE_TIME":
                raise lines.error(f"{key} is {show(amount)}. Make it at least 1e-9.")
        else:
            known = (*_REMARKS, *_CHOICES, *_COUNTS, *_AMOUNTS, *_SECTIONS)
            raise lines.error(f"mcvrp cannot honour this line. {unknown('keyword', key, known)}")

    def _section(self, key: str, value: str) -> None:
        if value:
            raise self._lines.error(f"{key} must have its line to itself. Move the rest down.")
        self._require("DIMENSION", key)
        file = self._file
        if key in _POINT_SECTIONS:
            file.tables[key], _ = self._table(key, "x and y", 2)
        elif key == "DEMAND_SECTION":
            products = file.counts.get("PRODUCT_TYPES", 1)
            what = "demand" if products == 1 else f"{products} supplies"
            file.tables[key], file.demand_lines = self._table(key, what, products)
        elif key == "EDGE_WEIGHT_SECTION":
            file.tables[key] = self._matrix()
        else:
            file.depot = self._depot()

    def _require(self, key: str, section: str) -> None:
        if key not in self._seen:
            raise self._lines.error(f"{section} needs a line {key} before it. Add one.")

    def _row(self, node: float) -> int:
        nodes = self._file.counts["DIMENSION"]
        if not (node.is_integer() and 1 <= node <= nodes):
            raise self._lines.error(
                f"there is no node {show(node)}. Number the nodes from 1 to DIMENSION, {nodes}."
            )
        return int(node) - 1

    def _table(self, section: str, what: str, columns: int) -> tuple[Array, list[int]]:
        nodes = self._file.counts["DIMENSION"]
        table, found_on = np.zeros((nodes, columns)), [0] * nodes
        for entry in range(1, nodes + 1):
            expected = f"a node's number and its {what} (row {entry} of {nodes} in {section})"
            node, *values = self._lines.numbers(expected, (1 + columns,))
            if earlier := found_on[row := self._row(node)]:
                raise self._lines.error(
                    f"node {row + 1} is also on line {earlier}. Give each node one row."
                )
            table[row], found_on[row] = values, self._lines.number
        return table, found_on

    def _matrix(self) -> Array:
        lines, choices = self._lines, self._file.choices
        layout = choices.get("EDGE_WEIGHT_FORMAT", "")
        if choices.get("EDGE_WEIGHT_TYPE") != "EXPLICIT" or layout not in _COLUMNS:
            raise lines.error(
                "EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE : EXPLICIT before it, and an "
                f"EDGE_WEIGHT_FORMAT from: {', '.join(_COLUMNS)}."
            )
        nodes = self._file.counts["DIMENSION"]
        refuse_large_matrix(f"{self._path}, line {lines.number}", nodes - 1)
        spans = [_COLUMNS[layout](row, nodes) for row in range(nodes)]
        weights = self._weights(sum(map(len, spans)), f"a {layout} of {nodes} nodes")
        matrix, taken = np.zeros((nodes, nodes)), 0
        for row, span in enumerate(spans):
            matrix[row, span.start : span.stop] = weights[taken : taken + len(span)]
            taken += len(span)
        np.fill_diagonal(matrix, 0)
        if layout != "FULL_MATRIX":
            return matrix + matrix.T
        one, other = np.unravel_index(np.argmax(matrix != matrix.T), matrix.shape)
        if matrix[one, other] != matrix[other, one] and choices.get("TYPE") != "ATSP":
            raise lines.error(
                f"the distance from node {one + 1} to node {other + 1} is "
                f"{show(matrix[one, other])}, and back it is {show(matrix[other, one])}. "
                "mcvrp needs symmetric distances: make the two equal.",
                self._seen["EDGE_WEIGHT_SECTION"],
            )
        return matrix

    def _weights(self, count: int, what: str) -> Array:
        """Take numbers however they are wrapped into lines."""
        parts, taken = [np.zeros(0)], 0
        while taken < count:
            expected = f"distance {taken + 1} of the {count} in {what}"
            parts.append(np.array(self._lines.numbers(expected, widths=None)))
            taken += len(parts[-1])
            if (least := parts[-1].min()) < 0:
                raise self._lines.error(f"a distance is {show(least)}. Make it 0 or more.")
        if taken > count:
            raise self._lines.error(
                f"this makes {taken} distances, but {what} has {count}. "
                "Correct EDGE_WEIGHT_FORMAT or DIMENSION."
            )
        return np.concatenate(parts)

    def _depot(self) -> int:
        node, *rest = self._lines.numbers("the depot's node number", widths=None)
        row = self._row(node)
        if not rest and re.match(r"[-0-9]", self._lines.peek()):  # Henke's files lack the -1.
            rest = self._lines.numbers("the -1 that ends DEPOT_SECTION", widths=None)
        if rest not in ([], [-1]):
            raise self._lines.error(
                "mcvrp has one depot. In DEPOT_SECTION, write its node number and then -1."
            )
        return row
