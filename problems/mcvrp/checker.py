"""The rules of multi-compartment routing, in plain Python, independent of the kernels."""

import math
import reprlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from problems.contract import Verdict
from problems.mcvrp.instance import McvrpInstance, Vehicle
from problems.parsing.line_reader import MAX_MAGNITUDE, show
from problems.routing.checks import closed_legs, exceeds, leg_length, unknown_ids, wrong_depots
from problems.solution import Route, Solution, Stop

Supplies = Mapping[str, Mapping[str, float]]
"""By customer, then by product."""


def check(instance: McvrpInstance, solution: Solution) -> Verdict:
    supplies, depot = supplies_of(instance), instance.ids[0]
    site = instance.points[0].tolist() if instance.atlas.located else None
    unknown = tuple(unknown_ids(solution, supplies))
    violations = [*unknown, *wrong_depots(solution, {depot: site})]
    for number, route in enumerate(solution.routes, start=1):
        errors = (*_wrong_stops(supplies, route), *_wrong_loads(instance.vehicle, supplies, route))
        violations += (f"Route {number} {error}." for error in errors)
    violations += _wrong_collections(supplies, solution)
    used = sum(bool(route.stops) for route in solution.routes)
    if instance.vehicles is not None and used > instance.vehicles:
        violations.append(f"{used} vehicles are used, but the fleet has {instance.vehicles}.")
    if unknown or any(route.depot != depot for route in solution.routes):
        return Verdict({}, tuple(violations))
    places, legs = {name: place for place, name in enumerate(instance.ids)}, []
    for number, route in enumerate(solution.routes, start=1):
        names = [depot, *(stop.id for stop in route.stops), depot]
        # The depot may have the same id as a customer.
        nodes = [0, *(places[stop.id] for stop in route.stops), 0]
        legs += (own := [leg(instance, *ends) for ends in pairwise(nodes)])
        violations += closed_legs(instance.atlas, number, nodes, names)
        if exceeds(
            length := math.fsum(own) + instance.service * len(route.stops), instance.max_length
        ):
            violations.append(
                f"Route {number} is {show(length)} long with its service, "
                f"over the limit of {show(instance.max_length)}."
            )
    return Verdict({"distance": math.fsum(legs)}, tuple(violations))


def supplies_of(instance: McvrpInstance) -> Supplies:
    rows = zip(instance.ids, instance.quantities.tolist(), instance.due.tolist(), strict=True)
    products = instance.products
    return {
        customer: {name: quantities[column] for column, name in enumerate(products) if due[column]}
        for customer, quantities, due in list(rows)[1:]
    }


def products_at(supplies: Supplies, stop: Stop) -> list[str] | None:
    """The products that a stop lists, or else all the customer's. None for a malformed list."""
    stated = (stop.model_extra or {}).get("products")
    if stated is None:
        return list(supplies.get(stop.id, ()))
    if isinstance(stated, list) and all(type(name) in (str, int) for name in stated):
        return [str(name) for name in stated]
    return None


def _wrong_stops(supplies: Supplies, route: Route) -> Iterator[str]:
    stops = [stop for stop in route.stops if stop.id in supplies]
    for customer, times in Counter(stop.id for stop in stops).items():
        if times > 1:
            yield f'visits customer "{customer}" {times} times'
    for stop in stops:
        products = products_at(supplies, stop)
        if products is None:
            yield f'needs a list such as ["1", "3"] for the products at customer "{stop.id}"'
        elif not products:
            yield f'stops at customer "{stop.id}" and collects nothing'
        for product in products or ():
            if product not in supplies[stop.id]:
                yield f'collects product "{product}" at customer "{stop.id}", who has none'


def _wrong_collections(supplies: Supplies, solution: Solution) -> Iterator[str]:
    stops = [stop for route in solution.routes for stop in route.stops]
    visited = {stop.id for stop in stops}
    taken = Counter((stop.id, name) for stop in stops for name in products_at(supplies, stop) or ())
    for customer, products in supplies.items():
        if products and customer not in visited:
            yield f'Customer "{customer}" is not visited.'
            continue
        for product in products:
            if (times := taken[customer, product]) != 1:
                error = f"collected {times} times" if times else "not collected"
                yield f'Product "{product}" of customer "{customer}" is {error}.'


def _wrong_loads(vehicle: Vehicle, supplies: Supplies, route: Route) -> Iterator[str]:
    on_board = defaultdict(list)
    for stop in route.stops:
        for product in products_at(supplies, stop) or ():
            on_board[product].append(supplies.get(stop.id, {}).get(product, 0.0))
    loads = {product: math.fsum(parts) for product, parts in on_board.items() if any(parts)}
    limit = f"over the vehicle capacity {show(vehicle.capacity)}"
    if len(loads) > vehicle.compartments:
        yield f"carries {len(loads)} product types, over the limit of {vehicle.compartments}"
    if exceeds(load := math.fsum(loads.values()), vehicle.capacity):
        yield f"carries {show(load)}, {limit}"
    elif exceeds(room := vehicle.room_for(loads.values()), vehicle.capacity):
        yield f"needs compartments of {show(room)} in steps of {show(vehicle.unit)}, {limit}"
    elif (stated := getattr(route, "compartments", None)) is not None:
        yield from _wrong_sizes(vehicle, loads, stated)


def _wrong_sizes(vehicle: Vehicle, loads: Mapping[str, float], stated: Any) -> Iterator[str]:
    """Check the compartment sizes that a route states, for a load that does fit the vehicle."""
    if not isinstance(stated, dict) or not all(
        type(size) in (int, float) and 0 <= size <= 2 * MAX_MAGNITUDE for size in stated.values()
    ):
        yield f'has compartments {reprlib.repr(stated)}, not sizes by product such as {{"1": 300}}'
        return
    for product, load in loads.items():
        if exceeds(load, size := stated.get(product, 0)):
            yield f'has {show(load)} of product "{product}" in a compartment of {show(size)}'
    for size in stated.values():
        if exceeds(vehicle.size_for(size), size):
            yield f"has a compartment of {show(size)}, not a multiple of {show(vehicle.unit)}"
    if (count := sum(size > 0 for size in stated.values())) > vehicle.compartments:
        yield f"has {count} compartments, over the limit of {vehicle.compartments}"
    if exceeds(total := math.fsum(stated.values()), vehicle.capacity):
        yield (
            f"has compartments of {show(total)} in all, "
            f"over the vehicle capacity {show(vehicle.capacity)}"
        )


def leg(instance: McvrpInstance, one: int, other: int) -> float:
    length = leg_length(instance.atlas, instance.points, one, other)
    if instance.rounding == "nearest":
        return math.floor(length + 0.5)
    if instance.rounding == "dimacs":
        return math.floor(10 * length) / 10
    if instance.rounding == "thousandths":
        return math.floor(1000 * length + 0.5) / 1000
    return math.ceil(length) if instance.rounding == "up" else length
