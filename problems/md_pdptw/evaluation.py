"""The three objectives of a row (equation 1), and how far it breaks the distance limit (2)."""

from problems.jit.decorators import kernel, step
from problems.md_pdptw.genes import sections
from problems.md_pdptw.kernel_tables import Tables
from problems.population import Array, Rows


@kernel
def evaluate(tables: Tables, rows: Rows, row: int, shares: Array) -> None:
    """For a row that keeps to the fleets, to precedence and to the capacity."""
    tour, ends, _ = sections(rows.genes[row])
    first = vehicles = 0
    for place in range(len(tour)):
        length = delay = 0.0
        if ends[place]:
            length, delay = _drive(tables, ends[place] - 1, tour[first : place + 1])
            first, vehicles = place + 1, vehicles + 1
        shares[tour[place], 0], shares[tour[place], 1] = length, delay
    # Summed by node, not by route: otherwise the same routes in another order would be rounded
    # otherwise, and could stand on a front twice.
    distance = tardiness = excess = 0.0
    for node in range(1, len(shares)):
        distance += shares[node, 0]
        tardiness += shares[node, 1]
        excess += max(0.0, shares[node, 0] - tables.max_distance)
    objectives = rows.objectives[row]
    objectives[0], objectives[1], objectives[2] = distance, tardiness, vehicles
    rows.violation[row] = excess


@step
def _drive(tables: Tables, depot: int, route: Array) -> tuple[float, float]:
    """A route's distance and tardiness."""
    time, distance, tardiness = tables.opening, 0.0, 0.0
    for place in range(len(route)):
        node = route[place]
        if place:
            leg, ride = tables.travel[route[place - 1], node], tables.rides[route[place - 1], node]
        else:
            leg, ride = tables.outward[depot, node], tables.first_rides[depot, node]
        start = max(time + ride, tables.earliest[node])
        time = start + tables.service[node]
        distance += leg
        tardiness += max(0.0, (time if tables.late_by_departure else start) - tables.latest[node])
    return distance + tables.homeward[depot, route[-1]], tardiness
