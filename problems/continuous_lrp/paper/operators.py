"""The crossovers and mutations of Rybičková et al. Each changes a child in place."""

import math

from problems.continuous_lrp.paper.kernel_tables import Tables, edge
from problems.continuous_lrp.paper.representation import (
    Individual,
    head_of,
    link,
    move_chain,
    open_route,
    update_route,
)
from problems.jit.decorators import step
from problems.jit.rng import below, direction, gaussian, two_below
from problems.population import Array
from problems.routing.neighbours import squared_distance


@step
def route_crossover(tables: Tables, donor: Individual, child: Individual, rng: Array) -> None:
    """Give the child the donor's chain between two random stops of a random route."""
    route = below(rng, donor.totals.routes)
    stops = donor.routes[route].stops
    one, other = two_below(rng, stops, stops)
    first = donor.nodes[head_of(donor, route)].after
    for _ in range(min(one, other)):
        first = donor.nodes[first].after
    insert_chain(tables, donor, first, abs(one - other) + 1, child)


@step
def insert_chain(
    tables: Tables, donor: Individual, first: int, length: int, child: Individual
) -> None:
    """Move the donor's chain to just after the customer who is nearest to its first."""
    last, intact = first, True  # Most often, the child has the chain as it is.
    child.marks[first] = 1
    for _ in range(length - 1):
        following = donor.nodes[last].after
        intact &= child.nodes[last].after == following
        last = following
        child.marks[last] = 1

    predecessor = _nearest_remaining(tables, child, first)
    child.marks[: child.totals.customers] = 0
    if predecessor < 0:
        predecessor = open_route(child)
    if not intact:
        customer = first
        for _ in range(length):
            move_chain(tables, child, customer, customer, predecessor)
            predecessor, customer = customer, donor.nodes[customer].after
    elif child.nodes[first].before != predecessor:
        move_chain(tables, child, first, last, predecessor)


@step
def _nearest_remaining(tables: Tables, child: Individual, customer: int) -> int:
    """The nearest customer who is still on a route, or -1."""
    for rank in range(tables.neighbours.shape[1]):
        neighbour: int = tables.neighbours[customer, rank]
        if not child.marks[neighbour]:
            return neighbour
    nearest, shortest = -1, math.inf
    for other in range(len(tables.points)):
        gap = squared_distance(tables.points, customer, other)
        if gap < shortest and not child.marks[other]:
            nearest, shortest = other, gap
    return nearest


@step
def depot_crossover(donor: Individual, child: Individual, rng: Array) -> None:
    """Cut each parent's list of depots at a random point of its own."""
    kept = below(rng, child.totals.depots + 1)
    skipped = below(rng, donor.totals.depots + 1)
    splice_depots(donor, child, kept, skipped)


@step
def splice_depots(donor: Individual, child: Individual, kept: int, skipped: int) -> None:
    """Follow the child's first depots with the donor's last, unless that would leave none."""
    taken = donor.totals.depots - skipped
    for offset in range(taken):
        child.depots[kept + offset] = donor.depots[skipped + offset]
    if kept + taken > 0:
        child.totals.depots = kept + taken


@step
def route_mutation(tables: Tables, child: Individual, rng: Array) -> None:
    """Swap two random customers."""
    customers = child.totals.customers
    if customers > 1:
        one, other = two_below(rng, customers, customers - 1)
        swap(tables, child, one, other + (other >= one))


@step
def swap(tables: Tables, child: Individual, one: int, other: int) -> None:
    if child.nodes[other].after == one:
        one, other = other, one
    a, b = child.nodes[one], child.nodes[other]
    if a.after == other:
        move_chain(tables, child, one, one, other)
        return
    before, after, route = b.before, b.after, b.route
    _substitute(tables, child, one, other, a.before, a.after, a.route)
    _substitute(tables, child, other, one, before, after, route)


@step
def _substitute(
    tables: Tables, child: Individual, old: int, new: int, before: int, after: int, route: int
) -> None:
    gained = edge(tables, before, new) + edge(tables, new, after)
    child.totals.length += gained - edge(tables, before, old) - edge(tables, old, after)
    link(child, before, new)
    link(child, new, after)
    child.nodes[new].route = route
    update_route(tables, child, route, 0, tables.demands[new] - tables.demands[old], before, after)


@step
def depot_mutation(tables: Tables, child: Individual, spread: float, rng: Array) -> None:
    """Move a random depot at a uniform angle, by a Gaussian radius."""
    depot = below(rng, child.totals.depots)
    dx, dy = direction(rng)
    width = max(tables.right - tables.left, tables.top - tables.bottom)
    move_depot(tables, child, depot, dx, dy, abs(gaussian(rng)) * spread * width)


@step
def move_depot(
    tables: Tables, child: Individual, index: int, dx: float, dy: float, radius: float
) -> None:
    """Move a depot, stopping where its line of travel meets the border of the region."""
    depot = child.depots[index]
    radius = min(
        radius,
        _distance_to_border(depot.x, dx, tables.left, tables.right),
        _distance_to_border(depot.y, dy, tables.bottom, tables.top),
    )
    # Rounding can put a point on the border just outside it.
    depot.x = min(max(depot.x + radius * dx, tables.left), tables.right)
    depot.y = min(max(depot.y + radius * dy, tables.bottom), tables.top)


@step
def _distance_to_border(position: float, component: float, low: float, high: float) -> float:
    """How far a point can travel before this coordinate leaves [low, high]."""
    # If all customers lie in a line, the region has no width, and no depot could move.
    if component == 0.0 or low == high:
        return math.inf
    return ((high if component > 0 else low) - position) / component
