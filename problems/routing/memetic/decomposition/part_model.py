"""A part as a small instance of its own, whose matrices fit in a processor's cache."""

import numpy as np

from problems.population import Array
from problems.routing.memetic.decomposition.parts import Part
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import (
    COMPARTMENTS,
    HARD_WINDOWS,
    Model,
    model_of,
    next_at_place,
)

_NEIGHBOURS = 64


def part_model(formulation: Formulation, part: Part, slots: int) -> Model:
    stops, rules = formulation.stops[part.stops], formulation.scalars.rules
    places, numbers = stops["place"].copy(), np.arange(len(stops))
    if rules == COMPARTMENTS:
        places, numbers = np.unique(places, return_inverse=True)
    stops["place"] = numbers
    segments = np.pad(np.repeat(part.homes + 1, part.sizes), (0, len(stops) - part.sizes.sum()))
    firsts = (part.sizes.cumsum() - part.sizes)[part.depots["is_segment"][part.homes] > 0]
    stops["pinned"] = np.isin(numbers, numbers[firsts])
    if rules >= HARD_WINDOWS:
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


def part_row(formulation: Formulation, part: Part) -> Array:
    """The part's solution, as a row of `encoding.py`."""
    ends, sites = np.zeros(len(part.stops)), np.zeros((len(part.depots), 2))
    ends[part.sizes.cumsum() - 1] = part.homes + 1
    if len(movable := np.flatnonzero(part.depots["movable"])):
        sites[movable] = part.sites[part.origins[movable] - formulation.first_depot]
    return np.concatenate((np.arange(len(ends)), ends, sites.ravel() if len(movable) else ()))


def _link_requests(stops: Array, numbers: Array, segments: Array) -> None:
    """Renumber the partners. A stop whose partner is outside its segment is pinned."""
    order = numbers.argsort()
    partners = order.take(numbers.searchsorted(stops["partner"], sorter=order), mode="clip")
    is_paired = (numbers[partners] == stops["partner"]) & (segments[partners] == segments)
    stops["partner"] = np.where(is_paired, partners, np.arange(len(stops)))
    stops["pinned"] |= stops["pinned"][stops["partner"]] | ~is_paired
