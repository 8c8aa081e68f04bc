"""100,000 stops: a whole solve of an Italian instance, and what grows from 10,000 stops."""

import argparse
import json
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.footprint import SKERRY
from benchmarks.memetic.capacitated import stops_of
from benchmarks.memetic.runner import generated
from benchmarks.sizes import measure, watch
from benchmarks.support import Target, best_known, conclude, public_file

SIZES = (10_000, 100_000)
SECONDS = 180
GENERATIONS = 4000


def italy(folder: Path) -> Iterator[Target]:
    row = max(best_known("italy"), key=stops_of)
    command = [SKERRY, "solve", "mcvrp", str(public_file(row["file"])), "--quiet"]
    watch([*command, "--generations=1", "--out=warm"], folder)  # Warms the cache and the store.
    seconds, gigabytes = watch([*command, f"--time-limit={SECONDS}", "--out=italy"], folder)
    result = json.loads((folder / "italy" / "solution.json").read_bytes())
    [solution] = result["solutions"]
    gap = 100 * (solution["objectives"]["distance"] / float(row["distance"]) - 1)
    yield Target("Italy: gap, %", gap if solution["feasible"] else np.inf, "at most", 0.5)
    yield Target("Italy: GB of all processes", gigabytes, "at most", 4)
    yield Target(
        "Italy: seconds outside the search", seconds - result["search_seconds"], "at most", 40
    )


def microseconds_per_move(stops: int) -> float:
    """All of one island's time after the first plan, divided by its moves."""
    inputs = generated("lrp", 0, customers=stops, depots=1)
    kind = inputs.problem.algorithm("memetic")
    algorithm = kind(inputs.instances[0], kind.parameter_class())
    algorithm.warm_up()
    population = algorithm.create(np.random.SeedSequence(0))
    population.horizon, started = GENERATIONS, time.process_time()
    algorithm.evolve(population, GENERATIONS)
    return 1e6 * (time.process_time() - started) / int(population.memory["progress"]["moves"][0])


def growth(folder: Path) -> Iterator[Target]:
    small, large = np.median([list(map(microseconds_per_move, SIZES)) for _ in range(3)], axis=0)
    print(
        f"A move takes {small:.2f} µs with {SIZES[0]:,} stops, and {large:.2f} with {SIZES[1]:,}."
    )
    yield Target("a move at 100,000 stops over 10,000", large / small, "at most", 2)
    small, large = (measure("lrp", stops, folder)[1] for stops in SIZES)
    print(
        f"A solve takes {small:.2f} GB with {SIZES[0]:,} stops, and {large:.2f} with {SIZES[1]:,}."
    )
    yield Target("memory at 100,000 stops over 10,000", large / small, "at most", 10)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with TemporaryDirectory() as name:
        targets = [*italy(Path(name)), *growth(Path(name))]
    conclude(*targets)


if __name__ == "__main__":
    main()
