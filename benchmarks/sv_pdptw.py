"""Jih et al.'s comparison of four crossovers, on generated instances with proven optima."""

import argparse
import math
import time
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from benchmarks.support import Target, conclude
from islands import Archipelago, Search, evolve
from problems import get_problem
from problems.exact import ExactParameters
from problems.sv_pdptw.exact.dynamic_programme import DynamicProgramme

PROBLEM = get_problem("sv-pdptw")
SIZES = (10, 20, 30, 40, 50)
RATES = (0.45, 0.6, 0.75)
CROSSOVERS = ("ox", "uox", "mx1", "mx2")
POPULATIONS: dict[str, Callable[[int], int]] = {
    "50": lambda _: 50,
    "2.5 x requests": lambda requests: 5 * requests // 2,
    "2.5 x stops": lambda requests: 5 * requests,
}


class KnownInstance(NamedTuple):
    instance: Any
    optimum: float


class Measurement(NamedTuple):
    ratio: float
    """The cost divided by the optimum; infinite if the route is not feasible."""
    generations: int
    seconds: float
    mismatch: bool
    """Whether the search and the checker disagree about feasibility."""


Measurements = dict[tuple[int, float, str], list[Measurement]]
"""By requests, crossover rate and crossover."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=30, help="seeds for each cell")
    parser.add_argument("--seed", type=int, default=0, help="of the instances")
    parser.add_argument("--window", default=argparse.SUPPRESS, help="a generator setting")
    parser.add_argument("--scatter", default=argparse.SUPPRESS, help="a generator setting")
    settings = vars(parser.parse_args())
    runs, seed = settings.pop("runs"), settings.pop("seed")

    instances = {size: _solve_generated(seed, {"requests": size, **settings}) for size in SIZES}
    everything = []
    for name, population in POPULATIONS.items():
        table: Measurements = {}
        for size, rate, crossover in product(SIZES, RATES, CROSSOVERS):
            chosen = {
                "crossover": crossover,
                "crossover_rate": rate,
                "population": population(size),
            }
            table[size, rate, crossover] = [
                _run(instances[size], chosen, run) for run in range(runs)
            ]
            everything += table[size, rate, crossover]
        print(f"\nPopulation {name}: best of {runs} over the optimum (feasible runs)")
        print(*_rows(table), *_claims(table), sep="\n", flush=True)
    conclude(
        Target(
            "runs on which the checker disagrees", sum(r.mismatch for r in everything), "at most", 0
        ),
        Target("least cost over the optimum", min(r.ratio for r in everything), "at least", 1),
    )


def _solve_generated(seed: int, settings: dict[str, Any]) -> KnownInstance:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "generated.txt"
        path.write_text(PROBLEM.generate(seed, PROBLEM.generator_class.parse(settings)))
        instance = PROBLEM.read(path, PROBLEM.option_class())
    method = DynamicProgramme(instance, ExactParameters())
    method.warm_up()
    start = time.process_time()
    proof = method.solve(60)
    seconds = time.process_time() - start
    if proof.ending != "optimal" or proof.genes is None or proof.objectives is None:
        raise SystemExit(f"No optimum was proven for {settings}. Choose narrower windows.")
    solution = PROBLEM.checked_solution(instance, proof.genes, proof.objectives)
    if not solution.feasible:
        raise SystemExit(f"The checker rejects the optimum for {settings}.")
    print(f"{instance.requests} requests: optimum {proof.objectives[0]:.2f} in {seconds:.3f} s")
    return KnownInstance(instance, solution.objectives["cost"])


def _run(known: KnownInstance, parameters: dict[str, Any], seed: int) -> Measurement:
    # Recording the convergence would take longer than these short searches do.
    search = Search(
        algorithm="paper", parameters=parameters, islands=1, seed=seed, record_every=2000
    )
    archipelago = Archipelago.build(PROBLEM, known.instance, search)
    if seed == 0:
        archipelago.warm_up()
    start = time.process_time()
    outcome = evolve(archipelago)
    seconds = time.process_time() - start
    solution = archipelago.checked_solution(best := outcome.final.best)
    ratio = round(solution.objectives["cost"] / known.optimum, 9) if solution.feasible else math.inf
    return Measurement(
        ratio, outcome.generations, seconds, solution.feasible != (best.violation == 0)
    )


def _best(runs: list[Measurement]) -> float:
    return min(run.ratio for run in runs)


def _feasible(runs: list[Measurement]) -> int:
    return sum(math.isfinite(run.ratio) for run in runs)


def _pooled(
    table: Measurements, crossover: str, rates: tuple[float, ...] = RATES
) -> list[Measurement]:
    return [run for size, rate in product(SIZES, rates) for run in table[size, rate, crossover]]


def _solved(table: Measurements, crossover: str) -> int:
    return sum(_feasible(table[size, rate, crossover]) > 0 for size, rate in product(SIZES, RATES))


def _is_unbeaten(table: Measurements, size: int, rate: float, crossover: str) -> bool:
    record = min(_best(table[key]) for key in product([size], RATES, CROSSOVERS))
    return _best(table[size, rate, crossover]) == record < math.inf


def _rows(table: Measurements) -> Iterator[str]:
    def row(label: str, cells: list[Any]) -> str:
        return f"{label:18}" + "".join(f"{cell:>12}" for cell in cells)

    yield row("requests  rate", [crossover.upper() for crossover in CROSSOVERS])
    for size, rate in product(SIZES, RATES):
        cells = (table[size, rate, crossover] for crossover in CROSSOVERS)
        texts = [f"{_best(c):.3f} ({_feasible(c):2})" if _feasible(c) else "-" for c in cells]
        yield row(f"{size:8}  {rate:.2f}", texts)
    pools = [_pooled(table, crossover) for crossover in CROSSOVERS]
    yield row("cells solved", [_solved(table, crossover) for crossover in CROSSOVERS])
    yield row("feasible runs", [_feasible(pool) for pool in pools])
    yield row("mean generations", [round(fmean(r.generations for r in pool)) for pool in pools])
    yield row("ms a run", [round(1000 * fmean(r.seconds for r in pool)) for pool in pools])


def _claims(table: Measurements) -> Iterator[str]:
    ox, uox, mx1, mx2 = (_solved(table, crossover) for crossover in CROSSOVERS)
    low, middle, high = (_feasible(_pooled(table, "uox", (rate,))) for rate in RATES)
    slow, quick = (fmean(run.generations for run in _pooled(table, c)) for c in ("uox", "mx1"))
    wins = sum(_is_unbeaten(table, size, 0.75, "uox") for size in SIZES)
    claims = {
        "UOX and MX1 each solve more cells than OX and MX2": min(uox, mx1) > max(ox, mx2),
        "MX1 solves every cell": mx1 == len(SIZES) * len(RATES),
        f"UOX at 0.75 is unbeaten on every instance ({wins} of {len(SIZES)})": wins == len(SIZES),
        f"UOX gains from a higher rate ({low}, {middle}, {high} feasible)": low < middle < high,
        "MX1 converges sooner than UOX": quick < slow,
    }
    return (f"  {'holds' if true else 'FAILS'}: {claim}" for claim, true in claims.items())


if __name__ == "__main__":
    main()
