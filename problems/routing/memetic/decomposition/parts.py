"""Taking parts out of a plan, and joining the improved parts into a plan again."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from problems.population import Array
from problems.routing.memetic.decomposition.limits import Limits
from problems.routing.memetic.decomposition.plan import Plan
from problems.routing.memetic.decomposition.segments import segments_of
from problems.routing.memetic.encoding import DETAILS, RELOAD
from problems.routing.memetic.model import renumber_depots
from problems.routing.memetic.rules import BALANCE, VEHICLE_TYPES

_SPARE_VEHICLES = 10
"""The most new routes in a part, besides those for its unassigned stops."""


class Part(NamedTuple):
    """A piece of a plan that can be changed without regard to the rest."""

    stops: Array
    """Its stops' numbers in the whole instance: segment after segment, then the unassigned."""
    sizes: Array
    homes: Array
    """The number of stops in each of its segments, and that segment's row in `depots`."""
    depots: Array
    """Its real depots, with its shares of their limits, and then one for each cut segment."""
    origins: Array
    targets: Array
    """For each of `depots`, the places at which routes from it start and end."""
    sites: Array
    """As in the plan."""
    vehicles: int
    cuts: Array
    """For each cut segment, the position in the plan's tour at which it starts."""
    reloads: Array
    """With VEHICLE_TYPES, the detail RELOAD of each of its stops."""
    usual_duration: float
    """With BALANCE, the mean of the plan's routes if the part lacks some of them. Otherwise NaN."""


def take_parts(
    plan: Plan, parts: Array, chosen: Array, rng: np.random.Generator, relocating: bool = False
) -> list[Part]:
    """The `chosen` ones of the `parts` that `assign_parts` has made. None may be empty.

    Only with `relocating`, or to serve unassigned jobs, may parts open, close and move depots.
    """
    numbers = np.full(parts.max() + 1, len(chosen))
    numbers[chosen] = np.arange(len(chosen))
    segments = segments_of(plan, parts)
    segments["part"] = numbers[segments["part"]]
    segments = segments[segments["part"] < len(chosen)]
    segments = segments[segments["part"].argsort(kind="stable")]
    members = _split(np.arange(len(parts)), numbers[parts], len(chosen))
    limits = Limits(plan, segments, members, relocating, rng)
    own_depots = _split(limits.segment_depots, segments["part"][~segments["is_whole"]], len(chosen))
    return [
        _part(plan, limits, number, own, own_depots[number], members[number])
        for number, own in enumerate(_split(segments, segments["part"], len(chosen)))
    ]


def _part(
    plan: Plan, limits: Limits, number: int, segments: Array, cut_depots: Array, members: Array
) -> Part:
    formulation, used = plan.formulation, np.flatnonzero(limits.uses[number])
    depots, owns = formulation.depots[used], limits.owns[number, used]
    depots["cost"] *= owns
    depots["movable"] *= owns
    depots["capacity"], depots["vehicles"] = (
        each[number, used] for each in (limits.capacities, limits.vehicles)
    )
    depots = np.concatenate((depots, cut_depots))
    for name in ("fleet", "facility"):
        depots[name][len(used) :] = -1 - np.arange(len(cut_depots))
    renumber_depots(depots)
    sizes, is_cut = segments["end"] - segments["start"], ~segments["is_whole"]
    positions = np.arange(sizes.sum()) + np.repeat(segments["end"] - sizes.cumsum(), sizes)
    unassigned = members[members >= plan.served]
    homes = used.searchsorted(plan.depots[segments["route"]])
    homes[is_cut] = len(used) + np.arange(len(cut_depots))

    cut, real = segments[is_cut], formulation.first_depot + used
    home, first = formulation.first_depot + plan.depots[cut["route"]], plan.starts[cut["route"]]
    before = np.where(cut["start"] > first, plan.places[cut["start"] - 1], home)
    is_last = cut["end"] == first + plan.sizes[cut["route"]]
    after = np.where(is_last, home, plan.places.take(cut["end"], mode="clip"))
    spare = min(limits.spare_vehicles[number], len(unassigned) + _SPARE_VEHICLES)
    stops = plan.tour[np.concatenate((positions, unassigned))]
    is_anchored = formulation.has(BALANCE) and len(segments) < len(plan.sizes)
    return Part(
        stops=stops,
        sizes=sizes,
        homes=homes,
        depots=depots,
        origins=np.concatenate((real, before)),
        targets=np.concatenate((real, after)),
        sites=plan.sites,
        vehicles=len(segments) + int(spare),
        cuts=cut["start"],
        reloads=plan.details[RELOAD, stops if formulation.has(VEHICLE_TYPES) else slice(0)],
        usual_duration=float(plan.durations.mean()) if is_anchored else np.nan,
    )


def join_parts(plan: Plan, solved: Sequence[tuple[Part, Array]]) -> Plan:
    """Replace each part of the plan by its new row."""
    count, first_depot = len(plan.tour), plan.formulation.first_depot
    # Each stop gets a route and a sort key. Keys put a segment's stops where the segment was.
    routes = np.pad(plan.routes, (0, count - plan.served), constant_values=-1)
    is_replaced, sites, details = np.zeros(count, bool), plan.sites.copy(), plan.details.copy()
    stops, new_routes, keys, depots = [], [], [], [plan.depots]
    next_route = len(plan.sizes)
    for part, row in solved:
        size, real = len(part.stops), len(part.depots) - len(part.cuts)
        last = np.flatnonzero(row[size : 2 * size])
        homes, sizes = row[size + last].astype(int) - 1, np.diff(last, prepend=-1, append=size - 1)
        starts = np.append(np.full(real, count), part.cuts)[homes]
        numbers = np.where(
            homes < real, next_route + np.arange(len(homes)), routes.take(starts, mode="clip")
        )
        is_replaced[part.stops] = True
        stops.append(part.stops[row[:size].astype(int)])
        new_routes.append(np.repeat(np.append(numbers, -1), sizes))
        keys.append(np.repeat(np.append(starts, count), sizes))
        depots.append(part.origins[homes] - first_depot)
        next_route += len(homes)
        if details.size:
            details[:, part.stops] = row[2 * size :].reshape(DETAILS, size)
        elif len(row) > 2 * size:  # The part has moved depots.
            moved = np.flatnonzero(part.depots["movable"])
            sites[part.origins[moved] - first_depot] = row[2 * size :].reshape(-1, 2)[moved]

    kept = np.flatnonzero(~is_replaced[plan.tour])
    routes = np.concatenate((routes[kept], *new_routes))
    order = np.where(routes < 0, count + 1, np.concatenate((kept, *keys))).argsort(kind="stable")
    routes = routes[order][: np.count_nonzero(routes >= 0)]
    last = np.flatnonzero(np.diff(routes, append=-1))
    tour, sizes = np.concatenate((plan.tour[kept], *stops))[order], np.diff(last, prepend=-1)
    return Plan(plan.formulation, tour, sizes, np.concatenate(depots)[routes[last]], sites, details)


def _split(values: Array, groups: Array, count: int) -> list[Array]:
    """The values of each group below `count`, in their order."""
    wanted = np.flatnonzero(groups < count)
    order = wanted[groups[wanted].argsort(kind="stable")]
    return np.split(values[order], np.bincount(groups[wanted], minlength=count).cumsum()[:-1])
