"""Prodhon's .dat format for location-routing, which Tuzun's and Barreto's sets also use."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from problems.errors import refuse_all
from problems.parsing.decoding import read_text
from problems.parsing.line_reader import STARTS_WITH_A_NUMBER, LineReader, show
from problems.population import Array
from problems.routing.limits import MAX_MATRIX_STOPS, MAX_STOPS

_LAYOUT = (
    "Prodhon's .dat format holds, a line each: the number of customers, the number of depots, "
    "each depot's x y, each customer's x y, the vehicle capacity, the depots' capacities, "
    "the demands, the depots' costs, the cost of a route, and a flag of 0 or 1."
)


@dataclass(frozen=True, eq=False)
class ProdhonFile:
    depots: Array
    customers: Array
    vehicle_capacity: float
    depot_capacities: Array
    demands: Array
    depot_costs: Array
    route_cost: float
    whole_hundredths: bool
    """Flag 0: an edge costs ceil(100 * distance). Flag 1: it costs its distance."""


def read_prodhon(
    path: Path, demands_must_fit: bool = True, max_stops: int = MAX_STOPS
) -> ProdhonFile:
    lines = LineReader(path, read_text(path), _LAYOUT)
    lines.skip_title(STARTS_WITH_A_NUMBER)
    customers = range(1, lines.count("the number of customers", most=max_stops) + 1)
    depots = range(1, lines.count("the number of depots", most=MAX_MATRIX_STOPS) + 1)
    # One published file has two more columns on its depot lines. They have no meaning.
    depot_points = [lines.numbers(f"x and y of depot {d}", widths=(2, 4))[:2] for d in depots]
    customer_points = [lines.numbers(f"x and y of customer {c}", widths=(2,)) for c in customers]

    capacity = lines.amount("the vehicle capacity")
    if capacity == 0:
        raise lines.error("the vehicle capacity is 0. Make it positive.")
    depot_capacities = [lines.amount(f"the capacity of depot {d}") for d in depots]
    demands, excess = [], []
    for customer in customers:
        demands.append(lines.amount(f"the demand of customer {customer}"))
        if demands_must_fit and demands[-1] > capacity:
            error = lines.error(
                f"demand {show(demands[-1])} of customer {customer} exceeds the vehicle capacity "
                f"{show(capacity)}. Raise the capacity or split the order."
            )
            excess.append(str(error))
    refuse_all(excess)
    depot_costs = [lines.amount(f"the cost of depot {d}") for d in depots]
    route_cost = lines.amount("the cost of a route")
    flag = lines.amount("the distance flag")
    if flag not in (0, 1):
        raise lines.error(
            f"the distance flag is {show(flag)}. "
            "Write 1 for plain distances, or 0 for ceil(100 * distance)."
        )
    lines.expect_end("the distance flag")
    return ProdhonFile(
        depots=np.array(depot_points),
        customers=np.array(customer_points),
        vehicle_capacity=capacity,
        depot_capacities=np.array(depot_capacities),
        demands=np.array(demands),
        depot_costs=np.array(depot_costs),
        route_cost=route_cost,
        whole_hundredths=flag == 0,
    )


def format_prodhon(file: ProdhonFile) -> str:
    blocks: list[Array | list[float]] = [
        [len(file.customers), len(file.depots)],
        file.depots,
        file.customers,
        [file.vehicle_capacity],
        file.depot_capacities,
        file.demands,
        file.depot_costs,
        [file.route_cost],
        [0 if file.whole_hundredths else 1],
    ]
    return "\n".join(
        "".join("\t".join(map(show, np.atleast_1d(row))) + "\n" for row in block)
        for block in blocks
    )
