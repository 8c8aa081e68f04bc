"""Reading the keywords and sections that all dialects of TSPLIB have."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar, Generic, TypeVar

import numpy as np

from problems.errors import InputError, unknown
from problems.parsing.line_reader import LineReader, show
from problems.population import Array
from problems.routing.limits import refuse_large_matrix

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
TOURS = ("TSP", "ATSP")
CHOICES: dict[str, Collection[str]] = {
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
_REMARKS = ("NAME", "COMMENT", "DISPLAY_DATA_TYPE")
_POINT_SECTIONS = ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION")


@dataclass(eq=False)
class TsplibFile:
    """What a file states, by keyword. Tables have a row per node, in the order of their numbers."""

    choices: dict[str, str] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=dict)
    tables: dict[str, Array] = field(default_factory=dict)
    amounts: dict[str, float] = field(default_factory=dict)
    comment: str = ""
    depots: list[int] = field(default_factory=lambda: [0])
    """Their rows."""
    key_lines: dict[str, int] = field(default_factory=dict)
    """Where each keyword is."""
    row_lines: dict[str, list[int]] = field(default_factory=dict)
    """Where each row of each section is."""

    @property
    def is_tour(self) -> bool:
        return self.choices.get("TYPE") in TOURS


FileT = TypeVar("FileT", bound=TsplibFile)


class TsplibReader(ABC, Generic[FileT]):
    """A dialect lists its keywords, and reads its own sections."""

    problem: ClassVar[str]
    layout: ClassVar[str]
    """A description of the format, for errors."""
    choices: ClassVar[Mapping[str, Collection[str] | None]]
    """The values that each of these keywords may have. None allows any."""
    counts: ClassVar[Mapping[str, int]]
    """The largest value of each."""
    amounts: ClassVar[Mapping[str, float]]
    """The smallest value of each."""
    own_sections: ClassVar[tuple[str, ...]]

    def __init__(self, path: Path, text: str, file: FileT) -> None:
        self._path, self._file, self._seen = path, file, file.key_lines
        self._keys = (*_REMARKS, *self.choices, *self.counts, *self.amounts)
        self._sections = (*_POINT_SECTIONS, "EDGE_WEIGHT_SECTION", *self.own_sections)
        self._lines = LineReader(path, text, self.layout)
        self._lines.skip_title(re.compile(rf"({'|'.join(self._keys)})\s*:", re.IGNORECASE))

    def read(self) -> FileT:
        while self._lines.peek():
            key, value = self._entry()
            if key == "EOF":
                self._lines.expect_end("EOF")
            elif key in self._sections:
                self._section(key, value)
            elif key == "COMMENT":
                self._file.comment += f" {value}"
            elif key not in _REMARKS:
                self._specification(key, value)
        self._finish()
        return self._file

    @abstractmethod
    def _own_section(self, key: str) -> None:
        """Read the rows of one of `own_sections`."""

    @abstractmethod
    def _finish(self) -> None:
        """Refuse a file whose keywords are incomplete, or contradict each other."""

    @property
    def _distance_keys(self) -> tuple[str, str]:
        explicit = self._file.choices.get("EDGE_WEIGHT_TYPE") == "EXPLICIT"
        return "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_SECTION" if explicit else "NODE_COORD_SECTION"

    def _refuse_missing(self, *keys: str) -> None:
        for key in keys:
            if key not in self._seen:
                raise InputError(
                    f"{self._path}: there is no {key}. Add it, or fetch the file again if it is "
                    "cut off."
                )

    def _entry(self) -> tuple[str, str]:
        line = self._lines.take("a keyword")
        if not (match := _ENTRY.fullmatch(line)):
            if self._seen.keys() & self._sections and line[0].isdigit():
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
        if key in self.choices:
            value = value.partition(" (")[0]  # Some files add their author.
            if (allowed := self.choices[key]) and value.upper() not in allowed:
                raise lines.error(unknown(f"{self.problem} {key}", value[:40], allowed))
            file.choices[key] = value.upper()
        elif key in self.counts:
            file.counts[key] = lines.count(key, value, most=self.counts[key])
        elif key in self.amounts:
            file.amounts[key] = amount = lines.amount(key, value)
            if amount < self.amounts[key]:
                least = show(self.amounts[key]).replace("e-0", "e-")
                raise lines.error(f"{key} is {show(amount)}. Make it at least {least}.")
        else:
            choice = unknown("keyword", key, (*self._keys, *self._sections))
            raise lines.error(f"{self.problem} cannot honour this line. {choice}")

    def _section(self, key: str, value: str) -> None:
        if value:
            raise self._lines.error(f"{key} must have its line to itself. Move the rest down.")
        if "DIMENSION" not in self._seen:
            raise self._lines.error(f"{key} needs a line DIMENSION before it. Add one.")
        if key in _POINT_SECTIONS:
            self._table(key, "x and y", 2)
        elif key == "EDGE_WEIGHT_SECTION":
            self._file.tables[key] = self._matrix()
        else:
            self._own_section(key)

    def _row(self, node: float) -> int:
        nodes = self._file.counts["DIMENSION"]
        if not (node.is_integer() and 1 <= node <= nodes):
            raise self._lines.error(
                f"there is no node {show(node)}. Number the nodes from 1 to DIMENSION, {nodes}."
            )
        return int(node) - 1

    def _table(self, section: str, what: str, columns: int) -> None:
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
        self._file.tables[section], self._file.row_lines[section] = table, found_on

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
        return matrix if layout == "FULL_MATRIX" else matrix + matrix.T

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
