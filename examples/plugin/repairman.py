"""A problem and an algorithm of your own: the travelling repairman, who minimises waiting.

skerry generate repairman.py --out homes.txt
skerry solve repairman.py homes.txt
skerry tune repairman.py homes.txt --trials 20
"""

import math
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Annotated, ClassVar

import numba
import numpy as np
from pydantic import Field

import problems


@dataclass(frozen=True, kw_only=True, eq=False)
class Homes(problems.Instance):
    points: np.ndarray  # The depot, and then the homes 1, 2, ...


class Settings(problems.Parameters):
    population: Annotated[int, problems.TuningRange(4, 100, log=True)] = Field(
        20, ge=2, le=10_000, description="Tours on an island."
    )
    reversal: Annotated[float, problems.TuningRange(0, 1)] = Field(
        0.7, ge=0, le=1, description="Chance of reversing a segment instead of swapping two homes."
    )


@numba.njit(cache=True)  # Plain Python works too, more slowly.
def waiting(points, tour):
    """The sum of the times at which the repairman arrives at the homes."""
    clock = total = 0.0
    here = 0
    for home in tour:
        clock += math.hypot(points[home, 0] - points[here, 0], points[home, 1] - points[here, 1])
        total, here = total + clock, home
    return total


@numba.njit(cache=True)
def breed(points, tours, costs, reversal, generations, rng):
    """Each child is a changed copy of one tour, and replaces the worst if it is better."""
    size, homes = tours.shape
    for _ in range(generations * size):
        child = tours[int(rng.random() * size)].copy()
        one, other = int(rng.random() * homes), int(rng.random() * homes)
        first, last = min(one, other), max(one, other)
        for step in range((last - first + 1) // 2 if rng.random() < reversal else 1):
            child[first + step], child[last - step] = child[last - step], child[first + step]
        cost, worst = waiting(points, child), costs.argmax()
        if cost < costs[worst] and cost not in costs:
            costs[worst] = cost
            for position, home in enumerate(child):
                tours[worst, position] = home


class SteadyState(problems.Algorithm):
    summary = "a steady-state search by reversals and swaps"
    parameter_class = Settings
    default_generations = 5_000
    default_interval = 1_000

    @property
    def size(self):
        return self.parameters.population

    def create(self, seed):
        bits, points = np.random.SFC64(seed), self.instance.points
        rng = np.random.Generator(bits)
        tours = np.array([1 + rng.permutation(len(points) - 1) for _ in range(self.size)])
        costs = np.array([[waiting(points, tour)] for tour in tours])
        return problems.Population(tours, costs, np.zeros(self.size), _state_of(bits))

    def evolve(self, population, generations):
        # The whole state of the search is in the population, so that it can be saved and moved.
        bits, (*words, has_half, half) = np.random.SFC64(), population.random_state.tolist()
        state = {"state": np.array(words, np.uint64)}
        bits.state = bits.state | {"state": state, "has_uint32": has_half, "uinteger": half}
        tours, costs, rng = population.genes, population.objectives[:, 0], np.random.Generator(bits)
        breed(self.instance.points, tours, costs, self.parameters.reversal, generations, rng)
        population.random_state = _state_of(bits)
        population.generation += generations
        population.offspring += generations * self.size


def _state_of(bits):
    """The state of a random number generator as a plain array."""
    state = bits.state
    words = [*state["state"]["state"].tolist(), state["has_uint32"], state["uinteger"]]
    return np.array(words, np.uint64)


class Repairman(problems.Problem):
    name = "repairman"
    summary = "visit every home so that the sum of their waiting times is least"
    objectives = ("waiting",)
    algorithms: ClassVar = {"steady-state": SteadyState}

    def read(self, path, options):
        try:
            points = np.loadtxt(path, ndmin=2)
        except (OSError, ValueError) as error:
            raise problems.InputError(f"{path}: {error} Write x and y on each line.") from None
        if points.shape[1] != 2 or len(points) < 2 or not np.isfinite(points).all():
            raise problems.InputError(f"{path}: write x and y of the depot, then of each home.")
        return Homes(name=path.stem, points=points)

    def generate(self, seed, settings):
        points = np.random.default_rng(seed).uniform(0, 100, (41, 2))
        return "".join(f"{x:.1f} {y:.1f}\n" for x, y in points)

    def decode(self, instance, genes):
        route = problems.Route(depot="0", stops=[problems.Stop(id=str(home)) for home in genes])
        return problems.Solution(depots=[problems.Depot(id="0")], routes=[route])

    def check(self, instance, solution):
        places = {str(number): point for number, point in enumerate(instance.points.tolist())}
        visits = [stop.id for route in solution.routes for stop in route.stops]
        if len(solution.routes) != 1 or sorted(["0", *visits]) != sorted(places):
            return problems.Verdict({}, ("One route must visit each home once.",))
        legs = (math.dist(places[a], places[b]) for a, b in pairwise(["0", *visits]))
        return problems.Verdict({"waiting": sum(accumulate(legs))}, ())

    def draw(self, axes, instance, solution):
        tour = [0, *(int(stop.id) for stop in solution.routes[0].stops)]
        axes.plot(*instance.points[tour].T, "o-")
        axes.plot(*instance.points[0], "s", markersize=10)
