"""Route sheets with the products and compartments."""

import math
from dataclasses import replace
from itertools import pairwise

from problems.mcvrp.checker import Supplies, leg, products_at, supplies_of
from problems.mcvrp.instance import McvrpInstance
from problems.routing.route_sheets import Waypoint, route_calls, sheet_of
from problems.sheet import Call, Sheet
from problems.solution import Route, Solution


def sheet(instance: McvrpInstance, solution: Solution) -> Sheet:
    supplies = supplies_of(instance)
    rows = enumerate(zip(instance.ids, instance.points.tolist(), strict=True))
    depot, *others = (
        Waypoint(name, n, at, math.fsum(supplies.get(name, {}).values())) for n, (name, at) in rows
    )
    places = {customer.id: customer for customer in others}
    routes = [
        _calls(instance, supplies, depot, places, route) for route in solution.routes if route.stops
    ]
    customers = [places[name] for name, products in supplies.items() if products]
    return sheet_of(instance.atlas, solution, routes, customers, instance.ids[:1])


def _calls(
    instance: McvrpInstance,
    supplies: Supplies,
    depot: Waypoint,
    places: dict[str, Waypoint],
    route: Route,
) -> list[Call]:
    taken = [
        {product: supplies[stop.id][product] for product in products_at(supplies, stop) or ()}
        for stop in route.stops
    ]
    stops = [
        places[stop.id]._replace(quantity=math.fsum(amounts.values()))
        for stop, amounts in zip(route.stops, taken, strict=True)
    ]
    lengths = [leg(instance, *ends) for ends in pairwise([0, *(stop.node for stop in stops), 0])]
    calls = route_calls(instance.atlas, depot, stops, collecting=True, lengths=lengths)
    if len(instance.products) == 1:
        return calls
    loads = {name: math.fsum(each.get(name, 0) for each in taken) for name in instance.products}
    sizes = {name: instance.vehicle.size_for(load) for name, load in loads.items() if load}
    return [
        replace(
            call,
            details={"products": list(amounts) or None, "compartments": sizes}
            | {f"quantity_{name}": amounts.get(name) for name in instance.products},
        )
        for call, amounts in zip(calls, [{}, *taken, {}], strict=True)
    ]
