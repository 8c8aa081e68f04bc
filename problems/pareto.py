"""Dominance, ranks, crowding and archives, for kernels and islands alike.

A smaller violation dominates a larger one. Among equal violations, the objectives decide.
"""

import math

import numpy as np

from problems.jit.decorators import kernel, step
from problems.population import Array, Population, Rows


@step
def covers(objectives: Array, violation: float, others: Array, other_violation: float) -> bool:
    """Whether one individual dominates or equals another."""
    if violation != other_violation:
        return violation < other_violation
    for column in range(len(objectives)):  # noqa: SIM110 - Numba has no `all` of a generator.
        if objectives[column] > others[column]:
            return False
    return True


@step
def dominates(objectives: Array, violation: Array, one: int, other: int) -> bool:
    mine, theirs = objectives[one], objectives[other]
    return covers(mine, violation[one], theirs, violation[other]) and not covers(
        theirs, violation[other], mine, violation[one]
    )


@step
def sort_by(values: Array, order: Array) -> None:
    """Sort the positions in `order` by their values, keeping the order of equals."""
    for end in range(1, len(order)):
        moved, place = order[end], end
        while place > 0 and values[order[place - 1]] > values[moved]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = moved


@kernel
def assign_ranks(objectives: Array, violation: Array, order: Array, ranks: Array) -> None:
    """Rank 0 is dominated by none, rank 1 by rank 0 alone, and so on. `order` is working space."""
    for row in range(len(order)):
        order[row] = row
    for column in range(objectives.shape[1]):
        sort_by(objectives[:, column], order)
    sort_by(violation, order)
    for place in range(len(order)):  # Whoever dominates a row now comes before it.
        row, rank = order[place], 0
        for earlier in range(place - 1, -1, -1):
            rival = order[earlier]
            if ranks[rival] >= rank and dominates(objectives, violation, rival, row):
                rank = ranks[rival] + 1
        ranks[row] = rank


@step
def crowding(objectives: Array, layers: Array, row: int) -> float:
    """The crowding distance of Deb et al. (2002), among the rows of the same layer."""
    distance = 0.0
    for column in range(objectives.shape[1]):
        own = lowest = highest = objectives[row, column]
        under, over = -math.inf, math.inf
        for other in range(len(layers)):
            if other == row or layers[other] != layers[row]:
                continue
            value = objectives[other, column]
            lowest, highest = min(lowest, value), max(highest, value)
            if value < own or (value == own and other < row):
                under = max(under, value)
            else:
                over = min(over, value)
        if highest > lowest:
            distance += (over - under) / (highest - lowest)
    return distance


@kernel
def assign_crowding(objectives: Array, ranks: Array, distances: Array) -> None:
    for row in range(len(ranks)):
        distances[row] = crowding(objectives, ranks, row)


def archive_of(population: Population, capacity: int) -> Rows:
    """Start an archive of up to `capacity` non-dominated rows. One objective needs room for 1."""
    size = capacity + 1  # A newcomer needs a row before the most crowded can be found.
    archive = Rows(
        np.zeros((size, population.genes.shape[1]), population.genes.dtype),
        np.zeros((size, population.objectives.shape[1])),
        np.full(size, math.inf),
    )
    for row in range(len(population.genes)):
        remember(archive, population.rows, row)
    return archive


@kernel
def remember(archive: Rows, rows: Rows, row: int) -> None:
    """Offer an individual to an archive, whose unused rows have an infinite violation."""
    objectives, violation = rows.objectives[row], rows.violation[row]
    for kept in range(len(archive.violation)):
        if covers(archive.objectives[kept], archive.violation[kept], objectives, violation):
            return
    free, unused = 0, 0
    for kept in range(len(archive.violation) - 1, -1, -1):
        if covers(objectives, violation, archive.objectives[kept], archive.violation[kept]):
            archive.violation[kept] = math.inf
            free, unused = kept, unused + 1
    copy_row(rows, row, archive, free)
    if unused == 1:
        archive.violation[_most_crowded(archive)] = math.inf


@step
def copy_row(source: Rows, row: int, target: Rows, place: int) -> None:
    for column in range(source.genes.shape[1]):
        target.genes[place, column] = source.genes[row, column]
    for column in range(source.objectives.shape[1]):
        target.objectives[place, column] = source.objectives[row, column]
    target.violation[place] = source.violation[row]


@step
def _most_crowded(archive: Rows) -> int:
    found, least = 0, math.inf
    for row in range(len(archive.violation)):
        distance = crowding(archive.objectives, archive.violation, row)
        if distance <= least:
            found, least = row, distance
    return found
