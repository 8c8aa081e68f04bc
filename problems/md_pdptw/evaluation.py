"""The three objectives of a row (equation 1), and how far it breaks the distance limit (2)."""

from problems.jit.decorators import kernel, step
from problems.md_pdptw.genes import sections
from problems.md_pdptw.kernel_tables import Tables
from problems.population import Array, Rows


@kernel
def evaluate(tables: Tables, rows: Rows, row: int, route_totals: Array) -> None:
    """For a row that keeps to the fleets, to precedence and to the capacity."""
    tour, ends, _ = sections(rows.genes[row])
    first = vehicles = 0
    for position in range(len(tour)):
        length = delay = 0.0
        if ends[position]:
            length, delay = _evaluate_route(tables, ends[position] - 1, tour[first : position + 1])
            first, vehicles = position + 1, vehicles + 1
        route_totals[tour[position], 0], route_totals[tour[position], 1] = length, delay
    # Summed by node, not by route: the same routes in another order would be rounded
    # differently, and could appear on a front twice.
    distance = tardiness = excess = 0.0
    for node in range(1, len(route_totals)):
        distance += route_totals[node, 0]
        tardiness += route_totals[node, 1]
        excess += max(0.0, route_totals[node, 0] - tables.max_distance)
    objectives = rows.objectives[row]
    objectives[0], objectives[1], objectives[2] = distance, tardiness, vehicles
    rows.violation[row] = excess


@step
def _evaluate_route(tables: Tables, depot: int, route: Array) -> tuple[float, float]:
    """A route's distance and tardiness."""
    time, distance, tardiness = tables.opening, 0.0, 0.0
    for position in range(len(route)):
        node = route[position]
        if position:
            leg, travel_time = (
                tables.travel[route[position - 1], node],
                tables.travel_times[route[position - 1], node],
            )
        else:
            leg, travel_time = tables.outward[depot, node], tables.outward_times[depot, node]
        start = max(time + travel_time, tables.earliest[node])
        time = start + tables.service[node]
        distance += leg
        tardiness += max(0.0, (time if tables.late_by_departure else start) - tables.latest[node])
    return distance + tables.inward[depot, route[-1]], tardiness
