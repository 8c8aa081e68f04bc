"""How many parts an epoch makes of a plan, and whether it cuts routes."""

import math
from typing import NamedTuple

import numpy as np

from problems.routing.memetic.decomposition.part_tasks import Annealing
from problems.routing.memetic.decomposition.plan import Plan
from problems.routing.memetic.decomposition.schedule import COOLING, FLEET, REHEATING
from problems.routing.memetic.rules import SPLIT_SUPPLIES, VEHICLE_TYPES

LARGEST_PART = 1500
"""A part's matrices are built in each epoch, so they must stay small."""
LONGEST_ROUTE = LARGEST_PART // 2
"""A longer route is always cut."""
EFFORT_PER_STOP = {FLEET: 2e5, COOLING: 4e4, REHEATING: 6e4}
"""The usual effort on a part in one epoch. A move takes about 1,000, or 5,000 with windows."""

_FEWEST_STOPS, _FEWEST_ROUTES = 80, 7
"""A smaller part leaves the search too little freedom."""
_COOLING_STOPS, _COOLING_ROUTES = 700, 25
"""While the plan cools, a part has at least so many, unless islands would be left without one."""
_PIECE, _PIECE_WITH_REQUESTS = 20, 100
"""The stops in a piece of a cut route. A request can move only if both its stops are in one."""
_CUT_SHARE = 0.5
"""The share of the epochs that cut routes, if whole routes give too few or too large parts."""


class Layout(NamedTuple):
    parts: int
    longest: int
    """Routes with more stops are cut."""
    each: int
    """The number of parts that one island has time for."""


def layout_of(
    plan: Plan,
    islands: int,
    phase: int,
    annealing: Annealing,
    effort: float,
    rng: np.random.Generator,
) -> Layout:
    """`effort` multiplies the effort on each part.

    Whole routes can swap their tails and use all of their slack. But if they are long, parts of
    whole routes are few and large. So some epochs cut them.
    """
    stops, rules = len(plan.tour), plan.formulation.scalars.rules
    route_size = float(np.square(plan.sizes).sum()) / max(plan.served, 1)
    most, longest = min(len(plan.sizes) / _FEWEST_ROUTES, stops / _FEWEST_STOPS), LONGEST_ROUTE
    piece = _PIECE_WITH_REQUESTS if rules else _PIECE
    may_cut = not (
        rules & (SPLIT_SUPPLIES | VEHICLE_TYPES) or phase == FLEET or annealing.relocating
    )
    has_too_few_routes = most < islands or _FEWEST_ROUTES * route_size > LARGEST_PART
    if may_cut and has_too_few_routes and route_size > 2 * piece and rng.random() < _CUT_SHARE:
        most, longest, route_size = stops / (_FEWEST_ROUTES * piece), piece, piece
    if phase == FLEET:  # To save a vehicle, many routes must each take a little more.
        most = 1

    size = (
        _FEWEST_STOPS if phase == REHEATING else max(_COOLING_STOPS, _COOLING_ROUTES * route_size)
    )
    fewest = math.ceil((stops + 2 * len(plan.sizes)) / LARGEST_PART)
    most = max(int(most), fewest)
    count = max(min(math.ceil(stops / size), most), fewest)
    usual = effort * EFFORT_PER_STOP[phase] * (2 if rules else 1) * stops / count
    each = max(round(annealing.effort / usual), 1)
    if count <= each * islands and phase == COOLING:
        # All islands get equally many parts, or else all parts get equally many islands.
        more = islands * math.ceil(count / islands)
        count = more if more <= most else max(math.ceil(islands / math.ceil(islands / most)), count)
    return Layout(count, longest, each)
