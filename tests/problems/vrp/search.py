import numpy as np

from problems.vrp.problem import PROBLEM


def searched(instance, generations, seed=0):
    """The population after a search on one island."""
    kind = PROBLEM.algorithm("memetic")
    algorithm = kind(instance, kind.parameter_class())
    population = algorithm.create(np.random.SeedSequence(seed))
    population.horizon = generations
    algorithm.evolve(population, generations)
    return population


def checked(instance, rows, row):
    """The row's solution. It may leave out stops, but must break no other rule."""
    solution = PROBLEM.checked_solution(instance, rows.genes[row], rows.objectives[row])
    violations = solution.model_extra.get("violations", ())
    assert [each for each in violations if "is not served" not in each] == [], instance.name
    assert solution.feasible == (rows.violation[row] == 0), instance.name
    return solution


def best_of(instance, population):
    rows = population.with_archive()
    return checked(instance, rows, np.lexsort((rows.objectives[:, 0], rows.violation))[0])
