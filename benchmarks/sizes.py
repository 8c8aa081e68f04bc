"""The time and memory of a whole solve, on tables of 100 stops and more; and refusals."""

import argparse
import csv
import json
import subprocess
import sys
import time
from collections.abc import Iterator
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
LARGEST = {"continuous-lrp": 100_000, "lrp": 100_000, "mcvrp": 100_000, "pdptw": 20_000}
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
    """Random stops in about 25 km by 25 km. One vehicle gets three hours for each request."""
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


def solve_command(problem: str, stops: int, folder: Path) -> list[str]:
    rows = rows_for(problem, stops)
    with (folder / "stops.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list({name: None for row in rows for name in row}))
        writer.writeheader()
        writer.writerows(rows)
    options = (f"--option={name}={value}" for name, value in OPTIONS[problem].items())
    return [SKERRY, "solve", problem, "stops.csv", "--quiet", *options]


def refusal_seconds(folder: Path) -> Iterator[float]:
    """Yield the time that Skerry takes to refuse each of several commands that exceed a limit."""

    def seconds(what: str, command: list[str]) -> float:
        started = time.perf_counter()
        if subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode != 2:
            sys.exit(f"{what}: this was not refused.")
        print(f"{what:40}{(taken := time.perf_counter() - started):5.1f} s", flush=True)
        return taken

    for problem, stops in (("pdptw", 20_002), ("lrp", 100_001), ("lrp", 1_000_000)):
        yield seconds(f"{problem}: {stops:,} stops", solve_command(problem, stops, folder))
    command = solve_command("lrp", 10_001, folder)
    yield seconds("paper: 10,001 stops", [*command, "--algorithm=paper"])
    yield seconds("a matrix: 10,001 stops", [*command, "--option=distances=stops.csv"])
    for problem in ("continuous-lrp", "hdm-lrp", "md-pdptw", "sv-pdptw"):
        command = [*solve_command(problem, 10_000, folder), "--algorithm=paper"]
        size = 2000 if problem == "md-pdptw" else 10_000
        yield seconds(
            f"{problem}: population", [*command, f"--set=population={size}", "--islands=16"]
        )
    yield seconds("islands", [*command, "--islands=1025"])
    aliases = (f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]" for n in range(12))
    grid = f"problem: lrp\ninstance: {{generate: {{}}}}\nvary: {{effort: {list(range(1, 102))}}}\n"
    for what, text in {
        "aliases": "\n".join(["a0: &a0 1", *aliases]),
        "nesting": "a: " + "[" * 100_000,
        "grid": grid + "seeds: 1000000",
    }.items():
        (folder / "run.yaml").write_text(text)
        yield seconds(what, [SKERRY, "run", "run.yaml"])


def measure(
    problem: str, stops: int, folder: Path, seconds: float = SEARCH_SECONDS
) -> tuple[float, float, bool]:
    """Return the seconds, the peak gigabytes of all processes, and if the solution is feasible."""
    out = folder / f"{problem}-{stops}"
    command = [*solve_command(problem, stops, folder), f"--time-limit={seconds}", f"--out={out}"]
    taken, gigabytes = watch(command, folder)
    feasible = json.loads((out / "solution.json").read_bytes())["solutions"][0]["feasible"]
    return taken, gigabytes, feasible


def watch(command: list[str], folder: Path) -> tuple[float, float]:
    """Return the command's seconds, and the peak resident gigabytes of all its processes."""
    started, peak = time.perf_counter(), 0
    with psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as driver:
        while driver.poll() is None:
            with suppress(psutil.Error):
                family = [driver, *driver.children(recursive=True)]
                peak = max(peak, sum(process.memory_info().rss for process in family))
            time.sleep(0.2)
    if driver.returncode not in (0, 1):  # The status 1 says that the solution is infeasible.
        sys.exit(f"This failed: {' '.join(command)}")
    return time.perf_counter() - started, peak / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=problem_names())
    parser.add_argument("--stops", nargs="*", type=int)
    arguments = parser.parse_args()
    failures = 0
    with TemporaryDirectory() as name:
        for problem in arguments.problems:
            for stops in (10, 1200):  # These warm the cache and the store.
                measure(problem, stops, Path(name), seconds=1)
            for stops in arguments.stops or sorted({*SIZES, LARGEST.get(problem, SIZES[-1])}):
                seconds, gigabytes, feasible = measure(problem, stops, Path(name))
                failures += not feasible
                verdict = "" if feasible else "  INFEASIBLE"
                print(
                    f"{problem:15}{stops:7,}{seconds:7.0f} s{gigabytes:6.1f} GB{verdict}",
                    flush=True,
                )
        slowest = max(refusal_seconds(Path(name)))
    conclude(
        Target("solves without a feasible solution", failures, "at most", 0),
        Target("seconds for the slowest refusal", slowest, "at most", 2),
    )


if __name__ == "__main__":
    main()
