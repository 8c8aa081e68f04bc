"""The survey of Rybičková et al. at their full 30,000 generations, and TPE with as many runs.

Neither study is told the paper's probabilities. What each chooses is judged on fresh seeds.
"""

import argparse
import csv
import tempfile
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

import numpy as np
import pyarrow.parquet as pq
from scipy import stats

import experiments
from benchmarks.support import Target, conclude, tuzun_111112
from islands import Placement

PUBLISHED = {
    "route_crossover": 0.99,
    "route_mutation": 0.35,
    "depot_crossover": 0.07,
    "depot_mutation": 0.15,
}
STUDIES: dict[str, dict[str, Any]] = {
    "survey": {"sampler": "random", "repeats": 1},
    "TPE with racing": {"sampler": "tpe", "repeats": 8},
}
PROBLEM = "continuous-lrp"
_JUDGING_SEED = 1_000_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000, help="in each search")
    parser.add_argument("--generations", type=int, default=30_000)
    parser.add_argument("--rounds", type=int, default=1, help="pairs of studies")
    parser.add_argument("--judging-seeds", type=int, default=100)
    parser.add_argument("--keep", type=Path, help="a new folder in which to keep the results")
    arguments = parser.parse_args()
    common = {"generations": arguments.generations, "tracking": False}
    search = {"algorithm": "paper", "try_defaults": False, "max_runs": arguments.runs}
    search |= {"final_repeats": 10}

    with tempfile.TemporaryDirectory() as scratch, Placement().open(at_most=1024):
        root = arguments.keep or Path(scratch)
        chosen = {"the paper's values": PUBLISHED}
        for seed in range(arguments.rounds):
            for name, study in STUDIES.items():
                settings: dict[str, Any] = (
                    common | search | study | {"seed": seed, "out": root / f"{name} {seed}"}
                )
                result = experiments.tune(PROBLEM, tuzun_111112(), **settings)
                print(f"\n{name}, seed {seed}\n{result}", flush=True)
                chosen[f"{name} {seed}"] = {name: result.parameters[name] for name in PUBLISHED}
            chosen[f"survey's peaks {seed}"] = _peaks(root / f"survey {seed}")
        seconds = _searched(root / "survey 0")["seconds"].to_numpy()
        judged = experiments.grid(
            PROBLEM,
            tuzun_111112(),
            algorithms=[
                {"name": n, "algorithm": "paper", "parameters": p} for n, p in chosen.items()
            ],
            seed=_JUDGING_SEED,
            seeds=arguments.judging_seeds,
            out=root / "judged",
            **common,
        )
        rows = pq.read_table(judged.folder / "runs").sort_by("seed").to_pylist()

    costs = {name: [row["cost"] for row in rows if row["setting"] == name] for name in chosen}
    print(f"\nOn {arguments.judging_seeds} fresh seeds:{'':8} mean  error  probabilities")
    for name, own in costs.items():
        values = ", ".join(f"{value:.2f}" for value in chosen[name].values())
        print(f"{name:24} {fmean(own):8.1f} {stdev(own) / len(own) ** 0.5:6.1f}  {values}")
    surveys, raced = ([costs[f"{n} {seed}"] for seed in range(arguments.rounds)] for n in STUDIES)
    leads = [100 * (1 - fmean(b) / fmean(a)) for a, b in zip(surveys, raced, strict=True)]
    for lead, pair in zip(leads, zip(surveys, raced, strict=True), strict=True):
        print(f"TPE's lead over the survey: {lead:+.2f}%, p = {stats.wilcoxon(*pair).pvalue:.2g}")
    print(
        f"A run of the survey takes {seconds.mean():.2f} s, "
        f"so a million take {seconds.mean() * 1e6 / 3600:,.0f} core-hours."
    )
    conclude(Target("TPE's mean lead over the survey, %", fmean(leads), "at least", 0))


def _searched(folder: Path) -> Any:
    return pq.read_table(folder / "runs", filters=[("stage", "==", "search")])


def _peaks(folder: Path) -> dict[str, float]:
    """The paper's own method: for each probability, where the runs near the best are densest."""
    bins = list(csv.DictReader((folder / "tables" / "near-best.csv").read_text().splitlines()))
    runs = _searched(folder).sort_by("cost").to_pydict()
    near = sum(cost <= 1.03 * runs["cost"][0] for cost in runs["cost"])
    print(f"\n{near} of {len(runs['cost'])} runs lie within 3% of the best, {runs['cost'][0]:.1f}.")
    print(f"{'':16} paper  peak  their quartiles   their share of each bin, %")
    peaks = {}
    for name, published in PUBLISHED.items():
        own = [row for row in bins if row["parameter"] == name]
        shares = [float(row["share_percent"] or 0) for row in own]
        top = own[shares.index(max(shares))]
        peaks[name] = (float(top["from"]) + float(top["to"])) / 2
        quartiles = " ".join(f"{q:.2f}" for q in np.quantile(runs[name][:near], [0.25, 0.5, 0.75]))
        listed = " ".join(f"{share:.0f}" for share in shares)
        print(f"{name:16} {published:5.2f} {peaks[name]:5.2f}  {quartiles}    {listed}")
    return peaks


if __name__ == "__main__":
    main()
