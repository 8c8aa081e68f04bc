"""The model (1)-(15) of Koch et al. (2016), with the paper's names for its variables."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import TYPE_CHECKING

import numpy as np

from problems.mcvrp.genes import DEPOT, PRODUCT_BITS, PRODUCT_MASK, genes_of, loads_of
from problems.mcvrp.instance import McvrpInstance
from problems.mcvrp.kernel_tables import tables_of
from problems.population import Array

if TYPE_CHECKING:
    from highspy import Highs

Term = tuple[float | Array, Array]
"""Coefficients and columns. The last axis is summed; the others run over constraints."""

_ORDERING_SUPPLIES = 40
"""The supplies by which vehicles are ordered. More would add long rows for little gain."""


class MipModel:
    """Writes all but the constraints (10) into a solver; those are added as they are needed.

    Its nodes are the depot and the customers that have a supply. A variable is an array of
    columns, with the vehicle as its first axis.
    """

    def __init__(self, highs: Highs, instance: McvrpInstance, cost_unit: float) -> None:
        self._highs, self.instance = highs, instance
        tables, genes = tables_of(instance), genes_of(instance)
        # Symmetry breaking works best when it starts with the most distant supplies.
        self.genes = genes[np.argsort(-tables.distances[DEPOT, genes >> PRODUCT_BITS], stable=True)]
        self.places = np.union1d(genes >> PRODUCT_BITS, [DEPOT])
        self._node_of = np.searchsorted(self.places, self.genes >> PRODUCT_BITS)
        self._product_of = self.genes & PRODUCT_MASK
        self.ends = np.array(np.triu_indices(len(self.places), 1))
        """The two nodes of each edge."""

        fleet, products = tables.fleet, len(instance.products)
        costs = tables.distances[tuple(self.places[self.ends])] / cost_unit
        self.x = self._variables((fleet, len(costs)), 1 + (self.ends[0] == DEPOT), costs)  # (1)
        self.u = self._variables((fleet, len(genes)), 1)
        self.y = self._variables((fleet, products), 1)
        self.z = self._variables((fleet, len(self.places)), 1)
        self._steps = self._variables((fleet, products * tables.stepped), int(tables.capacity))
        self._state_routing()
        self._state_loading()
        self._order_vehicles()

    def _state_routing(self) -> None:
        """(6) needs no row: it follows from (7) at the depot."""
        x, u, z = self.x, self.u, self.z
        self._require([(1, u.T)], least=1, most=1)  # (2)
        self._require([(1, u[..., None]), (-1, z[:, self._node_of, None])], most=0)  # (3)
        for node in range(len(self.places)):
            edges, visit = x[:, (self.ends == node).any(axis=0)], z[:, [node]]
            self._require([(1, edges), (-2, visit)], least=0, most=0)  # (7)
            if node != DEPOT:
                self._require([(1, visit), (-1, z[:, [DEPOT]])], most=0)  # (5)
                # Rounded distances could otherwise reward a stop that collects nothing.
                self._require([(1, visit), (-1, u[:, self._node_of == node])], most=0)

    def _state_loading(self) -> None:
        tables, u, y, used = tables_of(self.instance), self.u, self.y, self.z[:, [DEPOT]]
        sizes = tables.quantities[self.places[self._node_of], self._product_of]
        needed = y[:, self._product_of[sizes > 0], None]
        self._require([(1, u[:, sizes > 0, None]), (-1, needed)], most=0)  # (4)
        self._require([(1, y), (-tables.compartments, used)], most=0)  # (8)
        self._require([(sizes / tables.capacity, u), (-1, used)], most=0)  # (9)
        if tables.stepped:
            for product, steps in enumerate(self._steps.T):
                own = self._product_of == product
                self._require([(sizes[own], u[:, own]), (-1, steps[:, None])], most=0)
            self._require([(1, self._steps)], most=int(tables.capacity))

    def _order_vehicles(self) -> None:
        """Vehicles are alike, so number them by their first supplies."""
        u = self.u
        for supply in range(min(len(self.genes), _ORDERING_SUPPLIES)):
            self._require([(1, u[1:, [supply]]), (-1, u[:-1, :supply])], most=0)

    def forbid_subtour(self, inside: Array, reference: int) -> None:
        """(10) for a set of customers, in a stronger form.

        Among them, a vehicle uses no more edges than it makes visits, not counting `reference`.
        """
        others = inside & (np.arange(len(inside)) != reference)
        edges = self.x[:, inside[self.ends].all(axis=0)]
        self._require([(1, edges), (-1, self.z[:, others])], most=0)

    def require_vehicles(self, inside: Array, vehicles: int) -> None:
        """Require this many vehicles to enter a set. (7) allows two forms: use the shorter."""
        ends_inside = inside[self.ends].sum(axis=0)
        crossing, within = (self.x[:, ends_inside == count].ravel() for count in (1, 2))
        if len(crossing) < len(within):
            self._require([(1, crossing)], least=2 * vehicles)
        else:
            self._require([(1, self.z[:, inside].ravel()), (-1, within)], least=vehicles)

    def forbid_load(self, tour: list[int]) -> None:
        self._require([(1, self.u[:, np.isin(self.genes, tour)])], most=len(tour) - 1)

    def values_of(self, tours: list[list[int]]) -> Array:
        """The value of each column in a solution."""
        values, unit = np.zeros(self._highs.getNumCol()), self.instance.vehicle.unit
        edge_of = np.zeros((len(self.places),) * 2, int)
        edge_of[tuple(self.ends)] = edge_of[tuple(self.ends[::-1])] = range(self.x.shape[1])
        ordered = sorted(tours, key=lambda tour: int(np.isin(self.genes, tour).argmax()))
        for vehicle, tour in enumerate(ordered):
            stops = [place for place, _ in groupby(gene >> PRODUCT_BITS for gene in tour)]
            nodes = np.searchsorted(self.places, [DEPOT, *stops, DEPOT])
            for leg in pairwise(nodes):
                values[self.x[vehicle, edge_of[leg]]] += 1
            values[self.z[vehicle, nodes]] = 1
            values[self.u[vehicle]] = np.isin(self.genes, tour)
            for product, load in loads_of(self.instance, tour).items():
                values[self.y[vehicle, product]] = 1
                if unit:
                    size = self.instance.vehicle.size_for(load)
                    values[self._steps[vehicle, product]] = round(size / unit)
        return values

    def flows(self, values: Array) -> Array:
        """By vehicle and by two nodes, how often their edge is used."""
        flows = np.zeros((len(self.x), len(self.places), len(self.places)))
        one, other = self.ends
        flows[:, one, other] = flows[:, other, one] = values[self.x]
        return flows

    def tours_in(self, values: Array) -> list[list[int]] | None:
        """The tours of an integer solution; None if it has a subtour."""
        tours = []
        for edges, on_board in zip(self.flows(values).round(), values[self.u] > 0.5, strict=True):
            tour, here = [], DEPOT
            while edges[here].any():
                there = int(edges[here].argmax())
                edges[[here, there], [there, here]] -= 1
                tour += self.genes[on_board & (self._node_of == there)].tolist()
                here = there
            if edges.any():
                return None
            tours.append(tour)
        return [tour for tour in tours if tour]

    def _variables(
        self, shape: tuple[int, int], most: int | Array, cost: float | Array = 0
    ) -> Array:
        """Add non-negative integer variables: (11) to (15)."""
        highs, count = self._highs, math.prod(shape)
        columns = np.arange(count, dtype=np.int32) + highs.getNumCol()
        highs.addVars(count, np.zeros(count), (np.zeros(shape) + most).ravel())
        highs.changeColsCost(count, columns, (np.zeros(shape) + cost).ravel())
        highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
        return columns.reshape(shape)

    def _require(
        self, terms: Sequence[Term], least: float = -math.inf, most: float = math.inf
    ) -> None:
        columns = np.concatenate([columns for _, columns in terms], axis=-1)
        factors = np.concatenate([np.zeros(c.shape) + factor for factor, c in terms], axis=-1)
        width, rows = columns.shape[-1], math.prod(columns.shape[:-1])
        bounds = np.full(rows, float(least)), np.full(rows, float(most))
        starts = np.arange(rows, dtype=np.int32) * width
        self._highs.addRows(rows, *bounds, columns.size, starts, columns.ravel(), factors.ravel())
