"""The seeded searches by which the papers' algorithms are held to their results."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from islands import Archipelago, Search, evolve
from problems import TuningChoice, get_problem
from tests.release.outcomes import plans
from tests.release.runs import WITH_PAPER

Case = dict[str, Any]

_GENERATIONS = {"sv-pdptw": 12, "mcvrp": 600}
_FURTHER = {
    "lrp": [
        {"parameters": {"facility_crossover": 0.4, "route_crossover": 0.4}},
        {"parameters": {"three_opt_interval": 5, "routes_given": 3}},
    ],
    "hdm-lrp": [
        {"options": {"objective": "cost-per-customer"}},
        {"options": {"unserved": "demand"}},
    ],
    "sv-pdptw": [{"parameters": {"mutation_rate": 0.3}}],
    "md-pdptw": [
        {"options": {"tardiness": "arrival"}},
        {"options": {"depots": "md-pdptw-depots.csv"}},
    ],
    "mcvrp": [
        {"parameters": {"swap": 0.5, "inversion": 0.5, "savings_share": 0}},
        {"options": {"compartment_unit": 10}},
    ],
}
"""Operators that the defaults leave out or seldom use, and options that change the search."""
_MIGRATIONS = [
    {"topology": "torus", "islands": 4, "emigrants": "tournament", "replacement": "random"},
    {"topology": "random", "emigrants": "random", "replacement": "only-if-better"},
    {"topology": "star", "migration_lag": 0},
]


def paper_cases() -> Iterator[tuple[str, Case]]:
    for problem in WITH_PAPER:
        generations = _GENERATIONS.get(problem, 30)
        shared = {"algorithm": "paper", "seed": 11, "generations": generations}
        for variant in [{}, *_choices(problem), *_FURTHER.get(problem, ())]:
            options, parameters = variant.get("options", {}), variant.get("parameters", {})
            for islands in (1, 3):
                yield _case(problem, options, parameters, {"islands": islands}, shared)
        for migration in _MIGRATIONS if problem in ("continuous-lrp", "md-pdptw") else ():
            yield _case(problem, {}, {}, {"islands": 3} | migration, shared)


def _choices(problem: str) -> Iterator[Case]:
    """Each operator or coding other than the default."""
    model = get_problem(problem).algorithm("paper").parameter_class
    for name, note in model.tuning_ranges().items():
        for value in model.choices(name) if isinstance(note, TuningChoice) else ():
            # The default `fitness` of hdm-lrp follows the objective, and here is "trade-off".
            if value not in (model.model_fields[name].default, "trade-off"):
                yield {"parameters": {name: value}}


def _case(problem: str, options: Case, parameters: Case, islands: Case, shared: Case) -> Any:
    words = (f"{name}={value}" for name, value in (options | parameters | islands).items())
    search = shared | islands | {"parameters": parameters}
    return " ".join([problem, *words]), {"problem": problem, "options": options, "search": search}


def search_result(case: Case, inputs: Path) -> dict[str, Any]:
    problem = get_problem(case["problem"])
    options = {k: inputs / v if k == "depots" else v for k, v in case["options"].items()}
    instance = problem.read(inputs / f"{problem.name}.txt", problem.option_class.parse(options))
    archipelago = Archipelago.build(problem, instance, Search.parse(case["search"]))
    outcome = evolve(archipelago)
    return {
        "generations": outcome.generations,
        "offspring": outcome.final.offspring,
        "migrants_admitted": sum(migration.admitted for migration in outcome.migrations),
        # The best plan alone could hide a change in the rest of the population.
        "last_means": [sample.mean for sample in outcome.samples[-archipelago.search.islands :]],
        "plans": plans(archipelago.checked_solutions(outcome.final.elite)),
    }
