"""Mutation testing: how many single faults in the engine its property tests catch.

Each fault is put into a temporary copy of the code. The tests run there as plain Python, so that
nothing has to be compiled, and stop at their first failure.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.support import ROOT, Target, conclude

ENGINE = Path("problems/routing/memetic")
TESTS = [f"tests/{ENGINE}/test_insertion.py", f"tests/{ENGINE}/test_moves.py"]
TIMEOUT_SECONDS = 900
_PYTEST_PASSED, _PYTEST_FAILED = 0, 1


class Mutation(NamedTuple):
    fault: str
    file: str
    right: str
    wrong: str


MUTATIONS = [
    Mutation(
        "a stop's legs are taken to be symmetric",
        "insertion/stop.py",
        "model.costs_into[place], model.costs[place]",
        "model.costs[place], model.costs[place]",
    ),
    Mutation(
        "the depot's penalty is left out of an insertion",
        "insertion/stop.py",
        "extra += depot_excess_cost(model, search, route.depot, load)",
        "extra += 0.0",
    ),
    Mutation(
        "the last compartment is never used",
        "insertion/stop.py",
        "compartments > scalars.compartments",
        "compartments >= scalars.compartments",
    ),
    Mutation(
        "the load between pickup and delivery is not checked",
        "insertion/request.py",
        "following == head or beyond.on_board > spare",
        "following == head",
    ),
    Mutation(
        "a lower bound prunes too much",
        "insertion/request.py",
        "detour + least_delivery >= bound",
        "detour + 2 * least_delivery >= bound",
    ),
    Mutation(
        "lateness between pickup and delivery is not summed",
        "insertion/request_soft.py",
        "late += later",
        "late += 0.0",
    ),
    Mutation(
        "deadlines leave out the service time",
        "evaluation/uniform.py",
        "min(stop.latest, deadline - visit.travel_time - stop.service)",
        "min(stop.latest, deadline - visit.travel_time)",
    ),
    Mutation(
        "a depot that closes keeps its cost",
        "route_edits.py",
        "site.routes == (0 if adding else 1)",
        "site.routes == 0",
    ),
    Mutation(
        "undo returns a route's load to the wrong depot",
        "route_edits.py",
        "_count_route(model, search, before, 1)",
        "_count_route(model, search, now, 1)",
    ),
    Mutation(
        "undo leaves old times and loads in the nodes",
        "route_edits.py",
        "if model.scalars.rules:",
        "if not model.scalars.rules:",
    ),
]


def first_failure(copy: Path) -> str | None:
    """Run the property tests in a copy of the code, and return the name of the test that fails."""
    # Without -B, Python could reuse the bytecode of a mutation of the same size and second.
    command = [sys.executable, "-B", "-m", "pytest", "-x", "-q", "--tb=no", *TESTS]
    variables = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": str(copy), "COLUMNS": "200"}
    result = subprocess.run(
        command, cwd=copy, env=variables, capture_output=True, text=True, timeout=TIMEOUT_SECONDS
    )
    if result.returncode == _PYTEST_PASSED:
        return None
    if result.returncode != _PYTEST_FAILED or "FAILED " not in result.stdout:
        raise SystemExit(f"The tests could not run:\n{result.stdout}{result.stderr}")
    return result.stdout.partition("FAILED ")[2].partition("::")[2].split()[0]


def try_mutation(copy: Path, mutation: Mutation) -> str | None:
    path = copy / ENGINE / mutation.file
    source = path.read_text()
    if source.count(mutation.right) != 1:
        raise SystemExit(f"{mutation.file} must hold `{mutation.right}` once. Update MUTATIONS.")
    path.write_text(source.replace(mutation.right, mutation.wrong))
    try:
        return first_failure(copy)
    finally:
        path.write_text(source)


def main() -> None:
    caught = 0
    with TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in ("problems", "tests"):
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", copy)
        if failure := first_failure(copy):
            raise SystemExit(f"{failure} fails without any mutation.")
        for mutation in MUTATIONS:
            failure = try_mutation(copy, mutation)
            caught += failure is not None
            print(f"{mutation.fault:54}{failure or 'NOT CAUGHT'}", flush=True)
    conclude(Target("faults caught", caught, "at least", len(MUTATIONS)))


if __name__ == "__main__":
    main()
