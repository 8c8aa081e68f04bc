"""A part as a small instance of its own, whose matrices fit in a processor's cache."""

import numpy as np

from problems.population import Array
from problems.routing.memetic.decomposition.parts import Part
from problems.routing.memetic.encoding import DETAILS, RELOAD
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import Model, model_of, next_at_place
from problems.routing.memetic.rules import REQUESTS, SPLIT_SUPPLIES, VEHICLE_TYPES

_NEIGHBOURS = 64


def part_model(formulation: Formulation, part: Part, slots: int) -> Model:
    stops = formulation.stops[part.stops]
    places, numbers = stops["place"].copy(), np.arange(len(stops))
    if formulation.has(SPLIT_SUPPLIES):
        places, numbers = np.unique(places, return_inverse=True)
    stops["place"] = numbers
    segments = np.pad(np.repeat(part.homes + 1, part.sizes), (0, len(stops) - part.sizes.sum()))
    firsts = (part.sizes.cumsum() - part.sizes)[part.depots["is_segment"][part.homes] > 0]
    stops["pinned"] = np.isin(numbers, numbers[firsts])
    if formulation.has(VEHICLE_TYPES):
        return _general_model(formulation, part, stops, slots)
    if formulation.has(REQUESTS):
        _link_requests(stops, part.stops, segments)
    else:
        stops["partner"] = next_at_place(stops["place"])

    costs = formulation.costs.with_last(part.sites)
    origins, targets = (np.concatenate((places, ends)) for ends in (part.origins, part.targets))
    return model_of(
        formulation.scalars,
        stops,
        part.depots.copy(),
        costs.between(origins, targets),
        np.full(max(slots, 1), formulation.shifts[0]),
        times=formulation.times.between(origins, targets) if formulation.times else None,
        points=costs.points[places] if part.depots["movable"].any() else None,
        most_neighbours=_NEIGHBOURS,
    )


def _general_model(formulation: Formulation, part: Part, stops: Array, slots: int) -> Model:
    """Its routes are whole, and it has all places for reloads."""
    order, scalars = part.stops.argsort(), formulation.scalars
    stops["partner"] = order[part.stops.searchsorted(stops["partner"], sorter=order)]
    reloads = np.arange(len(formulation.stops), formulation.first_depot)
    places = np.concatenate((part.stops, reloads, part.origins))
    balance = scalars.balance * len(stops) / len(formulation.stops)
    return model_of(
        scalars._replace(balance=balance, usual_duration=part.usual_duration),
        stops,
        part.depots.copy(),
        formulation.layers_between(places, places),
        np.full(max(slots, 1), np.inf),
        visits=formulation.visits[places],
        tables=formulation.tables,
        most_neighbours=_NEIGHBOURS,
    )


def part_row(formulation: Formulation, part: Part) -> Array:
    """The part's solution, as a row of `encoding.py`."""
    ends, sites = np.zeros(len(part.stops)), np.zeros((len(part.depots), 2))
    ends[part.sizes.cumsum() - 1] = part.homes + 1
    if len(movable := np.flatnonzero(part.depots["movable"])):
        sites[movable] = part.sites[part.origins[movable] - formulation.first_depot]
    details = np.zeros((DETAILS, len(part.reloads)))
    details[RELOAD] = part.reloads
    rest = sites if len(movable) else details
    return np.concatenate((np.arange(len(ends)), ends, rest.ravel()))


def _link_requests(stops: Array, numbers: Array, segments: Array) -> None:
    """Renumber the partners. A stop whose partner is outside its segment is pinned."""
    order = numbers.argsort()
    partners = order.take(numbers.searchsorted(stops["partner"], sorter=order), mode="clip")
    is_paired = (numbers[partners] == stops["partner"]) & (segments[partners] == segments)
    stops["partner"] = np.where(is_paired, partners, np.arange(len(stops)))
    stops["pinned"] |= stops["pinned"][stops["partner"]] | ~is_paired
