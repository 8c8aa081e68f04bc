"""Parent selection and replacement (sections 4.4 and 4.7).

The paper's fitness is a constant less the penalised distance, and its penalty outweighs any
distance. So the fitter of two individuals has the lower score: (violation, distance).
"""

from problems.jit.decorators import step
from problems.jit.rng import below, two_distinct
from problems.population import Array, Rows

Score = tuple[float, float]

NO_INDIVIDUAL = -1
_TOLERANCE = 1e-12
"""The same edges, added in another order, may differ by about this share."""


@step
def score_of(rows: Rows, individual: int) -> Score:
    return rows.violation[individual], rows.objectives[individual, 0]


@step
def tournament(rows: Rows, excluded: int, rng: Array) -> int:
    """The fitter of two individuals, neither of which is `excluded`."""
    one, other = two_distinct(rng, len(rows.genes) - (excluded != NO_INDIVIDUAL))
    if excluded != NO_INDIVIDUAL:
        one, other = one + (one >= excluded), other + (other >= excluded)
    return other if score_of(rows, other) < score_of(rows, one) else one


@step
def is_duplicate(rows: Rows, count: int, score: Score) -> bool:
    """Whether one of the first `count` individuals has the same fitness."""
    violation, distance = score
    for individual in range(count):
        close = abs(rows.objectives[individual, 0] - distance) <= _TOLERANCE * distance
        if close and rows.violation[individual] == violation:
            return True
    return False


@step
def extremes(rows: Rows) -> tuple[Score, Score]:
    """The scores of the fittest and the least fit."""
    best = worst = score_of(rows, 0)
    for individual in range(1, len(rows.genes)):
        score = score_of(rows, individual)
        best = score if score < best else best
        worst = score if score > worst else worst
    return best, worst


@step
def below_average(rows: Rows, best: Score, penalty: float, rng: Array) -> int:
    """A random individual whose fitness is below the average; any, if all are equally fit."""
    size, total = len(rows.genes), 0.0
    for individual in range(size):
        total += _gap_to_best(rows, individual, best, penalty)
    while True:
        drawn = below(rng, size)
        if total == 0 or _gap_to_best(rows, drawn, best, penalty) > total / size:
            return drawn


@step
def _gap_to_best(rows: Rows, individual: int, best: Score, penalty: float) -> float:
    """Fitness is measured from the best, so that no rounding can put that below the average."""
    violation, distance = score_of(rows, individual)
    return penalty * (violation - best[0]) + (distance - best[1])


@step
def store(rows: Rows, individual: int, genes: Array, score: Score) -> None:
    for position in range(len(genes)):
        rows.genes[individual, position] = genes[position]
    rows.violation[individual], rows.objectives[individual, 0] = score
