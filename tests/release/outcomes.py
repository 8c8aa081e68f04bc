"""What a run found, without its times, in a form that JSON holds and tests compare."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq
import pytest
import yaml

from problems import Solution, Stop, get_problem

_RUN_NAME = ("stage", "trial", "instance", "repeat")


def plans(solutions: Iterable[Solution]) -> list[dict[str, Any]]:
    return [
        {
            "feasible": each.feasible,
            "objectives": each.objectives,
            "depots": [[depot.id, depot.x, depot.y] for depot in each.depots],
            "routes": [f"{r.depot}: {' '.join(map(_stop, r.stops))}" for r in each.routes],
        }
        for each in solutions
    ]


def _stop(stop: Stop) -> str:
    return "/".join(map(str, [stop.id, *getattr(stop, "products", ())]))


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


def run_file(folder: Path) -> dict[str, Any]:
    return yaml.safe_load((folder / "run.yaml").read_bytes())


def stored_solutions(folder: Path) -> list[Solution]:
    return [Solution(**each) for each in read_json(folder / "solution.json")["solutions"]]


def stored_rows(folder: Path) -> list[dict[str, Any]]:
    """In the order in which `replay` counts them."""
    parts = sorted((folder / "runs").glob("*.parquet"))
    return [row for part in parts for row in pq.read_table(part).to_pylist()]


def run_name(row: dict[str, Any]) -> str:
    return " ".join(str(row[column]) for column in _RUN_NAME)


def outcome(folder: Path) -> dict[str, Any]:
    """Of a study or a grid, the runs of `memetic` are only named, since they may improve."""
    run = run_file(folder)
    if run["command"] == "solve":
        return {
            "plans": plans(stored_solutions(folder)),
            "offspring": read_json(folder / "solution.json")["offspring"],
            "stopped_by": run["record"]["stopped_by"],
        }
    columns = ("seed", "feasible", *get_problem(run["problem"]).objectives)
    runs = {
        run_name(row): [row[c] for c in columns] if row["algorithm"] != "memetic" else [row["seed"]]
        for row in stored_rows(folder)
    }
    if run["command"] == "grid":
        return {"runs": runs}
    best = read_json(folder / "best.json")
    return {"runs": runs, "trial": best["trial"], "score": best["score"]}


def same_as(expected: Any) -> Any:
    """Equal but for a float's last digits, which differ between versions of Python's `sum`."""
    if isinstance(expected, dict):
        return {key: same_as(value) for key, value in expected.items()}
    if isinstance(expected, list):
        return [same_as(value) for value in expected]
    return pytest.approx(expected, rel=1e-12) if isinstance(expected, float) else expected
