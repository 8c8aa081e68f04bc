"""Who breeds and who is replaced (sections 4.4 and 4.7).

The paper's fitness is a constant less the penalised distance, and its penalty outweighs any
distance. So the fitter of two individuals has the lower standing: (violation, distance).
"""

from problems.jit.decorators import step
from problems.jit.rng import below, two_distinct
from problems.population import Array, Rows

Standing = tuple[float, float]

NOBODY = -1
_SAME = 1e-12
"""The same edges, added in another order, may differ by about this share."""


@step
def standing_of(rows: Rows, individual: int) -> Standing:
    return rows.violation[individual], rows.objectives[individual, 0]


@step
def tournament(rows: Rows, barred: int, rng: Array) -> int:
    """The fitter of two individuals, neither of whom is `barred`."""
    one, other = two_distinct(rng, len(rows.genes) - (barred != NOBODY))
    if barred != NOBODY:
        one, other = one + (one >= barred), other + (other >= barred)
    return other if standing_of(rows, other) < standing_of(rows, one) else one


@step
def is_duplicate(rows: Rows, count: int, standing: Standing) -> bool:
    """Whether one of the first `count` individuals has the same fitness."""
    violation, distance = standing
    for individual in range(count):
        close = abs(rows.objectives[individual, 0] - distance) <= _SAME * distance
        if close and rows.violation[individual] == violation:
            return True
    return False


@step
def extremes(rows: Rows) -> tuple[Standing, Standing]:
    """The standings of the fittest and the least fit."""
    best = worst = standing_of(rows, 0)
    for individual in range(1, len(rows.genes)):
        standing = standing_of(rows, individual)
        best = standing if standing < best else best
        worst = standing if standing > worst else worst
    return best, worst


@step
def below_average(rows: Rows, best: Standing, penalty: float, rng: Array) -> int:
    """A random individual whose fitness is below the average; any, if all are equally fit."""
    size, total = len(rows.genes), 0.0
    for individual in range(size):
        total += _shortfall(rows, individual, best, penalty)
    while True:
        drawn = below(rng, size)
        if total == 0 or _shortfall(rows, drawn, best, penalty) > total / size:
            return drawn


@step
def _shortfall(rows: Rows, individual: int, best: Standing, penalty: float) -> float:
    """Fitness is measured from the best, so that no rounding can put that below the average."""
    violation, distance = standing_of(rows, individual)
    return penalty * (violation - best[0]) + (distance - best[1])


@step
def put(rows: Rows, individual: int, genes: Array, standing: Standing) -> None:
    for position in range(len(genes)):
        rows.genes[individual, position] = genes[position]
    rows.violation[individual], rows.objectives[individual, 0] = standing
