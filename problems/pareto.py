"""Pareto dominance, ranks, crowding distances and archives. Kernels and islands both use them.

An individual with a smaller constraint violation dominates one with a larger violation. If the
violations are equal, the objectives decide.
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
    first, second = objectives[one], objectives[other]
    return covers(first, violation[one], second, violation[other]) and not covers(
        second, violation[other], first, violation[one]
    )


@step
def sort_by(values: Array, order: Array) -> None:
    """Sort the indices in `order` by their values. The sort is stable."""
    for end in range(1, len(order)):
        moved, position = order[end], end
        while position > 0 and values[order[position - 1]] > values[moved]:
            order[position] = order[position - 1]
            position -= 1
        order[position] = moved


@kernel
def assign_ranks(objectives: Array, violation: Array, order: Array, ranks: Array) -> None:
    """Non-dominated sorting: no row dominates rank 0, only rank 0 dominates rank 1, and so on.

    `order` is scratch space.
    """
    for row in range(len(order)):
        order[row] = row
    for column in range(objectives.shape[1]):
        sort_by(objectives[:, column], order)
    sort_by(violation, order)
    for position in range(len(order)):  # Each row now comes after all that dominate it.
        row, rank = order[position], 0
        for earlier in range(position - 1, -1, -1):
            other = order[earlier]
            if ranks[other] >= rank and dominates(objectives, violation, other, row):
                rank = ranks[other] + 1
        ranks[row] = rank


@step
def crowding(objectives: Array, ranks: Array, row: int) -> float:
    """The crowding distance of Deb et al. (2002), among the rows of the same rank."""
    distance = 0.0
    for column in range(objectives.shape[1]):
        own = lowest = highest = objectives[row, column]
        below, above = -math.inf, math.inf
        for other in range(len(ranks)):
            if other == row or ranks[other] != ranks[row]:
                continue
            value = objectives[other, column]
            lowest, highest = min(lowest, value), max(highest, value)
            if value < own or (value == own and other < row):
                below = max(below, value)
            else:
                above = min(above, value)
        if highest > lowest:
            distance += (above - below) / (highest - lowest)
    return distance


@kernel
def assign_crowding(objectives: Array, ranks: Array, distances: Array) -> None:
    for row in range(len(ranks)):
        distances[row] = crowding(objectives, ranks, row)


def archive_of(population: Population, capacity: int) -> Rows:
    """An archive of up to `capacity` non-dominated rows, filled from a population.

    With one objective, a capacity of 1 is enough.
    """
    size = capacity + 1  # A new row is added first, and then the most crowded row is dropped.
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
    """Add an individual to an archive, unless a row there dominates or equals it.

    The rows that it dominates are dropped. An infinite violation marks a row as unused.
    """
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
def copy_row(source: Rows, row: int, target: Rows, position: int) -> None:
    for column in range(source.genes.shape[1]):
        target.genes[position, column] = source.genes[row, column]
    for column in range(source.objectives.shape[1]):
        target.objectives[position, column] = source.objectives[row, column]
    target.violation[position] = source.violation[row]


@step
def _most_crowded(archive: Rows) -> int:
    found, least = 0, math.inf
    for row in range(len(archive.violation)):
        distance = crowding(archive.objectives, archive.violation, row)
        if distance <= least:
            found, least = row, distance
    return found
