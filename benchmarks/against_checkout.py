"""The cost of a paper GA's child and of a `memetic` move, beside another checkout of Skerry.

Give the other checkout's folder as the argument. It runs with this Python and these libraries.
"""

import os
import subprocess
import sys
from pathlib import Path
from statistics import median

from benchmarks.support import ROOT, Target, conclude

ROUNDS = 21
WORKLOADS = [
    # problem, example, algorithm, generations
    ("continuous-lrp", "continuous-lrp.dat", "paper", 8_000),
    ("continuous-lrp", "continuous-lrp.dat", "memetic", 200),
    ("lrp", "lrp.dat", "memetic", 200),
    ("hdm-lrp", "hdm-lrp.json", "memetic", 200),
    ("sv-pdptw", "sv-pdptw.txt", "memetic", 200),
    ("pdptw", "pdptw.txt", "memetic", 200),
    ("md-pdptw", "md-pdptw.txt", "memetic", 200),
    ("mcvrp", "mcvrp.dat", "memetic", 200),
]

# This runs in both checkouts, so it uses only public names and stored keys.
_TIMER = """
import sys, time
from pathlib import Path
import numpy as np
from islands import Archipelago, Search
from problems import get_problem

name, path, algorithm_name, generations = sys.argv[1:]
problem = get_problem(name)
instance = problem.read(Path(path), problem.option_class())
archipelago = Archipelago.build(problem, instance, Search(algorithm=algorithm_name, islands=1))
archipelago.warm_up()
algorithm = archipelago.algorithms[0]
for seed in sys.stdin:
    population = algorithm.create(np.random.SeedSequence(int(seed)))
    population.horizon = int(generations)
    started = time.perf_counter()
    algorithm.evolve(population, int(generations))
    seconds = time.perf_counter() - started
    is_memetic = algorithm_name == "memetic"
    count = population.memory["course"]["moves"][0] if is_memetic else population.offspring
    print(seconds / count * 1e9, flush=True)
"""


def nanoseconds(timer: "subprocess.Popen[str]", seed: int) -> float:
    assert timer.stdin
    assert timer.stdout
    print(seed, file=timer.stdin, flush=True)
    return float(timer.stdout.readline())


def compare(other: Path, problem: str, example: str, algorithm: str, generations: int) -> Target:
    """Time the two checkouts in turn, on the same seeds, and take the median ratio."""
    arguments = [problem, str(ROOT / "examples" / example), algorithm, str(generations)]
    timers = [
        subprocess.Popen(
            [sys.executable, "-c", _TIMER, *arguments],
            cwd=checkout,
            env=os.environ | {"PYTHONPATH": str(checkout)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        for checkout in (ROOT, other)
    ]
    # The first round is left out, since the other checkout may still be compiling.
    rounds = [[nanoseconds(timer, seed) for timer in timers] for seed in range(ROUNDS + 1)][1:]
    for timer in timers:
        timer.communicate()
    unit = "move" if algorithm == "memetic" else "child"
    here, there = (median(times) for times in zip(*rounds, strict=True))
    print(f"{problem} {algorithm}: {here:,.0f} ns a {unit} here, {there:,.0f} ns in {other}")
    ratio = median(own / others for own, others in rounds)
    return Target(f"{problem} {algorithm}, relative cost of a {unit}", ratio, "at most", 1.05)


if __name__ == "__main__":
    if len(sys.argv) != 2 or not (Path(sys.argv[1]) / "problems").is_dir():
        sys.exit("Name the folder of another checkout, such as one made by git worktree add.")
    conclude(*(compare(Path(sys.argv[1]).absolute(), *workload) for workload in WORKLOADS))
