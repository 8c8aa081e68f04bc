"""The contract suite for each problem, on the instances in its `cases.py`."""

from importlib import import_module

import pytest

from problems import get_problem, problem_names
from problems.testing import Contract, ExactContract
from tests.support import example

pytestmark = pytest.mark.kernels

TINY = ("equal coordinates", "one customer", "zero demand")

for _name in problem_names():
    _folder = _name.replace("-", "_")
    _own = {
        "problem": _name,
        "cases": import_module(f"tests.problems.{_folder}.cases").CASES,
        "easy": TINY,
    }
    _base = ExactContract if get_problem(_name).exact else Contract
    globals()[f"Test_{_folder}"] = type(f"Test_{_folder}", (_base,), _own)


@pytest.mark.parametrize("name", problem_names())
def test_the_shipped_example_is_the_generators_default(name):
    problem = get_problem(name)
    assert example(name).read_text() == problem.generate(0, problem.generator_class())
