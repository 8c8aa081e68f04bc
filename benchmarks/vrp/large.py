"""`vrp` from the command line: its first compilation, and a solve with 10,000 stops."""

import argparse
import json
import os
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import experiments
from benchmarks.footprint import SKERRY, seconds
from benchmarks.sizes import watch
from benchmarks.support import ROOT, Target, conclude

STOPS, SECONDS = 10_000, 60


def compilation(folder: Path, large: Path) -> Iterator[Target]:
    """Each figure is a whole command. The first runs start with an empty cache."""
    flags = ["--generations=1", "--workers=0", "--no-tracking", "--quiet"]
    cache = {"SKERRY_CACHE": os.fspath(folder / "cache")}
    small = sorted((ROOT / "examples" / "fleets").glob("*.yaml"))
    times = [seconds([SKERRY, "solve", "vrp", str(p), *flags], folder, **cache) for p in small]
    first, again = (
        seconds([SKERRY, "solve", "vrp", str(large), *flags], folder, **cache) for _ in range(2)
    )
    yield Target("seconds for the first solve", times[0], "at most", 90)
    yield Target(
        "seconds for a later one with other rules", max(times[1:]), "at most", times[0] / 4
    )
    yield Target(
        "seconds to compile for large instances too", times[0] + first - again, "at most", 90
    )


def many_stops(folder: Path, large: Path) -> Iterator[Target]:
    command = [SKERRY, "solve", "vrp", str(large), "--quiet"]
    watch([*command, "--generations=1", "--out=warm"], folder)  # Warms the cache and the store.
    elapsed, gigabytes = watch([*command, f"--time-limit={SECONDS}", "--out=large"], folder)
    [first], [plan] = (
        json.loads((folder / run / "solution.json").read_bytes())["solutions"]
        for run in ("warm", "large")
    )
    saving = 100 * (1 - plan["objectives"]["cost"] / first["objectives"]["cost"])
    print(f"{STOPS:,} stops: {elapsed:.0f} s in all; {saving:.1f}% cheaper than the first plan.")
    [verdict] = experiments.check("vrp", large, folder / "large" / "solution.sol")
    yield Target("broken rules", len(verdict.violations), "at most", 0)
    yield Target("GB of all processes", gigabytes, "at most", 2)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with TemporaryDirectory() as name:
        large = Path(name) / "large.vrp"
        experiments.generate("vrp", settings={"customers": STOPS}, out=large)
        targets = [*compilation(Path(name), large), *many_stops(Path(name), large)]
    conclude(*targets)


if __name__ == "__main__":
    main()
