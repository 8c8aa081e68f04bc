"""The problems by name. Each is imported only when it is asked for."""

from importlib import import_module
from typing import Any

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
}


def problem_names() -> list[str]:
    return list(_MODULES)


def get_problem(name: str) -> Problem[Any]:
    if name not in _MODULES:
        raise InputError(unknown("problem", name, _MODULES), key=("problem",))
    problem: Problem[Any] = import_module(_MODULES[name]).PROBLEM
    return problem
