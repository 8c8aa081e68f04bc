"""The format in which solutions of the public sets are published."""

import re
from collections.abc import Sequence
from pathlib import Path

from problems.errors import InputError
from problems.parsing.line_reader import LineReader
from problems.routing.pickup_delivery.depots import FleetDepot
from problems.routing.pickup_delivery.file import DEPOT, PickupDeliveryFile
from problems.solution import Depot, Route, Solution, Stop

_LAYOUT = 'A solution has a header, then a line per route, such as "Route 1 : 5 3 7 8".'
_START = re.compile(r"route\s*#?\s*[0-9]", re.IGNORECASE)
_ROUTE = re.compile(r"route\s*#?\s*[0-9]+\s*:([0-9\s]*)", re.IGNORECASE)


def read_routes(path: Path, text: str, depot: str = "0") -> Solution:
    """Read lines of `Route k : ids`. They name no depot, so all start from `depot`."""
    lines = LineReader(path, text, _LAYOUT)
    while lines.peek() and not _START.match(lines.peek()):
        lines.take("the header")
    routes = []
    while lines.peek():
        line = lines.take("a route")
        if not (match := _ROUTE.fullmatch(line)):
            raise lines.unexpected("a route", line)
        stops = [Stop(id=word.lstrip("0") or "0") for word in match[1].split()]
        routes.append(Route(depot=depot, stops=stops))
    if not routes:
        raise InputError(f"{path}: there is no route in this file. {_LAYOUT}")
    return Solution(depots=[Depot(id=depot)], routes=routes)


def write_routes(name: str, file: PickupDeliveryFile, solution: Solution) -> str | None:
    """Format a solution, or return None if the format cannot hold it.

    The format needs numeric ids, and allows only the file's own depot.
    """
    file_depot = (file.ids[DEPOT], tuple(file.points[DEPOT]))
    if file.atlas.is_table or any(
        (depot.id, depot.point) != file_depot for depot in solution.depots
    ):
        return None
    routes = (
        f"Route {number} : {' '.join(stop.id for stop in route.stops)}\n"
        for number, route in enumerate(solution.routes, start=1)
    )
    return (
        f"Instance name : {' '.join(name.split())}\nAuthors : Skerry\nSolution\n{''.join(routes)}"
    )


def read_fleet_routes(path: Path, text: str, depots: Sequence[FleetDepot]) -> Solution:
    """Read routes for an instance with one depot.

    The format cannot say which of several is used.
    """
    solution = read_routes(path, text, depots[0].id)
    if len(depots) > 1:
        raise InputError(
            f"{path}: this format does not say at which of the {len(depots)} depots a "
            "route starts. Leave out the option depots, or give the solution as JSON."
        )
    return solution
