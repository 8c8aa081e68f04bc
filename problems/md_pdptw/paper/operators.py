"""Crossover and mutation on the paper's first population: the order of each depot's couples."""

from problems.jit.decorators import step
from problems.jit.rng import below, chance
from problems.md_pdptw.paper.scratch import Workspace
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
def uniform_crossover(couples: Array, donor: Array, work: Workspace, rng: Array) -> None:
    """Each couple keeps its place on the toss of a coin; the rest take the donor's order."""
    for depot in range(len(work.bounds) - 1):
        for place in range(work.bounds[depot], work.bounds[depot + 1]):
            work.moving_in[couples[place]] = _STAYS if chance(rng, 0.5) else depot
    _reorder(couples, donor, work)


@step
def one_point_crossover(couples: Array, donor: Array, work: Workspace, rng: Array) -> None:
    """Each depot's couples keep their places up to a cut; the rest take the donor's order."""
    for depot in range(len(work.bounds) - 1):
        first, end = work.bounds[depot], work.bounds[depot + 1]
        cut = first + 1 + below(rng, max(end - first - 1, 0))
        for place in range(first, end):
            work.moving_in[couples[place]] = _STAYS if place < cut else depot
    _reorder(couples, donor, work)


@step
def _reorder(couples: Array, donor: Array, work: Workspace) -> None:
    """No couple changes its depot, even if the donor is a migrant that groups them otherwise."""
    for depot in range(len(work.cursors)):
        work.cursors[depot] = work.bounds[depot]
    for couple in donor:
        depot = work.moving_in[couple]
        if depot != _STAYS:
            place = work.cursors[depot]
            while work.moving_in[couples[place]] == _STAYS:
                place += 1
            couples[place], work.cursors[depot] = couple, place + 1


@step
def swap_mutation(couples: Array, bounds: Array, rng: Array) -> None:
    """Swap a couple with another of the same depot, if there is another."""
    one, depot = below(rng, len(couples)), 0
    while bounds[depot + 1] <= one:
        depot += 1
    first, size = bounds[depot], bounds[depot + 1] - bounds[depot]
    other = first + (one - first + 1 + below(rng, size - 1)) % size
    couples[one], couples[other] = couples[other], couples[one]
