"""The binary representation and its operators (section 3.1).

A string is an array with one code per customer. From the right, a code's bits hold the
customer's facility (from 1), its route there and its position on that route (both from 0).
An individual is encoded for each operation and decoded after it, so that islands with either
representation have the same rows of genes.
"""

from typing import NamedTuple

from problems.jit.decorators import inner
from problems.lrp.kernel_tables import Tables
from problems.lrp.paper.representation import Individual, clear, close_route, evaluate, push
from problems.lrp.paper.sorting import Sorter, set_keys, sort
from problems.population import Array


class Widths(NamedTuple):
    """The paper's P, Q and R."""

    facility: int
    route: int
    position: int


@inner
def widths_for(one: Individual, other: Individual) -> Widths:
    """Enough bits for both individuals, and for one route and one stop more."""
    routes = stops = 0
    for depot in range(len(one.depots)):
        routes = max(routes, one.depots[depot].routes, other.depots[depot].routes)
    for route in one.routes[: one.totals.routes]:
        stops = max(stops, route.end - route.start)
    for route in other.routes[: other.totals.routes]:
        stops = max(stops, route.end - route.start)
    return Widths(_bits(len(one.depots)), _bits(routes), _bits(stops))


@inner
def _bits(number: int) -> int:
    bits = 1
    while number >> bits:
        bits += 1
    return bits


@inner
def code_width(widths: Widths) -> int:
    return widths.facility + widths.route + widths.position


@inner
def encode(individual: Individual, widths: Widths, string: Array, counts: Array) -> None:
    """An unserved customer's code is 0. `counts` is scratch space, a number per facility."""
    string[:] = 0
    counts[:] = 0
    for route in individual.routes[: individual.totals.routes]:
        code = counts[route.depot] << widths.facility | (route.depot + 1)
        counts[route.depot] += 1
        for position, customer in enumerate(individual.stops[route.start : route.end]):
            string[customer] = position << (widths.facility + widths.route) | code


@inner
def decode(
    tables: Tables,
    string: Array,
    widths: Widths,
    individual: Individual,
    sorter: Sorter,
    order: Array,
) -> None:
    """Facility numbers wrap around, and customers with equal positions stay in index order."""
    facilities = len(tables.depots)
    for customer in range(len(string)):
        code = string[customer]
        number = code & ((1 << widths.facility) - 1)
        depot = number % (facilities + 1) - 1 if tables.optional else (number - 1) % facilities
        route = (code >> widths.facility) & ((1 << widths.route) - 1)
        set_keys(sorter, customer, depot, route, code >> (widths.facility + widths.route))
        order[customer] = customer
    sort(sorter, order)

    clear(individual)
    depot, route = -1, -1
    for customer in order:
        if sorter.keys[customer, 0] != depot or sorter.keys[customer, 1] != route:
            close_route(tables, individual, depot)
            depot, route = int(sorter.keys[customer, 0]), int(sorter.keys[customer, 1])
        if depot >= 0:
            push(individual, customer)
    close_route(tables, individual, depot)
    evaluate(tables, individual)


@inner
def swap_bits(one: Array, other: Array, width: int, start: int, end: int) -> None:
    """Two-point crossover, or one-point if `end` is the end. Bits count from the left."""
    for customer in range(start // width, (end + width - 1) // width):
        left, right = max(start - customer * width, 0), min(end - customer * width, width)
        mask = (1 << (width - left)) - (1 << (width - right))
        difference = (one[customer] ^ other[customer]) & mask
        one[customer] ^= difference
        other[customer] ^= difference


@inner
def flip_bit(string: Array, width: int, bit: int) -> None:
    string[bit // width] ^= 1 << (width - 1 - bit % width)
