"""Depots that can be put anywhere: their legs, and steps towards their best place."""

import math

from problems.jit.decorators import inner
from problems.routing.memetic.model import Model
from problems.routing.memetic.route_edits import begin_move, book, unbook
from problems.routing.memetic.search_state import Work
from problems.routing.memetic.solution_edits import depot_leg, put_depot


@inner
def centre_depot(model: Model, work: Work, depot: int, steps: int) -> None:
    """Move a depot towards the median of its routes' first and last stops, if that pays."""
    count, site = 0, work.sites[depot]
    heads = work.nodes[len(model.stops) :]
    for slot in range(work.totals[0].slots):
        if work.routes[slot].size and work.routes[slot].depot == depot:
            work.candidates[count] = slot
            count += 1
    slots = work.candidates[:count]
    x, y, nearest = site.x, site.y, 0
    for _ in range(steps):
        pull_x = pull_y = weight = 0.0
        resting, least = 0, math.inf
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
                resting += 1
        # Weiszfeld's step, as Vardi & Zhang (2000) shorten it for a depot that is on a stop.
        pull = math.sqrt(pull_x * pull_x + pull_y * pull_y)
        if pull <= resting:
            break
        x, y = (
            x + (1 - resting / pull) * pull_x / weight,
            y + (1 - resting / pull) * pull_y / weight,
        )

    # The steps only creep up on a median that is a stop, so the nearest one is tried too.
    now = moved = snapped = 0.0
    stop_x, stop_y = model.points[nearest, 0], model.points[nearest, 1]
    for end in range(2 * count):
        stop = heads[slots[end // 2]].next if end % 2 else heads[slots[end // 2]].previous
        now += depot_leg(model, stop, site.x, site.y)
        moved += depot_leg(model, stop, x, y)
        snapped += depot_leg(model, stop, stop_x, stop_y)
    work.state[0].effort += 10 * count * (steps + 3)
    if min(moved, snapped) >= now * (1 - 1e-13):
        return
    if snapped <= moved:
        x, y = stop_x, stop_y
    terms = model.terms  # Rounding could put it a hair outside.
    x, y = min(max(x, terms.left), terms.right), min(max(y, terms.bottom), terms.top)
    put_depot(model, work, depot, x, y)
    work.state[0].effort += 8 * len(model.points)
    begin_move(work)
    for slot in slots:
        head, last = heads[slot], work.nodes[heads[slot].previous]
        unbook(model, work, slot)
        work.routes[slot].length -= head.leg + last.leg
        head.leg, last.leg = (
            depot_leg(model, head.next, x, y),
            depot_leg(model, head.previous, x, y),
        )
        work.routes[slot].length += head.leg + last.leg
        book(model, work, slot)
