"""The solution files of He, Hao and Wu (2025)."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from problems.lrp.instance import LrpInstance
from problems.parsing.line_reader import LineReader, show
from problems.solution import Depot, Route, Solution, Stop

_LAYOUT = (
    'A solution is JSON, or else "The objective is:" and the cost, and then for each open depot '
    '"Location: DEPOT(load: LOAD)" and its lines "Route NUMBER(load: LOAD) CUSTOMER ...".'
)
_TIMES = ("The running time is:", "The time meeting best is:")
_REPEATED_COST = "The actual cost is"
_LOCATION = re.compile(r"Location:\s*([0-9]{1,9})\s*\([^()]*\)")
_ROUTE = re.compile(r"Route\s*[0-9]+\s*\([^()]*\)([0-9\s]*)")


def read_solution(instance: LrpInstance, path: Path, text: str) -> Solution:
    lines = LineReader(path, text, _LAYOUT)
    if (line := lines.take("the cost")) != "The objective is:":
        raise lines.unexpected('"The objective is:"', line)
    cost = lines.amount("the cost")
    while lines.peek() in _TIMES:
        lines.take("a time")
        lines.amount("a time")

    depots: list[Depot] = []
    routes: list[Route] = []
    while lines.peek() and not lines.peek().startswith(_REPEATED_COST):
        line = lines.take("a depot or a route")
        if match := _LOCATION.fullmatch(line):
            depots.append(Depot(id=_id_at(instance.depot_ids, int(match[1]))))
        elif depots and (match := _ROUTE.fullmatch(line)):
            positions = lines.parse(match[1], "a route's customers", widths=None)
            stops = [Stop(id=_id_at(instance.ids, int(position))) for position in positions]
            routes.append(Route(depot=depots[-1].id, stops=stops))
        else:
            raise lines.unexpected("a depot or a route" if depots else "a depot", line)
    if lines.peek():
        again = lines.amount("the cost", lines.take("the cost").removeprefix(_REPEATED_COST))
        if again != cost:
            raise lines.error(
                f"the cost is {show(again)} here, but {show(cost)} at the top. Correct one."
            )
    lines.expect_end("the actual cost")
    return Solution(objectives={"cost": cost}, depots=depots, routes=routes)


def write_solution(instance: LrpInstance, solution: Solution) -> str | None:
    if instance.atlas.is_table:
        return None
    customers = {name: position for position, name in enumerate(instance.ids)}
    lines = ["The objective is:", show(solution.objectives["cost"])]
    tours_from = defaultdict(list)
    for route in solution.routes:
        tours_from[route.depot].append([customers[stop.id] for stop in route.stops])
    for depot in solution.depots:
        tours = tours_from[depot.id]
        loads = [math.fsum(instance.demands[tour]) for tour in tours]
        position = instance.depot_ids.index(depot.id)
        lines.append(f"Location: {position}(load: {show(math.fsum(loads))})")
        for number, (tour, load) in enumerate(zip(tours, loads, strict=True)):
            lines.append(f"Route {number}(load: {show(load)}) {' '.join(map(str, tour))}")
    return "\n".join(lines) + "\n"


def _id_at(ids: Sequence[str], position: int) -> str:
    """The file counts from 0. A position past the end is left for the checker to name."""
    return ids[position] if position < len(ids) else f"position {position}"
