"""CVRPLIB's format for solutions."""

import re
from pathlib import Path

from problems.mcvrp.instance import McvrpInstance
from problems.parsing.line_reader import LineReader, show
from problems.solution import Solution

_LAYOUT = "A CVRPLIB solution has lines such as Route #1: 8 5 3, and then Cost 247."
_LINE = re.compile(r"(?:(route)\s*#?\s*[0-9]+\s*:|(cost|time)\b\s*:?)(.*)", re.IGNORECASE)


def read_solution(instance: McvrpInstance, path: Path, text: str) -> Solution:
    """Customer k is node k + 1. The format names no products, so a stop collects all there are."""
    lines = LineReader(path, text, _LAYOUT)
    depot, routes = instance.ids[0], []
    objectives: dict[str, float] = {}
    while lines.peek():
        line = lines.take("a route")
        if not (match := _LINE.fullmatch(line)):
            raise lines.unexpected("a route or the cost", line)
        if match[1]:
            customers = lines.parse(match[3], "customers' numbers", widths=None)
            if not all(number.is_integer() for number in customers):
                raise lines.unexpected("whole numbers", match[3].strip())
            routes.append({"depot": depot, "stops": [{"id": show(k + 1)} for k in customers]})
        elif match[2].lower() == "cost":
            if objectives:
                raise lines.error("the cost is stated a second time. Keep one solution in a file.")
            objectives["distance"] = lines.amount("the cost", match[3])
    return Solution.model_validate(
        {"objectives": objectives, "depots": [{"id": depot}], "routes": routes}
    )


def write_solution(instance: McvrpInstance, solution: Solution) -> str | None:
    """None for a solution that visits a customer twice, as it would have to name the products."""
    tours = [[stop.id for stop in route.stops] for route in solution.routes]
    visits = [name for tour in tours for name in tour]
    if instance.atlas.is_table or len(set(visits)) < len(visits):
        return None
    routes = (
        f"Route #{number}: {' '.join(str(int(name) - 1) for name in tour)}\n"
        for number, tour in enumerate(tours, start=1)
    )
    return f"{''.join(routes)}Cost {show(solution.objectives['distance'])}\n"
