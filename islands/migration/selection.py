"""Who leaves an island. Emigrants are copies: the originals stay."""

from collections.abc import Callable

import numpy as np

from islands.individuals import Individual, ranking
from islands.settings import Emigrants
from problems import Array, Goal, Population


def choose_emigrants(
    policy: Emigrants,
    count: int,
    population: Population,
    goal: Goal,
    describe: Callable[[Array], Array],
    rng: np.random.Generator,
) -> list[Individual]:
    pool = population.with_archive() if policy == "best" else population.rows
    ranked = ranking(pool.objectives, pool.violation, goal)
    match policy:
        case "best":
            rows = _distinct_first(ranked, describe(pool.genes))[:count]
        case "random":
            rows = rng.choice(len(ranked), count, replace=False).tolist()
        case "tournament":
            rows = _binary_tournaments(ranked, count, rng)
    return [Individual.copied_from(pool, row, goal) for row in rows]


def _distinct_first(rows: list[int], traits: Array) -> list[int]:
    """Put repeats last: the top of a population is often one solution many times over."""
    firsts: dict[bytes, int] = {}
    repeats = [row for row in rows if firsts.setdefault(traits[row].tobytes(), row) != row]
    return [*firsts.values(), *repeats]


def _binary_tournaments(ranked: list[int], count: int, rng: np.random.Generator) -> list[int]:
    """Each winner leaves the pool, so no row is chosen twice."""
    return [ranked.pop(rng.integers(len(ranked), size=2).min()) for _ in range(count)]
