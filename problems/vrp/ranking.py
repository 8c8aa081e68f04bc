"""What it means to leave out a stop that has no prize."""

from problems.solution import Solution
from problems.vrp.instance import VrpInstance


def weights_of(instance: VrpInstance) -> list[int]:
    """Of two plans, the one that leaves out less weight is better at any cost.

    One point of priority outweighs all stops together.
    """
    point = (len(instance.stops) + 1) * instance.allows_unserved
    return [0 if stop.prize is not None else 1 + point * stop.priority for stop in instance.stops]


def weight_left_out(instance: VrpInstance, solution: Solution) -> int:
    served = {stop.id for route in solution.routes for stop in route.stops}
    pairs = zip(instance.stops, weights_of(instance), strict=True)
    return sum(weight for stop, weight in pairs if stop.id not in served)
