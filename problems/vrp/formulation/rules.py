"""Which of the engine's rules an instance needs. Each one that it does without saves time."""

import math

from problems.routing.memetic import rules
from problems.vrp.instance import ALWAYS, VrpInstance
from problems.vrp.starts import reloads_of, starts_of

_TIMED = (
    rules.SEVERAL_WINDOWS
    | rules.RELEASES
    | rules.SETUPS
    | rules.BREAKS
    | rules.DURATIONS
    | rules.TRAVEL_LIMITS
)


def rules_of(instance: VrpInstance) -> int:
    """All but SKILLS and OWN_COSTS, which the tables show."""
    stops, fleet = instance.stops, instance.fleet
    singles = [stop for stop in stops if stop.partner is None]
    has_pickups = any(any(stop.pickup) for stop in singles)
    is_mixed = has_pickups and any(any(stop.delivery) for stop in singles)
    is_mixed &= not all(not any(s.delivery if s.is_backhaul else s.pickup) for s in singles)
    is_mixed |= len(singles) < len(stops) or bool(reloads_of(instance))
    is_mixed |= any(rest.max_load for kind in fleet for rest in kind.breaks)
    closings = (instance.hours_of(fleet[kind], depot).latest for kind, depot in starts_of(instance))
    has_windows = any(stop.windows != ALWAYS for stop in stops) or min(closings) < math.inf
    has_windows |= any(
        instance.depots[each.depot].window != ALWAYS[0] for each in reloads_of(instance)
    )
    is_limited = any(min(k.max_distance, k.max_driving, k.max_work) < math.inf for k in fleet)
    needs = {
        rules.REQUESTS: len(singles) < len(stops),
        rules.WINDOWS: has_windows or any(kind.driving_cost or kind.service_cost for kind in fleet),
        rules.COMPARTMENTS: instance.products,
        rules.SEVERAL_LOADS: is_mixed or has_pickups or instance.loads[1:] or instance.products,
        rules.MIXED_LOADS: is_mixed,
        rules.BACKHAULS: any(stop.is_backhaul for stop in stops),
        rules.LINEHAUL_NEEDED: not instance.backhauls_alone and any(s.is_backhaul for s in stops),
        rules.RELOADS: reloads_of(instance),
        rules.PRIZES: any(stop.prize is not None for stop in stops),
        rules.SEVERAL_WINDOWS: any(stop.windows[1:] for stop in stops),
        rules.RELEASES: any(stop.release for stop in stops),
        rules.SETUPS: any(stop.setup for stop in stops),
        rules.BREAKS: any(kind.breaks for kind in fleet),
        rules.DURATIONS: instance.balance
        or any(k.time_cost or k.max_duration < math.inf for k in fleet),
        rules.TRAVEL_LIMITS: is_limited
        or any(p.atlas.closed is not None for p in instance.profiles),
        rules.BALANCE: instance.balance,
    }
    found = sum(bit for bit, is_needed in needs.items() if is_needed)
    return rules.VEHICLE_TYPES | found | (rules.WINDOWS if found & _TIMED else 0)
