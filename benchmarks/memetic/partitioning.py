"""Recombining the routes that the islands have held, by set partitioning on HiGHS."""

import time
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import lil_array

from islands import Archipelago, evolve
from islands.execution.base import LocalWorkers
from islands.island_worker import IslandWorker
from problems import Route, Solution


def search_and_partition(archipelago: Archipelago, share: float) -> Solution:
    """After the search, HiGHS gets `share` of its time. For one depot and distance alone."""
    problem, instance, workers = archipelago.problem, archipelago.instance, LocalWorkers()
    rows: dict[bytes, Any] = {}

    def collect(_: object) -> None:
        assert isinstance(workers.task, IslandWorker)
        for island in workers.task.islands.values():
            feasible = island.population.genes[island.population.violation == 0]
            rows.update((genes.tobytes(), genes) for genes in feasible)

    started = time.process_time()
    best = evolve(archipelago, workers, on_progress=collect).final.best
    seconds, incumbent = share * (time.process_time() - started), archipelago.checked_solution(best)
    shortest: dict[frozenset[str], Route] = {}
    for genes in (best.genes, *rows.values()):
        for route in problem.decode(instance, genes).routes:
            key = frozenset(stop.id for stop in route.stops)
            shortest[key] = min(shortest.get(key, route), route, key=_distance)

    routes = list(shortest.values())
    numbers = {name: number for number, name in enumerate(sorted(frozenset().union(*shortest)))}
    visits = lil_array((len(numbers), len(routes)))
    for column, key in enumerate(shortest):
        visits[[numbers[name] for name in key], column] = 1
    found = milp(
        list(map(_distance, routes)),
        constraints=LinearConstraint(visits.tocsr(), 1, 1),
        integrality=1,
        bounds=Bounds(0, 1),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    if found.x is None or found.fun >= incumbent.objectives["distance"]:
        return incumbent
    solution = incumbent.model_copy(
        update={"routes": [routes[n] for n in np.flatnonzero(found.x > 0.5)]}
    )
    verdict = problem.check(instance, solution)
    return solution.model_copy(
        update={"objectives": verdict.objectives, "feasible": verdict.feasible}
    )


def _distance(route: Route) -> float:
    return float((route.model_extra or {})["distance"])
