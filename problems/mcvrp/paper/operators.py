"""Crossover, repair and the mutations (sections 4.5 and 4.6).

Each operator draws its random choices and passes them to a deterministic function.
"""

import math

from problems.jit.decorators import kernel, step
from problems.jit.rng import below, chance, two_below, two_distinct
from problems.mcvrp.genes import DEPOT, extent, place_of, product_of, tour_around, tour_span
from problems.mcvrp.kernel_tables import Tables
from problems.mcvrp.paper.loading import has_compartment, has_room, load, load_tour
from problems.mcvrp.paper.scratch import Scratch
from problems.population import Array

_UNMARKED, _ON_BOARD, _DONATED = range(3)


@step
def crossover(
    tables: Tables, scratch: Scratch, receiver: Array, donor: Array, child: Array, rng: Array
) -> None:
    tours, _ = extent(receiver)
    opens = tours < tables.fleet and chance(rng, 1 / (2 * tours))
    tour = tours if opens else below(rng, tours)
    start, end = _random_substring(donor, rng)
    donate(tables, scratch, receiver, tour, donor[start:end], child)


@step
def swap_mutation(tables: Tables, scratch: Scratch, row: Array, rng: Array) -> None:
    supplies = len(row) // 2
    if supplies > 1:
        one, other = two_distinct(rng, supplies)
        swap(tables, scratch, row, _position(row, one), _position(row, other))


@step
def inversion_mutation(row: Array, rng: Array) -> None:
    start, end = _random_substring(row, rng)
    invert(row, start, end)


@step
def _random_substring(row: Array, rng: Array) -> tuple[int, int]:
    start, end = tour_span(row, below(rng, extent(row)[0]))
    one, other = two_below(rng, end - start, end - start)
    return start + min(one, other), start + max(one, other) + 1


@step
def _position(row: Array, genes_before: int) -> int:
    position = 0
    while genes_before or row[position] == DEPOT:
        genes_before -= row[position] != DEPOT
        position += 1
    return position


@kernel
def donate(
    tables: Tables, scratch: Scratch, receiver: Array, tour: int, substring: Array, child: Array
) -> None:
    """Make a child of the receiver, with as much of the substring in one tour as that can take."""
    start, end = tour_span(receiver, tour)
    accepted = scratch.string[: _accept_genes(tables, scratch, receiver[start:end], substring)]
    slot = start + _after_closest(tables, scratch, receiver[start:end], accepted)
    written, inserted_at = 0, 0
    for position in range(extent(receiver)[1] + 1):
        if position == slot:
            inserted_at = written
            for gene in accepted:
                child[written] = gene
                written += 1
        gene = receiver[position]
        ends_empty_tour = gene == DEPOT and (written == 0 or child[written - 1] == DEPOT)
        if not (ends_empty_tour or _mark_of(scratch, gene) == _DONATED):
            child[written] = gene
            written += 1
    child[written:] = DEPOT
    _mark(scratch, receiver[start:end], _UNMARKED)
    _mark(scratch, accepted, _UNMARKED)
    start, end = tour_around(child, inserted_at)
    repair(tables, scratch, child[start:end])


@step
def _accept_genes(tables: Tables, scratch: Scratch, tour: Array, substring: Array) -> int:
    """Put the genes that the tour can take in `scratch.string`, and return their number."""
    load_tour(tables, scratch.loading, tour)
    _mark(scratch, tour, _ON_BOARD)
    count = 0
    for gene in substring:
        if _mark_of(scratch, gene) != _ON_BOARD:
            if not has_compartment(tables, scratch.loading, gene):
                continue
            if not has_room(tables, scratch.loading, gene):
                break
            load(tables, scratch.loading, gene)
        scratch.string[count] = gene
        count += 1
    _mark(scratch, scratch.string[:count], _DONATED)
    return count


@step
def _after_closest(tables: Tables, scratch: Scratch, tour: Array, accepted: Array) -> int:
    """The position after the last gene of the remaining stop closest to the donated genes."""
    slot, closest, least = 0, DEPOT, math.inf
    for position in range(len(tour) if len(accepted) else 0):
        place = place_of(tour[position])
        distance = tables.distances[place_of(accepted[0]), place]
        if _mark_of(scratch, tour[position]) != _DONATED and (distance < least or place == closest):
            slot, closest, least = position + 1, place, distance
    return slot


@step
def _mark(scratch: Scratch, genes: Array, mark: int) -> None:
    for gene in genes:
        scratch.marks[place_of(gene), product_of(gene)] = mark


@step
def _mark_of(scratch: Scratch, gene: int) -> int:
    return int(scratch.marks[place_of(gene), product_of(gene)])


@kernel
def repair(tables: Tables, scratch: Scratch, tour: Array) -> None:
    """Where a tour visits a customer more than once, keep the visit that costs the least."""
    while True:
        place = _revisited(scratch.visited, tour)
        if place == DEPOT:
            return
        _gather(scratch.string, tour, place, _cheapest_visit(tables, tour, place))


@step
def _revisited(visited: Array, tour: Array) -> int:
    found, here = DEPOT, DEPOT
    for gene in tour:
        if place_of(gene) != here and visited[place_of(gene)]:
            found = place_of(gene)
            break
        here = place_of(gene)
        visited[here] = True
    for gene in tour:
        visited[place_of(gene)] = False
    return found


@step
def _cheapest_visit(tables: Tables, tour: Array, place: int) -> int:
    """The position of the last gene of the visit with the shortest detour."""
    distances = tables.distances
    cheapest, least, before = 0, math.inf, DEPOT
    for position in range(len(tour)):
        here = place_of(tour[position])
        after = place_of(tour[position + 1]) if position + 1 < len(tour) else DEPOT
        if here != place:
            before = here
        elif after != place:
            detour = distances[before, place] + distances[place, after] - distances[before, after]
            if detour < least:
                cheapest, least = position, detour
    return cheapest


@step
def _gather(string: Array, tour: Array, place: int, kept: int) -> None:
    """Move all genes of a customer to the position of the one that is kept."""
    written = 0
    for position in range(len(tour)):
        if position == kept:
            for gene in tour:
                if place_of(gene) == place:
                    string[written] = gene
                    written += 1
        elif place_of(tour[position]) != place:
            string[written] = tour[position]
            written += 1
    for position in range(len(tour)):
        tour[position] = string[position]


@kernel
def swap(tables: Tables, scratch: Scratch, row: Array, one: int, other: int) -> None:
    """Swap the genes at two positions, unless a tour would then not fit its vehicle."""
    row[one], row[other] = row[other], row[one]
    for position in (one, other):
        start, end = tour_around(row, position)
        if not load_tour(tables, scratch.loading, row[start:end]):
            row[one], row[other] = row[other], row[one]
            return
    for position in (one, other):
        start, end = tour_around(row, position)
        repair(tables, scratch, row[start:end])


@kernel
def invert(row: Array, start: int, end: int) -> None:
    """Reverse a substring, widened to whole stops."""
    while start > 0 and place_of(row[start - 1]) == place_of(row[start]):
        start -= 1
    while place_of(row[end]) == place_of(row[end - 1]):
        end += 1
    for offset in range((end - start) // 2):
        one, other = start + offset, end - 1 - offset
        row[one], row[other] = row[other], row[one]
