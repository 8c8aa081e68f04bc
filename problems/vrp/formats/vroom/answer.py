"""Writing a plan in VROOM's output format, and reading one."""

import json
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from problems.errors import InputError
from problems.solution import Solution
from problems.vrp.checker import check, unserved_stops
from problems.vrp.formats.vroom.model import VroomInstance
from problems.vrp.formats.vroom.parsing import validated
from problems.vrp.formats.vroom.schema import Id, Task, Vehicle, shown
from problems.vrp.instance import Amount, VrpInstance
from problems.vrp.itinerary import BREAK, STOP, Itinerary
from problems.vrp.solutions import itineraries_of
from problems.vrp.timetable import Step, Timetable, drive
from problems.vrp.whole_numbers import whole_seconds

ANSWER_FILE = "solution.vroom.json"

Record = dict[str, Any]


def vroom_files(instance: VrpInstance, solution: Solution) -> dict[str, str]:
    if not isinstance(instance, VroomInstance):
        return {}
    itineraries = _with_real_vehicles(instance, itineraries_of(instance, solution)[0])
    timetables = [drive(instance, each) for each in itineraries]
    routes = [_route(instance, each) for each in timetables]
    left_out = [instance.tasks[stop] for stop in unserved_stops(instance, timetables)]
    summary = {"cost": sum(route["cost"] for route in routes), "routes": len(routes)}
    summary |= {"unassigned": len(left_out), **_totals(instance, timetables, routes)}
    answer = {
        "code": 0,
        "summary": summary,
        "unassigned": [{"id": task.id, "type": kind, **_about(task)} for kind, task in left_out],
        "routes": routes,
    }
    return {ANSWER_FILE: json.dumps(answer, indent=1, ensure_ascii=False) + "\n"}


def _with_real_vehicles(instance: VroomInstance, itineraries: list[Itinerary]) -> list[Itinerary]:
    """In the file's order. A route that a planner has named freely gets an unused vehicle."""
    taken = {each.vehicle: each.vehicle_type for each in itineraries}
    unused = [
        iter([name for name in k.names if taken.get(name) != n])
        for n, k in enumerate(instance.fleet)
    ]
    by_name = {}
    for each in itineraries:
        is_real = each.vehicle in instance.fleet[each.vehicle_type].names
        by_name[each.vehicle if is_real else next(unused[each.vehicle_type])] = each
    return [by_name[name]._replace(vehicle=name) for name in instance.vehicles if name in by_name]


def _given(**fields: Any) -> Record:
    return {key: value for key, value in fields.items() if value not in (None, "")}


def _location(task: Task) -> Record:
    return _given(location=task.location, location_index=task.location_index)


def _about(task: Task) -> Record:
    return _given(description=task.description) | _location(task)


def _totals(
    instance: VroomInstance, timetables: Sequence[Timetable], parts: Sequence[Record]
) -> Record:
    """For a route, whose `parts` are its steps, or for the summary, whose parts are the routes."""

    def total(amounts: Iterable[Amount]) -> list[int]:
        return [round(sum(each)) for each in zip([0] * len(instance.loads), *amounts, strict=True)]

    stops = [instance.stops[stop] for each in timetables for stop in each.itinerary.stops]
    totals: Record = {}
    if instance.has_loads:
        totals["delivery"] = totals["amount"] = total(stop.delivery for stop in stops)
        totals["pickup"] = total(stop.pickup for stop in stops)
    for key in ("setup", "service", "duration", "waiting_time"):
        totals[key] = sum(part[key] for part in parts)
    totals["priority"] = sum(stop.priority for stop in stops)
    if instance.has_distances:
        totals["distance"] = round(sum(each.distance for each in timetables))
    return totals | {"violations": []}


def _route(instance: VroomInstance, timetable: Timetable) -> Record:
    vehicle, steps = instance.vehicles[timetable.itinerary.vehicle], list(timetable.steps)
    if not timetable.kind.returns:  # VROOM still lists an end, where the last task is.
        end, last = timetable.end, steps[-1]
        steps.append(steps[0]._replace(arrival=end, start=end, departure=end, load=last.load))
    first, final = (instance.tasks[timetable.itinerary.stops[n]][1] for n in (0, -1))
    origin = _given(location=vehicle.start, location_index=vehicle.start_index) or _location(first)
    target = _given(location=vehicle.end, location_index=vehicle.end_index) or _location(final)
    records = [
        {"type": "start", **origin, "setup": 0, "service": 0},
        *(_visit(instance, vehicle, step) for step in steps[1:-1]),
        {"type": "end", **target, "setup": 0, "service": 0},
    ]
    duration, left = 0, whole_seconds(timetable.start)
    for record, step, distance in zip(records, steps, _distances(steps), strict=True):
        arrival = whole_seconds(step.arrival)
        duration, left = duration + arrival - left, whole_seconds(step.departure)
        record["waiting_time"] = whole_seconds(step.start) - arrival
        record |= {"load": list(map(round, step.load))} if instance.has_loads else {}
        record |= {"arrival": arrival, "duration": duration, "violations": []}
        record |= {"distance": round(distance)} if instance.has_distances else {}
    return {
        **_given(vehicle=vehicle.id, cost=round(timetable.cost), description=vehicle.description),
        **_totals(instance, [timetable], records),
        "duration": duration,
        "steps": records,
    }


