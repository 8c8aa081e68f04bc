"""The `paper` GA and the `exact` method of `mcvrp` against Tables 2 to 5 of Koch et al. (2016)."""

import argparse
import math
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from benchmarks.support import Target, best_known, conclude, public_file
from islands import Archipelago, Search, evolve
from problems.exact import Proof
from problems.mcvrp.exact.mip import Mip, MipParameters
from problems.mcvrp.formats import Options
from problems.mcvrp.generator import GeneratorSettings
from problems.mcvrp.instance import McvrpInstance
from problems.mcvrp.problem import PROBLEM

LEVELS = (1, 2, 3)
SEEDS = range(5)
UNITS = {"continuous": 0, "unit_100": 100}
ROUNDING = 0.006
"""Published optima have two decimals, and a few look rounded from three."""

# By supply level. The first two are for 3 products in 3 compartments.
TABLE_2_OPTIMA = {"continuous": (343.32, 332.33, 332.94), "unit_100": (349.08, 337.15, 336.64)}
TABLE_4_ERRORS = (0.00, 0.00, 0.05)
TABLE_3_ERRORS = {
    (3, 2): (0.01, 0.21, 0.07),
    (3, 3): (0.00, 0.03, 0.05),
    (6, 2): (0.00, 0.01, 0.01),
    (6, 4): (0.15, 0.96, 0.02),
    (6, 6): (0.01, 0.37, 0.28),
    (9, 2): (0.93, 1.68, 0.14),
    (9, 4): (1.04, 0.92, 0.42),
    (9, 7): (0.23, 3.63, 1.24),
    (9, 9): (0.10, 0.28, 0.28),
}
HEADING = "error %  paper  worst %  solved  optimal runs  seconds"


class KnownInstance(NamedTuple):
    instance: McvrpInstance
    best: float


class Measurement(NamedTuple):
    distance: float
    error: float
    """In percent of the best known distance."""
    optimal: bool
    seconds: float


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1, help="take every n-th public instance")
    parser.add_argument(
        "--generated", type=int, metavar="N", help="instead, generate N for each other class"
    )
    parser.add_argument("--proof-seconds", type=float, default=10, help="for a generated instance")
    arguments = parser.parse_args()
    if arguments.generated:
        _generated_classes(arguments.generated, arguments.proof_seconds)
        return

    small = {
        mode: [_public(f"10_3_3_{level}", mode)[:: arguments.every] for level in LEVELS]
        for mode in UNITS
    }
    _run(small["continuous"][0][0], 0)  # Compile.
    targets = []
    for mode, classes in small.items():
        runs = _table(mode, classes, TABLE_3_ERRORS[3, 3] if mode == "continuous" else None)
        error, seconds = fmean(run.error for run in runs), fmean(run.seconds for run in runs)
        print(f"{'all':32} {error:7.2f} {seconds:46.3f}")
        if mode == "continuous":  # The paper's setting: it did not run its GA with steps.
            targets += [
                Target("mean error, %", error, "at most", 0.2),
                Target("ms a run", 1e3 * seconds, "at most", 100),
            ]
    longer = {"generations": 100_000, "parameters": {"patience": 50_000}}
    _table("continuous, ten times as long", small["continuous"], TABLE_4_ERRORS, **longer)
    _large_instances()
    targets += (_proofs(mode, classes) for mode, classes in small.items())
    conclude(*targets)


def published_rows(prefix: str, mode: str) -> list[dict[str, str]]:
    return [
        row
        for row in best_known("henke2015")
        if row["instance"].startswith(f"henke2015/{prefix}")
        and int(row["compartment_unit"] or 0) == UNITS[mode]
    ]


def _public(prefix: str, mode: str) -> list[KnownInstance]:
    options = Options(compartment_unit=UNITS[mode])
    return [
        KnownInstance(PROBLEM.read(public_file(row["file"]), options), float(row["distance"]))
        for row in published_rows(prefix, mode)
    ]


def _run(known: KnownInstance, seed: int, **settings: Any) -> Measurement:
    began = time.process_time()
    search = Search(algorithm="paper", islands=1, seed=seed, **settings)
    archipelago = Archipelago.build(PROBLEM, known.instance, search)
    best = evolve(archipelago).final.best
    seconds = time.process_time() - began
    solution = archipelago.checked_solution(best)
    if not solution.feasible:
        raise SystemExit(f"Seed {seed} finds no feasible solution of {known.instance.name}.")
    distance = solution.objectives["distance"]
    optimal = abs(distance - known.best) <= ROUNDING
    return Measurement(
        distance, 0 if optimal else 100 * (distance / known.best - 1), optimal, seconds
    )


