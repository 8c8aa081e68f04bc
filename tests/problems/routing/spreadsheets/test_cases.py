"""Small files that are easy to misread, each with its right objectives, note or refusal."""

import json
import re
from pathlib import Path

import pytest

from experiments.inputs.reader import read_inputs
from problems import InputError
from tests.problems.routing.memetic.harness import solutions

FOLDER = Path(__file__).parent / "cases"
CASES = json.loads((FOLDER / "cases.json").read_text())


@pytest.mark.parametrize("name", CASES)
def test_a_case_is_read_as_its_author_meant_it(name):
    case = CASES[name]
    problem, file, *flags = case["solve"].split()
    arguments = problem, [file], dict(flag.split("=") for flag in flags[1::2]), FOLDER / name
    if "refuses" in case:
        with pytest.raises(InputError, match=case["refuses"]):
            read_inputs(*arguments)
        return
    inputs = read_inputs(*arguments)
    assert re.search(case.get("notes", "^$"), "\n".join(inputs.notes))
    best = solutions(inputs.problem, inputs.instances[0], 20)[0]
    assert best.feasible
    for objective, value in case.get("gives", {}).items():
        assert best.objectives[objective] == pytest.approx(value, abs=0.01)
