"""Edge assembly crossover with one AB-cycle (Nagata & Bräysy 2009).

An AB-cycle alternates between legs that only the parent has and legs that only the donor has. The
child is the parent with those legs exchanged. Stops on a cycle without the depot become unassigned.
"""

from problems.jit.decorators import inlined, inner
from problems.jit.rng import below
from problems.population import Array
from problems.routing.memetic.genetic.crossover import CrossoverScratch
from problems.routing.memetic.model import COST, Model, uniform_only
from problems.routing.memetic.region import mark_route
from problems.routing.memetic.search_state import NONE, SearchState
from problems.routing.memetic.solution_edits import add_route, clear

_DEPOT, _NO_LEG = -1, -2
_PARENT, _DONOR, _CHILD = range(3)
"""The tables in `CrossoverScratch.links`. Each holds the two neighbours of every stop."""


@inlined
def can_assemble(model: Model) -> bool:
    """Whether there is one fixed depot, and every route may be reversed."""
    is_plain = not (model.scalars.rules or len(model.times) or len(model.points))
    is_plain &= model.scalars.primary == COST
    return is_plain and len(model.depots) == 1 and model.costs_into is model.costs


@uniform_only
def edge_assembly(
    model: Model,
    search: SearchState,
    scratch: CrossoverScratch,
    parents: tuple[Array, Array],
    seed: int,
    marks: Array,
) -> None:
    """Make the child the current solution. Both parents serve all stops, and differ at `seed`."""
    links, path = scratch.links, scratch.path
    for table in range(3):
        _list_neighbours(parents[table % 2], links[table])
    for stop in range(len(marks)):
        for sides in range(4):
            if links[_PARENT, stop, sides // 2] == links[_DONOR, stop, sides % 2]:
                links[_PARENT, stop, sides // 2] = links[_DONOR, stop, sides % 2] = _NO_LEG
    first, last = _find_cycle(links, path, seed, search.rng)
    for table in (_PARENT, _DONOR):
        for step in range(first + (first + table) % 2, last, 2):
            for side in range(2):
                node, other = path[step + side], path[step + 1 - side]
                old, new = (other, _NO_LEG) if table == _PARENT else (_NO_LEG, other)
                _replace(links[_CHILD], node, old, new)
                if node != _DEPOT:
                    marks[node] = True
    _load_child(model, search, scratch, marks)
    search.control[0].effort += 10 * len(marks)


@inner
def _list_neighbours(genes: Array, links: Array) -> None:
    stops, previous = len(links), _DEPOT
    for position in range(stops):
        stop, is_last = int(genes[position]), genes[stops + position]
        links[stop, 0], links[stop, 1] = previous, _DEPOT if is_last else genes[position + 1]
        previous = _DEPOT if is_last else stop


@inner
def _find_cycle(links: Array, path: Array, seed: int, rng: Array) -> tuple[int, int]:
    """Walk on unused legs of each parent in turn. Return a cycle's start and end in `path`."""
    last, path[0] = 0, seed
    while True:
        own, node = links[last % 2], path[last]
        following = _random_neighbour(own, node, rng)
        if following == _NO_LEG:
            return 0, 0  # The parents have different numbers of routes.
        _replace(own, node, following, _NO_LEG)
        _replace(own, following, node, _NO_LEG)
        last += 1
        path[last] = following
        for first in range(last - 2, -1, -2):
            if path[first] == following:
                return first, last


@inner
def _random_neighbour(links: Array, node: int, rng: Array) -> int:
    if node != _DEPOT:
        side = below(rng, 2)
        return int(links[node, 1 - side if links[node, side] == _NO_LEG else side])
    found, seen = _NO_LEG, 0
    for stop in range(len(links)):
        if links[stop, 0] == _DEPOT or links[stop, 1] == _DEPOT:
            seen += 1
            found = found if below(rng, seen) else stop
    return found


@inlined
def _replace(links: Array, node: int, old: int, new: int) -> None:
    if node != _DEPOT:
        links[node, int(links[node, 0] != old)] = new


@inner
def _load_child(model: Model, search: SearchState, scratch: CrossoverScratch, marks: Array) -> None:
    links = scratch.links[_CHILD]
    clear(model, search)
    for first in range(len(links)):
        if search.nodes[first].slot == NONE and min(links[first, 0], links[first, 1]) == _DEPOT:
            previous, stop, size = _DEPOT, first, 0
            while stop != _DEPOT:
                scratch.tour[size], size = stop, size + 1
                previous, stop = stop, links[stop, int(links[stop, 0] == previous)]
            slot = add_route(model, search, scratch.tour[:size], 0)
            if search.routes[slot].excess:
                mark_route(search, slot, marks)
