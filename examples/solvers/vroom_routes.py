"""VROOM at its highest exploration level, on Li & Lim's files or its own JSON. It uses no seed.

Its time limit does not cut short the building of first solutions, so it may overrun. It may also
finish early. It has one thread, unless the variable VROOM_THREADS gives it more. With `inf`
for the seconds, it has no limit.
"""

import json
import math
import os
import sys
from datetime import timedelta
from pathlib import Path

import vroom
from exchange import Model, command_line, serve

_EXPLORATION = 5


def solve(model: Model, seconds: float, seed: int) -> list[list[int]]:
    problem, hours = vroom.Input(), vroom.TimeWindow(*model.windows[0])
    problem.set_durations_matrix("car", model.travel)
    for number in range(model.vehicles):
        problem.add_vehicle(
            vroom.Vehicle(number, 0, 0, capacity=[model.capacity], time_window=hours)
        )
    for pickup, delivery in model.requests:
        amount = vroom.Amount([model.loads[pickup]])
        problem.add_shipment(_step(model, pickup), _step(model, delivery), amount)

    routes = _search(problem, seconds).to_dict()["routes"]
    return [[step["id"] for step in route["steps"][1:-1]] for route in routes]


def solve_file(instance: Path, answer: Path, seconds: float) -> None:
    """Refuse a file that lacks a matrix, for which VROOM would contact a routing server."""
    request = json.loads(instance.read_text(encoding="utf-8"))
    matrices = request.get("matrices", {"car": {"durations": request.get("matrix")}})
    for vehicle in request["vehicles"]:
        profile = vehicle.get("profile") or "car"
        needs_distances = "max_distance" in vehicle or vehicle.get("costs", {}).get("per_km")
        for kind in ("durations", "distances") if needs_distances else ("durations",):
            if not matrices.get(profile, {}).get(kind):
                sys.exit(f"{instance}: this script needs matrices.{profile}.{kind}. Add it.")
    _search(vroom.Input.from_json(instance), seconds).to_json(answer)


def _search(problem: vroom.Input, seconds: float):
    threads = int(os.environ.get("VROOM_THREADS", 1))
    timeout = timedelta(seconds=seconds) if seconds < math.inf else None
    return problem.solve(_EXPLORATION, nb_threads=threads, timeout=timeout)


def _step(model: Model, place: int) -> vroom.ShipmentStep:
    window = vroom.TimeWindow(*model.windows[place])
    return vroom.ShipmentStep(
        place, place, default_service=model.service[place], time_windows=[window]
    )


if __name__ == "__main__":
    arguments = (parser := command_line()).parse_args()
    if arguments.instance.read_bytes().lstrip().startswith(b"{"):
        solve_file(arguments.instance, arguments.solution, arguments.seconds)
    else:
        serve(solve, parser)
