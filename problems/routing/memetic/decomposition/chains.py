"""Cooling several copies of a plan side by side. Each is a chain, with its own team of islands.

Early in cooling, a plan settles on a shape that it then keeps. If it has few routes, the best of
several shapes gains more than further moves on one.
"""

from problems.routing.memetic.decomposition.groups import has_groups, take_better_groups
from problems.routing.memetic.decomposition.plan import Plan

_ROUTES_PER_ISLAND, _STOPS_PER_ISLAND = 20, 200
_STOPS_OF_ONE_SHAPE = 700
"""In a much larger plan, good and bad regions even out, and all chains end alike."""


def chain_count(plan: Plan, islands: int) -> int:
    stops = len(plan.tour)
    useful = min(len(plan.sizes) / _ROUTES_PER_ISLAND, stops / _STOPS_PER_ISLAND)
    team = max(useful, (stops / _STOPS_OF_ONE_SHAPE) ** 2, 1)
    return max(islands // int(team), 1) if not len(plan.missing) else 1


def continued(plans: list[Plan], count: int, crossover: bool) -> list[Plan]:
    """The next epoch's plans, from the last one's, which have the best first.

    With `crossover`, a chain that ends gives its better groups of routes to those that go on.
    """
    kept, ended = [plans[number % len(plans)] for number in range(count)], plans[count:]
    if (
        ended
        and crossover
        and all(map(has_groups, plans))
        and not plans[0].formulation.assigns_depots
    ):
        return [take_better_groups(plan, ended)[0] for plan in kept]
    return kept
