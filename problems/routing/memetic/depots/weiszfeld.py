"""Improving the location of a movable depot by Weiszfeld's algorithm."""

import math

from problems.routing.memetic.model import Model, uniform_only
from problems.routing.memetic.route_edits import begin_edit, begin_move, end_edit
from problems.routing.memetic.search_state import SearchState
from problems.routing.memetic.solution_edits import depot_leg, put_depot


@uniform_only
def centre_depot(model: Model, search: SearchState, depot: int, steps: int) -> None:
    """Move a depot towards the median of its routes' first and last stops, if that is cheaper."""
    if not model.depots[depot].movable:
        return
    count, site = 0, search.sites[depot]
    heads = search.nodes[len(model.stops) :]
    for slot in range(search.totals[0].slots):
        if search.routes[slot].size and search.routes[slot].depot == depot:
            search.candidates[count] = slot
            count += 1
    slots = search.candidates[:count]
    x, y, nearest = site.x, site.y, 0
    for _ in range(steps):
        pull_x = pull_y = weight = 0.0
        coincident, least = 0, math.inf
        for end in range(2 * count):
            head = heads[slots[end // 2]]
            stop = head.next if end % 2 else head.previous
            across, up = model.points[stop, 0] - x, model.points[stop, 1] - y
            length = math.sqrt(across * across + up * up)
            if length < least:
                nearest, least = stop, length
            if length:
                pull_x, pull_y = pull_x + across / length, pull_y + up / length
                weight += 1 / length
            else:
                coincident += 1
        # Weiszfeld's step, as Vardi & Zhang (2000) shorten it for a depot that is on a stop.
        pull = math.sqrt(pull_x * pull_x + pull_y * pull_y)
        if pull <= coincident:
            break
        x = x + (1 - coincident / pull) * pull_x / weight
        y = y + (1 - coincident / pull) * pull_y / weight

    # The steps converge slowly on a median that is a stop, so the nearest stop is tried too.
    now = moved = snapped = 0.0
    stop_x, stop_y = model.points[nearest, 0], model.points[nearest, 1]
    for end in range(2 * count):
        stop = heads[slots[end // 2]].next if end % 2 else heads[slots[end // 2]].previous
        now += depot_leg(model, stop, site.x, site.y)
        moved += depot_leg(model, stop, x, y)
        snapped += depot_leg(model, stop, stop_x, stop_y)
    search.control[0].effort += 10 * count * (steps + 3)
    if min(moved, snapped) >= now * (1 - 1e-13):
        return
    if snapped <= moved:
        x, y = stop_x, stop_y
    scalars = model.scalars  # Rounding could put it just outside the box.
    x, y = min(max(x, scalars.left), scalars.right), min(max(y, scalars.bottom), scalars.top)
    put_depot(model, search, depot, x, y)
    search.control[0].effort += 8 * len(model.points)
    begin_move(search)
    for slot in slots:
        head, last = heads[slot], search.nodes[heads[slot].previous]
        begin_edit(model, search, slot)
        search.routes[slot].length -= head.leg + last.leg
        head.leg = depot_leg(model, head.next, x, y)
        last.leg = depot_leg(model, head.previous, x, y)
        search.routes[slot].length += head.leg + last.leg
        end_edit(model, search, slot)
