"""The time and memory of a whole solve, on tables of 100, 1,000 and 10,000 stops."""

import argparse
import csv
import json
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import psutil

from benchmarks.footprint import SKERRY
from benchmarks.support import Target, conclude
from problems import problem_names

SIZES = (100, 1000, 10_000)
SEARCH_SECONDS = 10

_REQUESTS: dict[str, float] = {"vehicle_capacity": 30, "speed": 30}
OPTIONS: dict[str, dict[str, float]] = {
    "continuous-lrp": {"vehicle_capacity": 100, "depot_cost": 50},
    "lrp": {"vehicle_capacity": 100, "depot_cost": 50},
    "hdm-lrp": {"vehicle_capacity": 100, "kitchen_cost": 50, "speed": 30, "max_duration": 180},
    "sv-pdptw": _REQUESTS,
    "pdptw": _REQUESTS,
    "md-pdptw": _REQUESTS,
    "mcvrp": {"vehicle_capacity": 200, "compartments": 2},
}


def rows_for(problem: str, stops: int) -> list[dict[str, Any]]:
    """In a region of about 25 km by 25. One vehicle gets three hours for each request."""
    rng = np.random.default_rng(0)
    depots = {"continuous-lrp": 0, "sv-pdptw": 1, "mcvrp": 1}.get(problem, 10)
    rows: list[dict[str, Any]] = [{"kind": "depot"} for _ in range(depots)]
    for number in range(stops):
        amounts = rng.integers(1, 11, 3).tolist()
        if problem == "mcvrp":
            rows.append(dict(zip(("demand_a", "demand_b", "demand_c"), amounts, strict=True)))
        elif "pdptw" not in problem:
            rows.append({"demand": amounts[0], "service": 3})
        elif number % 2:
            rows.append(rows[-1] | {"kind": "delivery", "latest": rows[-1]["latest"] + 120})
        else:
            ready = 90 * number if problem == "sv-pdptw" else int(rng.integers(480))
            window = {"earliest": ready, "latest": ready + 120, "service": 3}
            rows.append({"kind": "pickup", "request": number, "demand": amounts[0], **window})
    places = rng.uniform((52, 0), (52.22, 0.37), (len(rows), 2)).round(5).tolist()
    return [
        {"id": f"place {number}", "latitude": north, "longitude": east, **row}
        for number, (row, (north, east)) in enumerate(zip(rows, places, strict=True))
    ]


def measure(problem: str, stops: int, folder: Path) -> tuple[float, float, bool]:
    """Seconds, the peak gigabytes of all processes together, and whether the plan is feasible."""
    rows, out = rows_for(problem, stops), folder / f"{problem}-{stops}"
    with (folder / "stops.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list({name: None for row in rows for name in row}))
        writer.writeheader()
        writer.writerows(rows)
    command = [SKERRY, "solve", problem, "stops.csv", f"--time-limit={SEARCH_SECONDS}", "--quiet"]
    command += [f"--out={out}", *(f"--option={k}={v}" for k, v in OPTIONS[problem].items())]
    started, peak = time.perf_counter(), 0
    with psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as driver:
        while driver.poll() is None:
            with suppress(psutil.Error):
                family = [driver, *driver.children(recursive=True)]
                peak = max(peak, sum(process.memory_info().rss for process in family))
            time.sleep(0.2)
    seconds = time.perf_counter() - started
    feasible = json.loads((out / "solution.json").read_bytes())["solutions"][0]["feasible"]
    return seconds, peak / 1e9, feasible and not driver.returncode


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=problem_names())
    parser.add_argument("--stops", nargs="+", type=int, default=SIZES)
    arguments = parser.parse_args()
    failures = 0
    with TemporaryDirectory() as name:
        measure(arguments.problems[0], 10, Path(name))  # Warms the cache and the store.
        for problem in arguments.problems:
            for stops in arguments.stops:
                seconds, gigabytes, feasible = measure(problem, stops, Path(name))
                failures += not feasible
                verdict = "" if feasible else "  INFEASIBLE"
                print(
                    f"{problem:15}{stops:7,}{seconds:7.0f} s{gigabytes:6.1f} GB{verdict}",
                    flush=True,
                )
    conclude(Target("solves without a feasible plan", failures, "at most", 0))


if __name__ == "__main__":
    main()
