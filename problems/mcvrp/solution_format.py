"""CVRPLIB's format for solutions, and TSPLIB's for tours."""

from pathlib import Path

from problems.mcvrp.instance import McvrpInstance
from problems.parsing.line_reader import LineReader, show
from problems.routing.tsplib.solutions import LAYOUT, read_routes, routes_text
from problems.solution import Solution


def read_solution(instance: McvrpInstance, path: Path, text: str) -> Solution:
    """Customer k is node k + 1. The format names no products, so a stop collects all there are."""
    lines = LineReader(path, text, LAYOUT)
    if "TOUR_SECTION" in text:
        return _read_tour(instance, lines)
    depot, (listed, cost) = instance.ids[0], read_routes(lines)
    routes = [
        {"depot": depot, "stops": [{"id": str(k + 1)} for k in each.visits]} for each in listed
    ]
    objectives = {} if cost is None else {"distance": cost}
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
    routes = ([int(name) - 1 for name in tour] for tour in tours)
    return routes_text(routes, solution.objectives["distance"])