def _visit(instance: VroomInstance, vehicle: Vehicle, step: Step) -> Record:
    if step.action == STOP:
        kind, task = instance.tasks[step.number]
        setup = round(step.departure - step.start) - task.service
        times = {"setup": setup, "service": task.service}
        return {"type": kind, **_about(task), "id": task.id, **times, "job": task.id}
    rest = vehicle.breaks[step.number]
    return _given(
        type=BREAK, description=rest.description, id=rest.id, setup=0, service=rest.service
    )


def _distances(steps: Sequence[Step]) -> list[float]:
    """The distance up to each step. A break lies as far along its leg as the time driven says."""
    distances, total = [0.0] * len(steps), 0.0
    places = [number for number, step in enumerate(steps) if step.action != BREAK]
    for before, after in pairwise(places):
        leg, driven = steps[after].leg, 0.0
        for number in range(before + 1, after):
            driven += steps[number].driven
            distances[number] = total + leg.distance * driven / (leg.time or 1)
        distances[after] = total = total + leg.distance
    return distances


class _Part(BaseModel):
    """Of an answer, only the order of the steps and the cost are read."""

    model_config = ConfigDict(strict=True, allow_inf_nan=False, defer_build=True)


class _Step(_Part):
    type: Literal["start", "job", "pickup", "delivery", "break", "end"]
    id: Id | None = None
    job: Id | None = None


class _Route(_Part):
    vehicle: Id
    steps: list[_Step]


class _Summary(_Part):
    cost: float | None = None


class _Answer(_Part):
    summary: _Summary = Field(default_factory=_Summary)
    routes: list[_Route]


def parse_answer(instance: VrpInstance, path: Path, data: Any) -> Solution | None:
    is_answer = isinstance(data, dict) and {"code", "summary", "routes"} & data.keys()
    if not isinstance(instance, VroomInstance) or not is_answer or "solutions" in data:
        return None
    if data.get("code", 0) != 0:
        cause = data.get("error") if isinstance(data.get("error"), str) else shown(data["code"])
        raise InputError(f"{path}: this answer has no plan, only VROOM's error: {cause}")
    answer = validated(_Answer, path, data)
    tasks = zip(instance.tasks, instance.stops, strict=True)
    names = {(kind, task.id): stop.id for (kind, task), stop in tasks}
    routes = [
        _read_route(instance, names, route, f"{path}, at routes[{number}]")
        for number, route in enumerate(answer.routes)
    ]
    depots = [{"id": name} for name in dict.fromkeys(route["depot"] for route in routes)]
    solution = Solution.model_validate({"depots": depots, "routes": routes})
    cost = answer.summary.cost
    if cost is None or instance.balance or _differs_by_rounding(instance, solution, cost):
        return solution
    return solution.model_copy(update={"objectives": {"cost": cost}})


def _read_route(
    instance: VroomInstance, names: dict[tuple[str, int], str], route: _Route, where: str
) -> Record:
    """An unknown id is kept, for the checker to report."""
    name = str(route.vehicle)
    kind = instance.fleet[instance.type_numbers.get(name, 0)]
    own = instance.vehicles[name].breaks if name in instance.vehicles else []
    breaks = {rest.id: shared.id for rest, shared in zip(own, kind.breaks, strict=False)}
    stops, events = list[Record](), []
    for position, step in enumerate(route.steps):
        if step.type in ("start", "end"):
            continue
        if (number := step.job if step.id is None else step.id) is None:
            raise InputError(f'{where}.steps[{position}]: the key "id" is missing. Add it.')
        if step.type == BREAK:
            events.append({"action": BREAK, "id": breaks.get(number, number), "after": len(stops)})
        else:
            stops.append({"id": names.get((step.type, number), f"{step.type} {number}")})
    return {
        "vehicle": name,
        "vehicle_type": kind.id if name in instance.vehicles else name,
        "depot": instance.depots[kind.starts[0]].id,
        "stops": stops,
        "events": events,
    }


def _differs_by_rounding(instance: VroomInstance, solution: Solution, stated: float) -> bool:
    """With a speed factor, the whole seconds of travel depend on where the vehicle waits."""
    margin = sum(
        1 + kind.driving_cost * (len(each.visits) + 1)
        for each in itineraries_of(instance, solution)[0]
        if (kind := instance.fleet[each.vehicle_type]).pace % 1
    )
    return margin > 0 and 0 < abs(check(instance, solution).objectives["cost"] - stated) <= margin
