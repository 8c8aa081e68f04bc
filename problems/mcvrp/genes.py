"""The row of genes that this problem's algorithms share.

A gene stands for one supply: it holds the customer's place and the product's column. A row lists
the tours one after another, each followed by `DEPOT`, and is filled up with `DEPOT`. With s
supplies it has 2s + 1 numbers, so that even s tours leave one over to mark the end.

In every row, each tour fits a vehicle and has the genes of one customer side by side. Only the
size of the fleet may be exceeded: the violation is the number of extra tours.
"""

import math
from collections.abc import Iterable
from itertools import groupby, pairwise

import numpy as np

from problems.jit.decorators import kernel, step
from problems.mcvrp.checker import leg, products_at, supplies_of
from problems.mcvrp.instance import McvrpInstance
from problems.mcvrp.kernel_tables import Tables
from problems.population import Array
from problems.solution import Solution

DEPOT = 0
PRODUCT_BITS = 7
PRODUCT_MASK = (1 << PRODUCT_BITS) - 1


@step
def place_of(gene: int) -> int:
    return gene >> PRODUCT_BITS


@step
def product_of(gene: int) -> int:
    return gene & PRODUCT_MASK


def genes_of(instance: McvrpInstance) -> Array:
    """All supplies, by customer and then by product."""
    places, products = np.nonzero(instance.due)
    genes: Array = (places << PRODUCT_BITS | products).astype(np.int32)
    return genes


def row_of(tours: Iterable[Iterable[int]]) -> Array:
    listed = [gene for tour in tours for gene in (*tour, DEPOT)]
    row = np.zeros(2 * np.count_nonzero(listed) + 1, np.int32)
    row[: len(listed)] = listed
    return row


def tours_of(row: Array) -> list[list[int]]:
    return [list(genes) for is_tour, genes in groupby(row.tolist(), bool) if is_tour]


@step
def extent(row: Array) -> tuple[int, int]:
    """The number of tours, and the position after the last one's `DEPOT`."""
    tours, position = 0, 0
    while row[position] != DEPOT:
        tours, position = tours + 1, tour_end(row, position) + 1
    return tours, position


@step
def tour_end(row: Array, position: int) -> int:
    while row[position] != DEPOT:
        position += 1
    return position


@step
def tour_span(row: Array, tour: int) -> tuple[int, int]:
    """Where a tour starts and ends. The one after the last is empty."""
    start = 0
    for _ in range(tour):
        start = tour_end(row, start) + 1
    return start, tour_end(row, start)


@step
def tour_around(row: Array, position: int) -> tuple[int, int]:
    start = position
    while start > 0 and row[start - 1] != DEPOT:
        start -= 1
    return start, tour_end(row, position)


@kernel
def evaluate(tables: Tables, row: Array) -> tuple[float, float]:
    """The violation and the distance."""
    distance, tours, here = 0.0, 0, DEPOT
    for gene in row:
        if gene == DEPOT and here == DEPOT:
            break
        distance += tables.distances[here, place_of(gene)]
        here = place_of(gene)
        tours += gene == DEPOT
    return float(max(0, tours - tables.fleet)), distance


def loads_of(instance: McvrpInstance, tour: list[int]) -> dict[int, float]:
    """By product's column, for the products that need a compartment."""
    genes = np.array(tour)
    products = genes & PRODUCT_MASK
    quantities = instance.quantities[genes >> PRODUCT_BITS, products]
    carried = np.unique(products[quantities > 0]).tolist()
    return {product: math.fsum(quantities[products == product]) for product in carried}


def decode(instance: McvrpInstance, genes: Array) -> Solution:
    depot = instance.atlas.depot(instance.ids[0], instance.points[0])
    routes = [_route(instance, tour) for tour in tours_of(genes)]
    return Solution.model_validate({"depots": [depot], "routes": routes})


def _route(instance: McvrpInstance, tour: list[int]) -> dict[str, object]:
    names = instance.products
    stops = {
        place: [names[gene & PRODUCT_MASK] for gene in sorted(genes)]
        for place, genes in groupby(tour, lambda gene: gene >> PRODUCT_BITS)
    }
    loads = {names[product]: load for product, load in loads_of(instance, tour).items()}
    return {
        "depot": instance.ids[0],
        "distance": math.fsum(leg(instance, *ends) for ends in pairwise([DEPOT, *stops, DEPOT])),
        "load": math.fsum(loads.values()),
        "loads": loads,
        "compartments": {name: instance.vehicle.size_for(load) for name, load in loads.items()},
        "stops": [{"id": instance.ids[place], "products": taken} for place, taken in stops.items()],
    }


def encode(instance: McvrpInstance, solution: Solution) -> Array:
    supplies = supplies_of(instance)
    places = {name: place for place, name in enumerate(instance.ids)}
    columns = {name: column for column, name in enumerate(instance.products)}
    return row_of(
        [
            places[stop.id] << PRODUCT_BITS | columns[product]
            for stop in route.stops
            for product in products_at(supplies, stop) or ()
        ]
        for route in solution.routes
        if route.stops
    )


def traits(genes: Array) -> Array:
    """Per supply, the places before and after its stop, and the number of supplies there.

    These do not depend on the order of tours, on their direction, or on the order within a stop.
    """
    result = np.zeros_like(genes)
    if len(genes):
        supplies = np.sort(genes[0][genes[0] != DEPOT])
        _fill_traits(genes, np.searchsorted(supplies, genes), result)
    return result


@kernel
def _fill_traits(genes: Array, numbers: Array, result: Array) -> None:
    for individual in range(len(genes)):
        row, before, start = genes[individual], DEPOT, 0
        for end in range(1, len(row)):
            here, after = place_of(row[start]), place_of(row[end])
            if after == here:
                continue
            for position in range(start, end if here != DEPOT else start):
                column = 2 * numbers[individual, position]
                result[individual, column] = min(before, after)
                result[individual, column + 1] = max(before, after) << PRODUCT_BITS | end - start
            before, start = here, end
