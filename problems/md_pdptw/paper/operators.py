"""Crossover and mutation on the paper's first population: the order of each depot's couples."""

from problems.jit.decorators import step
from problems.jit.rng import below, chance
from problems.md_pdptw.paper.scratch import Scratch
from problems.population import Array

_STAYS = -1


@step
def find_groups(ends: Array, bounds: Array) -> None:
    """Read from a row's ends where each depot's couples lie."""
    for depot in range(len(bounds)):
        bounds[depot] = 0
    for couples in range(1, len(ends) // 2 + 1):
        if ends[2 * couples - 1]:
            bounds[ends[2 * couples - 1]] = couples
    for depot in range(1, len(bounds)):
        bounds[depot] = max(bounds[depot], bounds[depot - 1])


@step
def uniform_crossover(couples: Array, donor: Array, scratch: Scratch, rng: Array) -> None:
    """Each couple keeps its position with probability 0.5; the rest take the donor's order."""
    for depot in range(len(scratch.bounds) - 1):
        for position in range(scratch.bounds[depot], scratch.bounds[depot + 1]):
            scratch.moving_in[couples[position]] = _STAYS if chance(rng, 0.5) else depot
    _reorder(couples, donor, scratch)


@step
def one_point_crossover(couples: Array, donor: Array, scratch: Scratch, rng: Array) -> None:
    """Each depot's couples keep their positions up to a cut; the rest take the donor's order."""
    for depot in range(len(scratch.bounds) - 1):
        first, end = scratch.bounds[depot], scratch.bounds[depot + 1]
        cut = first + 1 + below(rng, max(end - first - 1, 0))
        for position in range(first, end):
            scratch.moving_in[couples[position]] = _STAYS if position < cut else depot
    _reorder(couples, donor, scratch)


@step
def _reorder(couples: Array, donor: Array, scratch: Scratch) -> None:
    """No couple changes its depot, even if the donor is a migrant that groups them differently."""
    for depot in range(len(scratch.cursors)):
        scratch.cursors[depot] = scratch.bounds[depot]
    for couple in donor:
        depot = scratch.moving_in[couple]
        if depot != _STAYS:
            position = scratch.cursors[depot]
            while scratch.moving_in[couples[position]] == _STAYS:
                position += 1
            couples[position], scratch.cursors[depot] = couple, position + 1


@step
def swap_mutation(couples: Array, bounds: Array, rng: Array) -> None:
    """Swap a couple with another of the same depot, if there is another."""
    one, depot = below(rng, len(couples)), 0
    while bounds[depot + 1] <= one:
        depot += 1
    first, size = bounds[depot], bounds[depot + 1] - bounds[depot]
    other = first + (one - first + 1 + below(rng, size - 1)) % size
    couples[one], couples[other] = couples[other], couples[one]
