"""Seeded random kills of workers, nodes and drivers, on a head and two nodes. Needs root.

Each job also runs undisturbed in one process, without Ray. The seed decides what is killed and
after how long; where the work then stands is up to the machine.
"""

import argparse
import random
import re
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import count, cycle
from pathlib import Path

from benchmarks.faults.cluster import Cluster, Program, is_possible, running_cluster, wait_until
from benchmarks.faults.outcomes import outcome_of
from benchmarks.support import ROOT, Target, conclude

JOBS = [
    "solve continuous-lrp continuous-lrp.dat --algorithm paper --islands 6 --generations 100000",
    "tune continuous-lrp continuous-lrp.dat --algorithm paper --trials 250 --generations 1200",
    "solve pdptw pdptw.txt --topology random --generations 5000",
    "tune lrp lrp.dat --sampler qmc --trials 120 --repeats 4 --generations 30",
    "solve hdm-lrp hdm-lrp.json --set 3:algorithm=paper --migration-lag 2 --generations 4000",
    "tune md-pdptw md-pdptw.txt --algorithm paper --vary migrants --generations 100",
]
VICTIMS = {"worker": 4, "node": 2, "driver": 3, "driver, by SIGTERM": 1}
"""What can be killed, each with its weight in the random choice."""
_KILLS_PER_JOB = 9
"""The most kills in one job, so that the other jobs are tested too."""
_PROGRESS_LINE = re.compile(r"^(generation|run) ", re.MULTILINE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if not is_possible():
        sys.exit("This needs Linux, root and iproute2, to make network namespaces.")
    rng, kills = random.Random(arguments.seed), Counter[str]()
    with tempfile.TemporaryDirectory() as work, running_cluster(Path(work)) as cluster:
        nodes, done = [cluster.start_node(), cluster.start_node()], []
        for number, job in zip(count(), cycle(JOBS)):
            if (left := arguments.kills - kills.total()) <= 0:
                break
            own = _run_with_kills(
                cluster,
                nodes,
                _command_line(job),
                f"killed-{number}",
                rng,
                min(left, _KILLS_PER_JOB),
            )
            print(f"{job}\n  {dict(own)}", flush=True)
            kills += own
            done.append(job)

        def undisturbed(job: str) -> Path:
            out = cluster.work / f"reference-{JOBS.index(job)}"
            flags = ["--out", out, "--workers", 0, "--no-tracking"]
            _finish(cluster.on_head("skerry", *_command_line(job), *flags))
            return out

        with ThreadPoolExecutor(2) as pool:
            references = dict(zip(JOBS, pool.map(undisturbed, JOBS[: len(done)]), strict=False))
        lost = doubled = different = runs = 0
        for number, job in enumerate(done):
            found, expected = (
                outcome_of(cluster.work / f"killed-{number}"),
                outcome_of(references[job]),
            )
            rows = Counter(found.get("runs", ()))
            runs += rows.total()
            lost += len(set(expected.get("runs", ())) - set(rows))
            doubled += rows.total() - len(rows)
            if differing := [
                name for name in expected | found if found.get(name) != expected.get(name)
            ]:
                print(f"Job {number} differs in {differing}")
                different += 1
    print(f"\n{len(done)} jobs, {runs:,} runs in studies; kills: {dict(kills)}")
    conclude(
        Target("kills", kills.total(), "at least", arguments.kills),
        Target("runs lost", lost, "at most", 0),
        Target("runs doubled", doubled, "at most", 0),
        Target("results that differ", different, "at most", 0),
    )


def _command_line(job: str) -> list[str]:
    command, problem, instance, *flags = job.split()
    return [command, problem, str(ROOT / "examples" / instance), *flags]


def _run_with_kills(
    cluster: Cluster, nodes: list[Program], job: list[str], out: str, rng: random.Random, most: int
) -> Counter[str]:
    """Kill at random until the job ends. Only a kill that comes while it searches is counted."""
    driver, kills = cluster.skerry(*job, "--out", out, "--no-tracking"), Counter[str]()

    def busy_nodes() -> list[Program]:
        return [node for node in nodes if node.workers()]

    while kills.total() < most:
        wait_until(lambda: _PROGRESS_LINE.search(driver.output) or not driver.running, "progress")  # noqa: B023
        [victim] = rng.choices(list(VICTIMS), list(VICTIMS.values()))
        place, pause = rng.random(), rng.uniform(0.5, 6)
        time.sleep(pause)
        if not (busy := busy_nodes()) and not driver.running:
            break
        if not busy:  # Workers are starting, or have been shut down.
            continue
        node = busy[int(place * len(busy))]
        if victim == "worker":
            for process in node.workers():
                process.kill()
        elif victim == "node":
            node.kill()
            nodes[nodes.index(node)] = cluster.start_node()
        else:
            driver.kill() if victim == "driver" else driver.process.terminate()
            if driver.process.wait() == 0:
                break
            if not (cluster.work / out).exists():  # It had stored nothing yet.
                driver = cluster.skerry(*job, "--out", out, "--no-tracking")
            else:
                driver = cluster.skerry("resume", out)
        kills[victim] += 1
    _finish(driver)
    return kills


def _finish(driver: Program) -> None:
    if driver.process.wait():
        sys.exit(f"A job failed:\n{driver.output}")


if __name__ == "__main__":
    main()