def _row(
    label: str, instances: list[KnownInstance], published: float | None, **settings: Any
) -> list[Measurement]:
    by_instance = [[_run(known, seed, **settings) for seed in SEEDS] for known in instances]
    runs = [run for own in by_instance for run in own]
    _, errors, optimal, seconds = zip(*runs, strict=True)
    solved = sum(any(run.optimal for run in own) for own in by_instance)
    print(
        f"{label:32} {fmean(errors):7.2f} {'' if published is None else f'{published:.2f}':>6} "
        f"{max(errors):8.2f} {solved:4}/{len(instances):<2} {len(SEEDS) * fmean(optimal):13.2f} "
        f"{fmean(seconds):8.3f}",
        flush=True,
    )
    return runs


def _table(
    title: str,
    classes: list[list[KnownInstance]],
    published: Sequence[float] | None,
    **settings: Any,
) -> list[Measurement]:
    print(f"\n{title:32} {HEADING}")
    runs = []
    for level, instances in zip(LEVELS, classes, strict=True):
        error = published[level - 1] if published else None
        runs += _row(f"supply level {level}", instances, error, **settings)
    return runs


def _large_instances() -> None:
    print(f"\n{'50 customers, 2,000,000 children':32}    best     mean    worst    paper  seconds")
    for known in _public("50_", "continuous"):
        runs = [_run(known, s, generations=2_000_000, parameters={"patience": 0}) for s in SEEDS]
        found = [run.distance for run in runs]
        print(
            f"{known.instance.name:32} {min(found):7.2f} {fmean(found):8.2f} {max(found):8.2f} "
            f"{known.best:8.2f} {fmean(run.seconds for run in runs):8.1f}",
            flush=True,
        )


def _prove(instance: McvrpInstance, seconds: float, warm_starts: int) -> Proof:
    proof = Mip(instance, MipParameters(warm_starts=warm_starts)).solve(seconds)
    if proof.genes is None or proof.objectives is None:
        raise SystemExit(f"The algorithm exact finds no solution of {instance.name}.")
    if not PROBLEM.checked_solution(instance, proof.genes, proof.objectives).feasible:
        raise SystemExit(f"The checker rejects the exact solution of {instance.name}.")
    return proof


def _proofs(mode: str, classes: list[list[KnownInstance]]) -> Target:
    """Without a warm start, so that the GA has no part in the result."""
    print(f"\n{f'exact, {mode}':32} reproduced  mean optimum   paper  seconds  longest")
    missed = 0
    for level, instances, published in zip(LEVELS, classes, TABLE_2_OPTIMA[mode], strict=True):
        optima, seconds = [], []
        for known in instances:
            began = time.process_time()
            proof = _prove(known.instance, math.inf, warm_starts=0)
            seconds.append(time.process_time() - began)
            optima.append(proof.bound if proof.ending == "optimal" and proof.bound else math.nan)
        same = sum(abs(own - c.best) <= ROUNDING for own, c in zip(optima, instances, strict=True))
        missed += len(instances) - same
        print(
            f"{f'supply level {level}':32} {same:7}/{len(instances):<2} {fmean(optima):13.2f} "
            f"{published:7.2f} {fmean(seconds):8.2f} {max(seconds):8.2f}",
            flush=True,
        )
    return Target(f"{mode}: optima that exact misses", missed, "at most", 0)


def _generated_classes(count: int, seconds: float) -> None:
    print("Errors are from the best that exact finds, which is the optimum where that is proven.")
    print(f"\n{'products, compartments, level':32} {HEADING}")
    runs, published = [], []
    for (products, compartments), errors in TABLE_3_ERRORS.items():
        for level, error in zip(LEVELS, errors, strict=True):
            if (products, compartments) == (3, 3):
                continue
            kind = GeneratorSettings(
                products=products, compartments=compartments, supply_level=level
            )
            instances, proven = [], 0
            for instance in (_generate(seed, kind) for seed in range(count)):
                proof = _prove(instance, seconds, warm_starts=50)
                assert proof.objectives is not None
                instances.append(KnownInstance(instance, float(proof.objectives[0])))
                proven += proof.ending == "optimal"
            runs += _row(f"{products}, {compartments}, {level} ({proven} proven)", instances, error)
            published.append(error)
    print(f"\nMean error {fmean(run.error for run in runs):.2f}%; paper {fmean(published):.2f}%")


def _generate(seed: int, settings: GeneratorSettings) -> McvrpInstance:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"generated-{seed}.dat"
        path.write_text(PROBLEM.generate(seed, settings))
        return PROBLEM.read(path, Options())


if __name__ == "__main__":
    main()
