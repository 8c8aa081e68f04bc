"""`memetic` for compartments. Each supply is a stop."""

import math
from functools import lru_cache

import numpy as np

from problems.mcvrp.genes import DEPOT, PRODUCT_BITS, PRODUCT_MASK, evaluate, genes_of
from problems.mcvrp.instance import McvrpInstance
from problems.mcvrp.kernel_tables import tables_of
from problems.population import Array, Rows
from problems.routing.memetic.algorithm import Memetic
from problems.routing.memetic.model import (
    COMPARTMENTS,
    LOADS,
    Model,
    Scalars,
    depots_with,
    model_of,
    stops_at,
)


class McvrpMemetic(Memetic[McvrpInstance]):
    @property
    def model(self) -> Model:
        return _model(self.instance)

    def to_problem(self, solutions: Rows) -> Rows:
        """A supply for which the fleet has no room gets a tour of its own."""
        supplies, count = genes_of(self.instance), len(solutions.genes)
        tours, ends = np.split(solutions.genes.astype(np.int64), 2, axis=1)
        is_last = (ends > 0) | ~np.logical_or.accumulate(ends[:, ::-1] > 0, axis=1)[:, ::-1]
        positions = np.arange(len(supplies)) + is_last.cumsum(axis=1) - is_last
        genes = np.full((count, 2 * len(supplies) + 1), DEPOT, np.int32)
        np.put_along_axis(genes, positions, supplies[tours], axis=1)
        violation, distance = np.array([evaluate(tables_of(self.instance), row) for row in genes]).T
        return Rows(genes, distance.reshape(count, 1).copy(), violation.copy())

    def to_engine(self, genes: Array) -> Array:
        positions = np.flatnonzero(genes != DEPOT)
        tour = np.searchsorted(genes_of(self.instance), genes[positions])
        return np.concatenate((tour, genes[positions + 1] == DEPOT))


@lru_cache(maxsize=4)  # The islands and runs on a worker share their instances' models.
def _model(instance: McvrpInstance) -> Model:
    tables, supplies = tables_of(instance), genes_of(instance)
    places, products = supplies >> PRODUCT_BITS, supplies & PRODUCT_MASK
    following = np.arange(1, len(supplies) + 1)
    is_last = following == np.searchsorted(places, places, side="right")
    scalars = Scalars(
        rules=COMPARTMENTS if products.any() else LOADS,
        capacity=tables.capacity,
        compartments=tables.compartments,
        stepped=tables.stepped,
    )
    stops = stops_at(
        places - 1,
        partner=np.where(is_last, np.searchsorted(places, places), following),
        product=products,
        load=tables.quantities[places, products],
    )
    depot_last = np.roll(tables.distances, (-1, -1), axis=(0, 1))
    return model_of(
        scalars, stops, depots_with(1), depot_last, np.full(tables.fleet or 1, math.inf)
    )
