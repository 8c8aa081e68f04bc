"""The dialect of TSPLIB that CVRPLIB's files and those of Henke et al. (2015) share."""

import re
from pathlib import Path
from types import MappingProxyType

import numpy as np

from problems.mcvrp.instance import MAX_PRODUCTS
from problems.parsing.decoding import read_text
from problems.parsing.line_reader import show
from problems.population import Array
from problems.routing.limits import MAX_STOPS
from problems.routing.tsplib.reader import CHOICES, TOURS, TsplibFile, TsplibReader


def read_tsplib(path: Path) -> TsplibFile:
    return _Reader(path, read_text(path), TsplibFile()).read()


class _Reader(TsplibReader[TsplibFile]):
    problem = "mcvrp"
    layout = (
        "An mcvrp file is in TSPLIB's format: lines such as DIMENSION : 11 and CAPACITY : 1000, "
        "then NODE_COORD_SECTION or EDGE_WEIGHT_SECTION, DEMAND_SECTION and DEPOT_SECTION."
    )
    choices = MappingProxyType({"TYPE": ("CVRP", "MCVRP", "DCVRP", *TOURS), **CHOICES})
    counts = MappingProxyType(
        {
            "DIMENSION": MAX_STOPS + 1,
            "VEHICLES": 10**9,
            "PRODUCT_TYPES": MAX_PRODUCTS,
            "COMPARTMENTS": MAX_PRODUCTS,
        }
    )
    amounts = MappingProxyType({"CAPACITY": 1e-9, "DISTANCE": 1e-9, "SERVICE_TIME": 0})
    own_sections = ("DEMAND_SECTION", "DEPOT_SECTION")

    def _finish(self) -> None:
        if not self._file.is_tour:
            self._refuse_missing("CAPACITY", *self._distance_keys, *self.own_sections)
            return
        for key in ("CAPACITY", "DEMAND_SECTION", "VEHICLES"):
            if key in self._seen:
                message = f"a TSP has no {key}. Remove it, or write TYPE : CVRP."
                raise self._lines.error(message, self._seen[key])
        self._refuse_missing(*self._distance_keys)

    def _specification(self, key: str, value: str) -> None:
        if key == "PRODUCT_TYPES" and "DEMAND_SECTION" in self._seen:
            raise self._lines.error("PRODUCT TYPES comes after DEMAND_SECTION. Move it to the top.")
        super()._specification(key, value)

    def _own_section(self, key: str) -> None:
        if key == "DEMAND_SECTION":
            products = self._file.counts.get("PRODUCT_TYPES", 1)
            self._table(key, "demand" if products == 1 else f"{products} supplies", products)
        else:
            self._file.depots = [self._depot()]

    def _matrix(self) -> Array:
        matrix = super()._matrix()
        one, other = np.unravel_index(np.argmax(matrix != matrix.T), matrix.shape)
        if matrix[one, other] != matrix[other, one] and self._file.choices.get("TYPE") != "ATSP":
            raise self._lines.error(
                f"the distance from node {one + 1} to node {other + 1} is "
                f"{show(matrix[one, other])}, and back it is {show(matrix[other, one])}. "
                "mcvrp needs symmetric distances: make the two equal.",
                self._seen["EDGE_WEIGHT_SECTION"],
            )
        return matrix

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
