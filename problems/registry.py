"""The problems by name. Each is imported only when it is asked for."""

from importlib import import_module
from pathlib import Path
from typing import Any

from problems import plugins
from problems.contract import Problem
from problems.errors import InputError, unknown

_MODULES = {
    "continuous-lrp": "problems.continuous_lrp.problem",
    "lrp": "problems.lrp.problem",
    "hdm-lrp": "problems.hdm_lrp.problem",
    "sv-pdptw": "problems.sv_pdptw.problem",
    "pdptw": "problems.pdptw.problem",
    "md-pdptw": "problems.md_pdptw.problem",
    "mcvrp": "problems.mcvrp.problem",
    "vrp": "problems.vrp.problem",
}
_REQUIRED_MEMBERS = ("name", "summary", "objectives", "algorithms")


def problem_names() -> list[str]:
    """The names of the built-in problems, followed by those of installed plug-ins."""
    return list(_MODULES | plugins.installed(plugins.PROBLEMS))


def get_problem(name: str, home: Path = Path()) -> Problem[Any]:
    """Load a problem by its name, or as MODULE:NAME or FILE.py:NAME relative to `home`."""
    if name in _MODULES:
        problem: Problem[Any] = import_module(_MODULES[name]).PROBLEM
        return problem
    installed = plugins.installed(plugins.PROBLEMS)
    try:
        if not (name in installed or plugins.is_address(name)):
            raise InputError(unknown("problem", name, problem_names()))
        address = plugins.absolute_address(name, home)
        problem = plugins.load(installed.get(name, address), Problem, _REQUIRED_MEMBERS)()  # type: ignore[type-abstract]
        for algorithm, kind in problem.algorithms.items():
            problem.vet(f"{name}, algorithm {algorithm}", kind)
    except InputError as error:
        raise error.within("", "problem") from None
    problem.found_at = address
    return problem
