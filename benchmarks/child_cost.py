"""The time per child of the `paper` GA of `continuous-lrp`, against a minimal loop and DEAP."""

import json
import subprocess
import time
from statistics import median

import numba
import numpy as np

from benchmarks.support import ROOT, Target, conclude, peers_python, tuzun_111112
from experiments.inputs.instances import Inputs
from experiments.inputs.reader import read_inputs
from islands import Archipelago, Search, evolve
from problems import Array
from problems.routing.prodhon import read_prodhon

ROUNDS = 25
FLOOR_CHILDREN = 3_000_000


@numba.njit  # type: ignore[untyped-decorator]
def _copy_and_cost(parents: Array, children: Array, distances: Array, generations: int) -> float:
    total = 0.0
    for _ in range(generations):
        for row in range(len(parents)):
            last, length = parents[row, -1], 0.0
            for position in range(parents.shape[1]):
                stop = parents[row, position]
                children[row, position] = stop
                length += distances[last, stop]
                last = stop
            total += length
    return total


def floor_nanoseconds(points: Array) -> float:
    """A lower limit: the time to copy and evaluate one tour, with all data in the CPU cache."""
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    tour = np.random.default_rng(0).permutation(len(points)).astype(np.uint16)
    parents = np.tile(tour, (100, 1))
    children = np.empty_like(parents)
    _copy_and_cost(parents, children, distances, 1)
    started = time.perf_counter()
    _copy_and_cost(parents, children, distances, FLOOR_CHILDREN // len(parents))
    return (time.perf_counter() - started) / FLOOR_CHILDREN * 1e9


def skerry_nanoseconds(inputs: Inputs, seed: int) -> float:
    """A whole run at the paper's settings, with its start, samples and epochs."""
    search = Search(algorithm="paper", islands=1, seed=seed)
    archipelago = Archipelago.build(inputs.problem, inputs.instances[0], search)
    archipelago.warm_up()
    final = evolve(archipelago).final
    return final.seconds / final.offspring * 1e9


def deap_nanoseconds(points: Array) -> float:
    command = [peers_python(), ROOT / "benchmarks" / "peers" / "deap_tour.py"]
    return float(subprocess.check_output(command, input=json.dumps(points.tolist()), text=True))


def main() -> None:
    inputs = read_inputs("continuous-lrp", [tuzun_111112()])
    points = read_prodhon(tuzun_111112()).customers
    rounds = []
    print("ns a child:  floor  Skerry     DEAP")
    for seed in range(ROUNDS):
        times = (
            floor_nanoseconds(points),
            skerry_nanoseconds(inputs, seed),
            deap_nanoseconds(points),
        )
        print("{:18.0f}{:8.0f}{:9,.0f}".format(*times))
        rounds.append(times)
    print("median{:12.0f}{:8.0f}{:9,.0f}".format(*map(median, zip(*rounds, strict=True))))
    conclude(
        Target("Skerry / floor", median(ours / floor for floor, ours, _ in rounds), "at most", 4),
        Target("DEAP / Skerry", median(deap / ours for _, ours, deap in rounds), "at least", 200),
    )


if __name__ == "__main__":
    main()
