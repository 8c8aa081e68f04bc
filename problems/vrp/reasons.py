"""Why a plan leaves out a stop, in a sentence with the numbers.

A request is a stop, or a pickup with its delivery. Each is screened in the gaps of the plan, and
then driven in the most promising ones. A message claims no more than was tested.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from problems.population import Array
from problems.routing.checks import exceeds
from problems.vrp.checker import unserved_stops
from problems.vrp.instance import VrpInstance, VrpStop
from problems.vrp.route_rules import number_text
from problems.vrp.timetable import Timetable
from problems.vrp.unserved.explanation import Explanation
from problems.vrp.unserved.gaps import Gaps
from problems.vrp.unserved.screening import Screen
from problems.vrp.unserved.trials import Trials

_TESTS, _LEAST_GAPS = 400_000, 40
"""Beyond so many tests of a request in a gap, each request is tested in the nearest gaps only."""
_BLOCK = 20_000
_MAX_NAMED = 5

Request = tuple[int, ...]


def reasons_for(instance: VrpInstance, timetables: Sequence[Timetable]) -> dict[int, str]:
    """The reason for each stop that is left out, by its number."""
    reasons, groups = dict[Request, str](), defaultdict[tuple[Request, int], list[Request]](list)
    able: dict[object, Request | str] = {}
    left_out = unserved_stops(instance, timetables)
    for request in _requests(instance, left_out):
        stops = [instance.stops[number] for number in request]
        key = tuple((s.skills, s.vehicles, s.delivery, s.pickup) for s in stops)
        if isinstance(kinds := able.get(key) or _able_types(instance, stops), str):
            reasons[request] = kinds
        else:
            groups[kinds, len(request)].append(request)
        able[key] = kinds
    if groups:
        reasons |= _explained(instance, timetables, groups)
    by_stop = {
        stop: _partner_text(instance, stop) + reason
        for request, reason in reasons.items()
        for stop in request
    }
    alone = "The other stop of its request is served without it."
    return {stop: by_stop.get(stop, alone) for stop in left_out}


def _requests(instance: VrpInstance, left_out: Sequence[int]) -> Iterator[Request]:
    absent = set(left_out)
    for number in left_out:
        if (stop := instance.stops[number]).partner is None:
            yield (number,)
        elif stop.is_origin and stop.partner in absent:
            yield number, stop.partner


def _partner_text(instance: VrpInstance, number: int) -> str:
    if (stop := instance.stops[number]).partner is None:
        return ""
    role = "delivery" if stop.is_origin else "pickup"
    return f'It goes with its {role} "{instance.stops[stop.partner].id}". '


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MAX_NAMED} more" if names[_MAX_NAMED:] else ""
    return ", ".join(names[:_MAX_NAMED]) + more


def _able_types(instance: VrpInstance, stops: Sequence[VrpStop]) -> Request | str:
    """The vehicle types that may serve a request and can carry it, or the reason why none can."""
    fleet = {number: kind for number, kind in enumerate(instance.fleet) if kind.count}
    allowed = {n: kind for n, kind in fleet.items() if all(map(kind.may_serve, stops))}
    if not allowed:
        return _no_access(instance, stops)
    needs = [max(each) for each in zip(stops[0].delivery, stops[0].pickup, strict=True)]
    if able := [n for n, kind in allowed.items() if not any(map(exceeds, needs, kind.capacities))]:
        return tuple(able)
    whose = "any vehicle" + " that may serve it" * (len(allowed) < len(fleet))
    parts = []
    for load, need in enumerate(needs):
        text = number_text(need) + f" of {instance.loads[load]}" * (len(needs) > 1)
        capacities = [kind.capacities[load] for kind in allowed.values()]
        if exceeds(need, largest := max(capacities)):
            return (
                f"Its load {text} exceeds the largest capacity of {whose}, {number_text(largest)}."
            )
        parts += [text] * exceeds(need, min(capacities))
    return f"Its loads {' and '.join(parts)} do not fit together into {whose}."


def _no_access(instance: VrpInstance, stops: Sequence[VrpStop]) -> str:
    fleet = [kind for kind in instance.fleet if kind.count]
    skills = sorted(frozenset[str]().union(*(stop.skills for stop in stops)))
    if lacking := [skill for skill in skills if not any(skill in k.skills for k in fleet)]:
        return f"No vehicle has the skill{'s' * (len(lacking) > 1)} {_listed(lacking)}."
    if not any(kind.skills.issuperset(skills) for kind in fleet):
        return f"No vehicle has all of the skills {_listed(skills)}."
    lists = [stop.vehicles for stop in stops if stop.vehicles is not None]
    if not (names := sorted(lists[0].intersection(*lists))):
        return f"No vehicle is allowed to serve {'both stops' if stops[1:] else 'it'}."
    named = [kind for kind in fleet if kind.id in names]
    lack = f"has all that it needs: {_listed(skills)}" if named else "is in the fleet"
    return f"It is only for {_listed(names)}, and no such vehicle {lack}."


def _explained(
    instance: VrpInstance,
    timetables: Sequence[Timetable],
    groups: dict[tuple[Request, int], list[Request]],
) -> dict[Request, str]:
    """`groups` has the requests by their able types and by their number of stops."""
    gaps, total = Gaps(instance, timetables), sum(map(len, groups.values()))
    screen, trials, reasons = Screen(gaps), Trials(gaps, timetables, total), {}
    most = max(_LEAST_GAPS, _TESTS // total)
    for (kinds, size), requests in groups.items():
        is_able = np.zeros(len(instance.fleet), bool)
        is_able[list(kinds)] = True
        own, is_new, is_free = is_able[gaps.room.kind], gaps.is_new, gaps.is_available
        parts = [np.flatnonzero(own & p) for p in (~is_new, is_new & is_free, is_new & ~is_free)]
        width = sum(min(len(part), most) for part in parts)
        is_complete = width == sum(map(len, parts))
        rows = math.ceil(_BLOCK / width)
        for first in range(0, len(requests), rows):
            block = requests[first : first + rows]
            stops = [[instance.stops[number] for number in request] for request in block]
            firsts = [each[0] for each in stops]
            tested: Array = np.hstack([screen.nearest(firsts, part, most) for part in parts])
            together = screen.test(stops, tested)
            apart = [screen.test([[s[n]] for s in stops], tested) for n in range(size) if size > 1]
            for row, request in enumerate(block):
                trials.next_request()
                explanation = Explanation(gaps, trials, request, together, row, is_complete)
                reasons[request] = explanation.reason(kinds, apart)
    return reasons
