"""The runs whose folders are kept from each release, and the instances that they use.

Add runs for a new release, but change none: the tests of earlier releases read their settings here.
"""

import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import experiments

HERE = {"workers": 0, "progress": False}
UNTRACKED = HERE | {"tracking": False}

_SIZES = {
    "continuous-lrp": {"customers": 25},
    "lrp": {"customers": 30, "depots": 5, "capacity": 80},
    "hdm-lrp": {"customers": 14, "depots": 4},
    "sv-pdptw": {"requests": 12, "window": 900},
    "pdptw": {"requests": 10, "vehicles": 6},
    "md-pdptw": {"requests": 8, "vehicles": 4},
    "mcvrp": {"customers": 20},
}
PROBLEMS = tuple(_SIZES)
WITH_PAPER = tuple(name for name in PROBLEMS if name != "pdptw")


def write_inputs(folder: Path) -> None:
    """A generated file and an example table for each problem."""
    for problem, settings in _SIZES.items():
        experiments.generate(problem, seed=1, settings=settings, out=folder / f"{problem}.txt")
    examples = experiments.copy_examples(folder / "examples")
    shutil.copytree(examples / "tables", folder / "tables")
    shutil.copy(examples / "md-pdptw-depots.csv", folder)
    shutil.rmtree(examples)


class Run(NamedTuple):
    """Paths start from the folder that holds `inputs` and `results`."""

    command: Callable[..., Any]
    problem: str
    instances: Any
    settings: dict[str, Any]

    @property
    def algorithm(self) -> str | None:
        return self.settings.get("algorithm")

    def make(self, out: Path, **where: Any) -> Any:
        return self.command(self.problem, self.instances, out=out, **self.settings, **where)


def _solve(problem: str, instance: Any, algorithm: str, **settings: Any) -> Run:
    islands = {"islands": 2, "generations": 20, "migration_interval": 4, "seed": 7}
    settings = {"algorithm": algorithm} | ({} if algorithm == "exact" else islands) | settings
    return Run(experiments.solve, problem, instance, settings)


def _generated(problem: str, **settings: Any) -> dict[str, Any]:
    return {"generate": _SIZES[problem] | settings, "seed": 2}


def _file(problem: str) -> str:
    return f"inputs/{problem}.txt"


_LIGHT = {"population": 4, "effort": 0.05}
"""So little search that `memetic` still has gains to make, and to lose, when it is resumed."""
_STOPS = {"id": ["works", "a", "b"], "kind": ["depot", None, None], "demand": [None, 1.5, 2.0]}
_ROADS = {"vehicle_capacity": 5, "distances": [[0, 4, 5], [4, 0, 2], [5, 2, 0]]}
_STUDY = {
    "algorithm": "paper",
    "parameters": {"population": 10},
    "generations": 8,
    "trials": 6,
    "repeats": 2,
    "finalists": 1,
    "final_repeats": 3,
}

SOLVES = {
    **{
        f"memetic-{name}": _solve(name, f"inputs/tables/{name}.yaml", "memetic", parameters=_LIGHT)
        for name in PROBLEMS
    },
    **{f"paper-{name}": _solve(name, _file(name), "paper") for name in WITH_PAPER},
    "exact-sv-pdptw": _solve("sv-pdptw", _generated("sv-pdptw", requests=5), "exact"),
    "exact-mcvrp": _solve(
        "mcvrp", _generated("mcvrp", customers=4), "exact", parameters={"warm_starts": 1}
    ),
    "from-a-plan": _solve(
        "continuous-lrp",
        {"path": _file("continuous-lrp"), "best_known": 500},
        "paper",
        start="results/paper-continuous-lrp/routes.csv",
    ),
    "in-memory": _solve("mcvrp", _STOPS, "paper", options=_ROADS),
    "infeasible": _solve(
        "sv-pdptw",
        _generated("sv-pdptw", window=60),
        "paper",
        parameters={"crossover": "ox", "population": 4},
    ),
}
"""Those of `hdm-lrp` and `md-pdptw` are fronts."""

FINISHED = SOLVES | {
    "study": Run(
        experiments.tune,
        "continuous-lrp",
        _file("continuous-lrp"),
        _STUDY
        | {"islands": 2, "vary": ["route_mutation", "migrants"], "try_defaults": False}
        | {"test_instances": [_generated("continuous-lrp")]},
    ),
    "grid": Run(
        experiments.grid,
        "sv-pdptw",
        _generated("sv-pdptw", requests=6) | {"count": 2, "group": "small"},
        {"algorithms": ["paper", "memetic", "exact"], "generations": 5, "seeds": 3},
    ),
    "grid-of-fronts": Run(
        experiments.grid,
        "md-pdptw",
        _file("md-pdptw"),
        {"algorithm": "paper", "vary": {"generations": [4, 8]}, "seeds": 2},
    ),
}

INTERRUPTED = {
    **{
        f"interrupted-memetic-{name}": _solve(
            name, _generated(name), "memetic", parameters=_LIGHT, generations=40
        )
        for name in PROBLEMS
    },
    **{
        f"interrupted-paper-{name}": _solve(name, _file(name), "paper", generations=40)
        for name in WITH_PAPER
    },
    "interrupted-study": Run(
        experiments.tune,
        "mcvrp",
        _file("mcvrp"),
        _STUDY | {"vary": ["swap"], "racing": False, "batch": 2},
    ),
    "interrupted-grid": Run(
        experiments.grid,
        "lrp",
        _file("lrp"),
        {"algorithms": ["paper", "memetic"], "generations": 5, "seeds": 6}
        | {"parameters": {"population": 10}},
    ),
}

MISSED_BY_MLFLOW = "in-memory"

EXTENSIONS = {
    "paper-lrp": {"generations": 30},
    "paper-md-pdptw": {"generations": 30},
    "study": {"trials": 8},
    "grid-of-fronts": {"seeds": 3},
}
"""The larger budgets with which finished runs are resumed."""


def repeat(home: Path, name: str) -> Path:
    """Have the installed Skerry run a stored folder again, once. Return the new folder."""
    if not (out := home / "repeated" / name).exists():
        experiments.run(home / "results" / name, out=out, **UNTRACKED)
    return out


def write_every_kind_of_file(home: Path, scratch: Path) -> list[Path]:
    """Return folders that the installed Skerry has written."""
    timed = {"time_limit": 0.05, "islands": 1, "out": scratch / "timed"}
    return [
        *(repeat(home, name) for name in FINISHED if (home / "results" / name).exists()),
        experiments.solve("lrp", home / _file("lrp"), **timed, **UNTRACKED).folder,
        experiments.pick(home / "results" / "paper-md-pdptw", out=scratch / "picked").folder,
    ]
