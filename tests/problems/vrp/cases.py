"""Instances for the contract suite: by name, the text of a file and its options."""

import json

from problems.vrp.problem import PROBLEM


def _table(*rows):
    return "\n".join(("id,kind,x,y,demand", "D,depot,0,0,", *rows, ""))


_CAPACITY = {"vehicle_capacity": 10}
_ROADS = "id,D,a,b\nD,0,5,closed\na,closed,0,5\nb,5,closed,0\n".replace("closed", "inf")
_VROOM = {
    "vehicles": [{"id": 1, "start_index": 0, "capacity": [2], "time_window": [16e8, 16e8 + 900]}],
    "jobs": [{"id": n, "location_index": n % 3, "delivery": [1], "priority": n} for n in range(4)],
    "matrices": {"car": {"durations": [[3, 100, 200], [90, 0, 50], [210, 60, 7]]}},
}

CASES = {
    "generated": (PROBLEM.generate(3, PROBLEM.generator_class(customers=25)), {}),
    "one customer": (_table("a,,3,4,5"), _CAPACITY),
    "equal coordinates": (_table(*(f"{name},,0,0,4" for name in "abcde")), _CAPACITY),
    "zero demand": (_table("a,,3,4,0", "b,,5,1,0"), _CAPACITY),
    "too few vehicles": (_table("a,,3,4,6", "b,,5,1,6"), _CAPACITY | {"vehicles": 1}),
    "nothing fits": (_table("a,,3,4,60"), _CAPACITY | {"unserved": "allow"}),
    "one-way streets": (_table("a,,3,4,1", "b,,5,1,1"), _CAPACITY | {"distances": _ROADS}),
    "priorities": (json.dumps(_VROOM, indent=1).replace(".0", ""), {}),
}
