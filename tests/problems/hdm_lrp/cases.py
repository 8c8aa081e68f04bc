"""Instances for the contract suite: by name, the text of a file and its options."""

import json

import numpy as np

from problems import get_problem
from tests.problems.lrp.cases import TINY, schneider

_PROBLEM = get_problem("hdm-lrp")
GENERATED = _PROBLEM.generate(3, _PROBLEM.generator_class(customers=12, depots=5))


def one_way(seed):
    """Matrices that are neither symmetric nor metric, and routes with limits of their own."""
    rng = np.random.default_rng(seed)
    names = ("distances", "travel_times", "distance_cost")
    content = json.loads(GENERATED) | {
        name: rng.uniform(1, 20, (17, 17)).tolist() for name in names
    }
    del content["speed"]
    for customer in content["customers"]:
        customer["demand"] /= 10
    return json.dumps(content | {"max_duration": [40, 70, 55]})


CASES = {
    "generated": (GENERATED, {}),
    **TINY,
    "one-way legs": (one_way(0), {"unserved": "demand"}),
    "few vehicles": (GENERATED, {"objective": "cost-per-customer", "vehicles": 1, "speed": 0.3}),
    "nobody can be served": (schneider(), {"objective": "cost-per-customer", "max_duration": 1}),
}
