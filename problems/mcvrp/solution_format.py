"""CVRPLIB's format for solutions, and TSPLIB's for tours."""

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
    if "TOUR_SECTION" in text:
        return _read_tour(instance, lines)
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


def _read_tour(instance: McvrpInstance, lines: LineReader) -> Solution:
    """TSPLIB's format: TOUR_SECTION, and then the nodes of one cycle."""
    while "TOUR_SECTION" not in lines.take("TOUR_SECTION"):
        pass
    names: list[str] = []
    while lines.peek() not in ("", "EOF"):
        names += (show(node) for node in lines.numbers("the tour's nodes", None) if node != -1)
    depot = instance.ids[0]
    start = names.index(depot) if depot in names else len(names)
    stops = [{"id": name} for name in (*names[start + 1 :], *names[:start])]
    return Solution.model_validate(
        {"depots": [{"id": depot}], "routes": [{"depot": depot, "stops": stops}]}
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
