"""Routes and insertions evaluated in plain Python from the model alone, with no shortcuts."""

import math
from collections import Counter
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from problems.routing.memetic.evaluation.excess import LEAST_EXCESS
from problems.routing.memetic.model import DELAY
from problems.routing.memetic.rules import COMPARTMENTS, REQUESTS, SOFT_WINDOWS, WINDOWS
from problems.routing.memetic.search_state import NONE

_STOP_FIELDS = ("place", "product", "load", "service", "earliest", "latest")


class Route(NamedTuple):
    length: float
    load: float
    peak_load: float
    compartments: int
    duration: float
    lateness: float
    excess: float
    cost: float


class Insertion(NamedTuple):
    cost: float
    is_shortcut: bool
    """Whether a new stop makes the way between its neighbours cheaper or faster."""


def visits_of(model, search, slot):
    head = len(model.stops) + slot
    visits = [head]
    while (node := int(search.nodes["next"][visits[-1]])) != head:
        assert node not in visits
        assert search.nodes["previous"][node] == visits[-1]
        assert search.nodes["slot"][node] == slot
        visits.append(node)
    return visits[1:]


def excess(amount, limit, unit):
    return (amount - limit) / unit + LEAST_EXCESS if amount > limit else 0.0


def evaluate(model, search, slot, visits):
    """Of `search`, this reads only the slot's depot and shift, and the objective's weights."""
    if not visits:
        return Route(0, 0, 0, 0, 0, 0, 0, 0)
    scalars, control = model.scalars, search.control[0]
    stops = {field: model.stops[field][visits].tolist() for field in _STOP_FIELDS}
    depot, shift = search.routes["depot"][slot], search.routes["shift"][slot]
    home, limits = _depot_place(model, search, slot), model.depots[depot]
    legs = list(pairwise([home, *stops["place"], home]))
    length, load = sum(model.costs[leg] for leg in legs), sum(stops["load"])
    peak_load, products, duration, lateness, over = load, Counter(), 0.0, 0.0, 0.0
    if scalars.rules & WINDOWS:
        time, peak_load = limits["opening"], max(accumulate(stops["load"]))
        for position, leg in enumerate(legs[:-1]):
            start = max(time + model.travel_times[leg], stops["earliest"][position])
            lateness += max(start - stops["latest"][position], 0)
            time = start + stops["service"][position]
        duration, over = time - limits["opening"], excess(length, shift, scalars.time_unit)
        lateness += max(time + model.travel_times[legs[-1]] - limits["closing"], 0)
        if scalars.primary != DELAY:
            over += excess(lateness, 0, scalars.time_unit)
    elif len(model.times):
        duration = sum(model.times[leg] for leg in legs) + sum(stops["service"])
        over = excess(duration, shift, scalars.time_unit)
    if scalars.rules & COMPARTMENTS:
        for product, amount in zip(stops["product"], stops["load"], strict=True):
            products[product] += amount
        if scalars.stepped:
            peak_load = sum(math.ceil(round(amount, 9)) for amount in products.values())
    over += excess(peak_load, limits["vehicle_capacity"], scalars.load_unit)
    cost = scalars.route_cost + control["route_weight"] + model.depots["unit_cost"][depot] * load
    cost += scalars.length_weight * length + scalars.finish_weight * duration
    cost += control["delay_weight"] * lateness
    return Route(length, load, peak_load, len(products), duration, lateness, over, cost)


def insertions(model, search, job, slot):
    """Every allowed insertion of a job into a route, by the predecessors that a scan returns."""
    visits, head = visits_of(model, search, slot), len(model.stops) + slot
    before, found = evaluate(model, search, slot, visits), {}
    for position, previous in enumerate([head, *visits]):
        start, rest = visits[:position], visits[position:]
        if model.scalars.rules & WINDOWS:
            new = [job, int(model.stops["partner"][job])]
            options = {
                (previous, last): [*start, job, *rest[:gap], new[1], *rest[gap:]]
                for gap, last in enumerate([job, *rest])
            }
        else:
            new = _supplies_moving_with(model, search, job)
            options = {(previous, NONE): [*start, *new, *rest]}
        for key, longer in options.items():
            after = evaluate(model, search, slot, longer)
            if _is_allowed(model, longer, after):
                cost = _insertion_cost(model, search, slot, before, after)
                found[key] = Insertion(cost, _is_shortcut(model, search, slot, longer, new))
    return found


def _supplies_moving_with(model, search, job):
    if not search.control["whole_customers"][0]:
        return [job]
    same_customer = model.stops["place"] == model.stops["place"][job]
    unassigned = search.nodes["slot"][: len(model.stops)] == NONE
    return (same_customer & unassigned).nonzero()[0].tolist()


def _is_allowed(model, visits, route):
    scalars = model.scalars
    if scalars.rules == REQUESTS | WINDOWS:
        return not route.excess
    if scalars.rules & SOFT_WINDOWS:
        return route.peak_load <= model.depots["vehicle_capacity"][0]
    places = [place for place, _ in groupby(model.stops["place"][visits])]
    return len(places) == len(set(places)) and route.compartments <= scalars.compartments


def _insertion_cost(model, search, slot, before, after):
    """The rise in cost and penalties, without the fixed costs of a new route."""
    scalars, control, depot = model.scalars, search.control[0], search.routes["depot"][slot]
    cost = after.cost - (before.cost if before.length else 0.0)
    cost -= 0.0 if before.length else scalars.route_cost + control["route_weight"]
    more_excess = after.excess - before.excess
    if scalars.rules & SOFT_WINDOWS and scalars.primary != DELAY:
        # This scan weighs lateness linearly, and leaves out the step of LEAST_EXCESS.
        more_excess = (after.lateness - before.lateness) / scalars.time_unit
    used = search.routes["depot"] == depot
    held, capacity = search.routes["load"][used].sum(), model.depots["capacity"][depot]
    depot_excess = excess(held + after.load - before.load, capacity, scalars.load_unit)
    depot_excess -= excess(held, capacity, scalars.load_unit)
    return cost + control["excess_penalty"] * more_excess + control["depot_penalty"] * depot_excess


def _is_shortcut(model, search, slot, visits, new):
    """The new stops are inserted in turn, and each is compared with the leg that it replaces."""
    home = _depot_place(model, search, slot)
    times = model.travel_times if model.scalars.rules & WINDOWS else model.times
    for count, stop in enumerate(new, 1):
        route = [visit for visit in visits if visit not in new[count:]]
        places, position = [home, *model.stops["place"][route].tolist(), home], route.index(stop)
        a, b, c = places[position : position + 3]
        for legs, service in ((model.costs, 0), (times, model.stops["service"][stop])):
            if len(legs) and legs[a, b] + service + legs[b, c] < legs[a, c] - 1e-9:
                return True
    return False


def _depot_place(model, search, slot):
    return len(model.costs) - len(model.depots) + search.routes["depot"][slot]
