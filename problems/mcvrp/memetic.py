"""`memetic` for compartments. Each supply is a stop."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from problems.mcvrp.genes import DEPOT, PRODUCT_BITS, PRODUCT_MASK, genes_of
from problems.mcvrp.instance import McvrpInstance
from problems.mcvrp.kernel_tables import tables_without_distances
from problems.population import Array, Rows
from problems.routing.memetic.algorithm import Memetic
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import (
    COST,
    Scalars,
    depots_with,
    next_at_place,
    stops_at,
)
from problems.routing.memetic.rules import COMPARTMENTS, SPLIT_SUPPLIES
from problems.routing.metric import Metric
from problems.routing.tolerances import with_slack


class McvrpMemetic(Memetic[McvrpInstance]):
    @property
    def formulation(self) -> Formulation:
        return _formulation(self.instance)

    def to_problem(self, solutions: Rows) -> Rows:
        """A supply for which the fleet has no room gets a tour of its own."""
        supplies, count = genes_of(self.instance), len(solutions.genes)
        tours, ends = np.split(solutions.genes.astype(np.int64), 2, axis=1)
        is_last = (ends > 0) | ~np.logical_or.accumulate(ends[:, ::-1] > 0, axis=1)[:, ::-1]
        positions = np.arange(len(supplies)) + is_last.cumsum(axis=1) - is_last
        genes = np.full((count, 2 * len(supplies) + 1), DEPOT, np.int32)
        np.put_along_axis(genes, positions, supplies[tours], axis=1)
        formulation, distances = self.formulation, solutions.objectives[:, [COST]]
        for row in np.flatnonzero(solutions.violation).tolist():
            places = formulation.stops["place"][tours[row, is_last[row] & (ends[row] == 0)]]
            depot = np.full_like(places, formulation.first_depot)
            distances[row] += (
                formulation.costs.along(depot, places) + formulation.costs.along(places, depot)
            ).sum()
        extra_tours = is_last.sum(axis=1) - len(formulation.shifts)
        return Rows(genes, distances, extra_tours.clip(min=0).astype(float))

    def to_engine(self, genes: Array) -> Array:
        positions = np.flatnonzero(genes != DEPOT)
        tour = np.searchsorted(genes_of(self.instance), genes[positions])
        return np.concatenate((tour, genes[positions + 1] == DEPOT))


@lru_cache(maxsize=4)  # The islands and runs on a worker share it.
def _formulation(instance: McvrpInstance) -> Formulation:
    tables, supplies = tables_without_distances(instance), genes_of(instance)
    places, products = supplies >> PRODUCT_BITS, supplies & PRODUCT_MASK
    scalars = Scalars(
        rules=COMPARTMENTS | SPLIT_SUPPLIES if products.any() else 0,
        compartments=tables.compartments,
        stepped=tables.stepped,
    )
    stops = stops_at(
        places - 1,
        partner=next_at_place(places),
        product=products,
        load=tables.quantities[places, products],
        service=instance.service,
    )
    costs = Metric.of(instance.atlas, instance.points, instance.rounding)
    depot_last = replace(
        costs,
        points=np.roll(costs.points, -1, axis=0),
        matrix=None if costs.matrix is None else np.roll(costs.matrix, (-1, -1), axis=(0, 1)),
    )
    depots = depots_with(1, vehicle_capacity=tables.capacity)
    shifts = np.full(tables.fleet or 1, with_slack(instance.max_length))
    times = depot_last if instance.max_length < math.inf else None
    return Formulation(scalars, stops, depots, shifts, depot_last, times)
