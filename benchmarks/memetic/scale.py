"""What grows from 100 stops to 1,000: the time of a move, and a worker's memory."""

import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import experiments
from benchmarks.footprint import SKERRY, worker_megabytes
from benchmarks.memetic.runner import generated
from benchmarks.support import Target, conclude
from problems import problem_names

ROUNDS = 5
GENERATIONS = 2000


def settings_for(problem: str, stops: int) -> dict[str, Any]:
    """Routes are equally long at each size, except the single route of `sv-pdptw`."""
    match problem:
        case "pdptw" | "md-pdptw":
            return {"requests": stops // 2, "vehicles": stops // 4}
        case "sv-pdptw":
            return {"requests": stops // 2}
        case _:
            return {"customers": stops}


def microseconds_per_move(problem: str, stops: int, seed: int) -> tuple[float, float]:
    """Return the search's whole time divided by its moves, and the mean stops on a route."""
    inputs = generated(problem, seed, **settings_for(problem, stops))
    kind = inputs.problem.algorithm("memetic")
    algorithm = kind(inputs.instances[0], kind.parameter_class())
    algorithm.warm_up()
    population = algorithm.create(np.random.SeedSequence(seed))
    population.horizon, started = GENERATIONS, time.process_time()
    algorithm.evolve(population, GENERATIONS)
    seconds, memory = time.process_time() - started, population.memory
    moves = memory["progress" if algorithm.decomposition else "course"]["moves"][0]
    routes = inputs.problem.decode(inputs.instances[0], population.genes[0]).routes
    return 1e6 * seconds / moves, stops / len(routes)


def main() -> None:
    targets = []
    for problem in ("lrp", "continuous-lrp", "pdptw"):
        rounds = [
            [microseconds_per_move(problem, n, s) for n in (100, 1000)] for s in range(ROUNDS)
        ]
        for stops, (cost, length) in zip((100, 1000), np.median(rounds, axis=0), strict=True):
            print(f"{problem}, {stops} stops, {length:.1f} on a route: {cost:.2f} µs a move")
        ratio = median(large[0] / small[0] for small, large in rounds)
        targets.append(Target(f"{problem}: a move at 1,000 stops over 100", ratio, "at most", 4))
    with TemporaryDirectory() as name:
        for problem in problem_names():
            path = Path(name) / problem
            experiments.generate(problem, settings=settings_for(problem, 1000), out=path)
            command = [SKERRY, "solve", problem, str(path), "--time-limit", "10", "--quiet"]
            memory = worker_megabytes([*command, "--no-tracking"], path.parent)
            targets.append(Target(f"{problem}: MB of a worker", memory, "at most", 500))
    conclude(*targets)


if __name__ == "__main__":
    main()
