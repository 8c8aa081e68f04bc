"""What islands add: their share of the gain that one island makes from as many times the budget."""

import argparse
import math
import time
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import wilcoxon

from benchmarks.memetic.capacitated import held_out
from benchmarks.memetic.requests import SIX_OF_1000
from benchmarks.memetic.runner import public
from benchmarks.support import Target, best_known, conclude
from experiments.inputs.instances import Inputs
from islands import Archipelago, Placement, Search, Workers, evolve
from islands.execution.base import supply_of

MOST_WORK, SIGNIFICANCE = 1.25, 0.01
FEWEST_X_STOPS = 300

Instances = list[tuple[Inputs, float]]
"""Each with its best known cost, or infinity."""


class Group(NamedTuple):
    instances: Callable[[], Instances]
    islands: int
    generations: int
    seeds: int
    least_share: float
    with_isolated: bool = False


def _capacitated(dataset: str) -> Instances:
    found = [(public("mcvrp", row["file"]), float(row["distance"])) for row in held_out(dataset)]
    return [(i, best) for i, best in found if i.problem.size(i.instances[0]) >= FEWEST_X_STOPS]


def _schneider() -> Instances:
    return [(public("lrp", row["file"]), float(row["cost"])) for row in best_known("schneider")]


def _li_and_lim() -> Instances:
    files = (f"pdptw/{name}.txt" for name in SIX_OF_1000)
    return [(public("pdptw", file, objective="distance"), math.inf) for file in files]


GROUPS = {
    "x": Group(lambda: _capacitated("x"), 8, 1000, 5, 0.8, with_isolated=True),
    "belgium": Group(lambda: _capacitated("belgium"), 32, 1000, 1, 0.7),
    "schneider": Group(_schneider, 8, 1000, 5, 0.7),
    "lilim1000": Group(_li_and_lim, 8, 1000, 3, 0.7),
}


class Runner:
    """Makes a whole search on one worker, so that its processor time includes the driver's."""

    def warm_up(self) -> None:
        """Each search warms up for its own instance."""

    def __call__(self, job: tuple[int, tuple[dict[str, Any], Inputs, int]]) -> tuple[float, ...]:
        number, (settings, inputs, seed) = job
        search = Search.parse(settings | {"seed": seed})
        archipelago = Archipelago.build(inputs.problem, inputs.instances[0], search)
        archipelago.warm_up()
        started = time.process_time()
        best = evolve(archipelago, watched=False).final.best
        seconds, solution = time.process_time() - started, archipelago.checked_solution(best)
        if not solution.feasible:
            raise ValueError(f"{inputs.title}: the checker rejects a solution.")
        return number, solution.objectives[inputs.problem.objectives[-1]], seconds


def measure(name: str, group: Group, workers: Workers) -> Iterator[Target]:
    instances, many = (
        group.instances(),
        {"islands": group.islands, "generations": group.generations},
    )
    variants: dict[str, dict[str, Any]] = {
        "one": {"islands": 1, "generations": group.generations},
        "one, longer": {"islands": 1, "generations": group.islands * group.generations},
        "islands": many,
        **({"isolated": many | {"topology": "none"}} if group.with_isolated else {}),
    }
    jobs = product(variants.values(), [inputs for inputs, _ in instances], range(group.seeds))
    _, costs, seconds = np.array(sorted(workers.spread(supply_of(enumerate(jobs))))).T
    costs = costs.reshape(len(variants), len(instances), group.seeds)
    least = np.minimum([best for _, best in instances], costs.min(axis=(0, 2)))
    gaps = 100 * (costs / least[:, np.newaxis] - 1)

    print(f"\n{name}: mean gap in %, with {group.islands} islands of {group.generations:,}")
    print(" " * 20 + "".join(f"{variant:>13}" for variant in variants))
    titles = [inputs.title for inputs, _ in instances]
    for title, row in [*zip(titles, gaps.mean(axis=2).T, strict=True), ("mean", gaps.mean((1, 2)))]:
        print(f"{title:20}" + "".join(f"{gap:13.3f}" for gap in row), flush=True)
    short, longer, islands, *_ = gaps.mean(axis=(1, 2))
    work = seconds.reshape(len(variants), -1).sum(axis=1)
    share = (short - islands) / (short - longer)
    yield Target(f"{name}: share of the gain", share, "at least", group.least_share)
    yield Target(
        f"{name}: processor time over one island's", work[2] / work[1], "at most", MOST_WORK
    )
    if group.with_isolated:
        p = float(wilcoxon((gaps[3] - gaps[2]).ravel(), alternative="greater").pvalue)
        print(f"Better than isolated islands with p = {p:.2g}.")
        yield Target(f"{name}: p against isolated islands", p, "at most", SIGNIFICANCE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"all by default: {', '.join(GROUPS)}")
    parser.add_argument("--generations", type=int, help="on each island")
    parser.add_argument("--seeds", type=int)
    arguments = vars(parser.parse_args())
    if unknown := set(names := arguments.pop("groups") or GROUPS) - GROUPS.keys():
        parser.error(f"there is no group {min(unknown)}. Choose from: {', '.join(GROUPS)}")
    changes = {name: value for name, value in arguments.items() if value}
    targets: list[Target] = []
    with Placement(workers=2).open(at_most=2) as workers:
        workers.share(Runner())
        for name in names:
            targets += measure(name, GROUPS[name]._replace(**changes), workers)
    conclude(*targets)


if __name__ == "__main__":
    main()
