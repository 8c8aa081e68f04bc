"""Route sheets with vehicles, windows, several loads, breaks and reloads."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from problems.sheet import RETURN, START, UNSERVED, Call, Sheet
from problems.solution import Solution
from problems.vrp.instance import Amount, VrpInstance, VrpStop, Window
from problems.vrp.itinerary import BREAK, RELOAD, STOP
from problems.vrp.route_rules import compartments_of
from problems.vrp.solutions import itineraries_of
from problems.vrp.timetable import Step, Timetable, drive


def sheet(instance: VrpInstance, solution: Solution) -> Sheet:
    timetables = [drive(instance, each) for each in itineraries_of(instance, solution)[0]]
    served = {stop for each in timetables for stop in each.itinerary.stops}
    rows, atlas = _Rows(instance), instance.atlas
    reasons = {each["id"]: each["reason"] for each in getattr(solution, "unserved", None) or ()}
    left_out = (stop for number, stop in enumerate(instance.stops) if number not in served)
    return Sheet(
        routes=[list(rows.of_route(each)) for each in timetables],
        vehicles=[(each.itinerary.vehicle, each.kind.id) for each in timetables],
        unserved=[rows.of_unserved(stop, reasons.get(stop.id)) for stop in left_out],
        depots=tuple(instance.depot_numbers),
        on_earth=atlas.radius is not None and atlas.located,
        clock=atlas.clock,
    )


class _Rows:
    """All rows have the same details, so that the columns keep one order."""

    def __init__(self, instance: VrpInstance) -> None:
        self._instance = instance
        self._suffixes = [f"_{name}" for name in instance.loads] if instance.loads[1:] else [""]
        self._blank: dict[str, Any] = dict.fromkeys(
            [
                *(
                    role + name
                    for role in ("delivery", "pickup", "load")
                    for name in self._suffixes
                ),
                *("partner", "compartments", "reason"),
            ]
        )

    def of_route(self, timetable: Timetable) -> Iterator[Call]:
        instance, kind = self._instance, timetable.kind
        atlas = instance.profiles[kind.profile].atlas
        # Without a speed, a distance is a time only on a plane that has no clock.
        has_times = atlas.has_times or not (atlas.radius or atlas.clock)
        sizes = iter(compartments_of(instance, timetable) if instance.products else ())
        for step in timetable.steps:
            details = self._blank | self._amounts("load", step.load, zero=0.0)
            action, remarks = step.action, dict[str, str]()
            if action == STOP:
                stop = instance.stops[step.number]
                name, action, remarks = stop.id, _action(stop), dict(stop.remarks)
                details |= self._of_stop(stop)
            elif action == BREAK:
                name = kind.breaks[step.number].id
            else:
                depot = instance.depots[step.number]
                name, remarks = (
                    depot.id,
                    {**(kind.remarks if action == START else {}), **depot.remarks},
                )
                details["compartments"] = next(sizes, None) or None if action != RETURN else None
            yield Call(
                id=name,
                action=action,
                point=self._point(step.place),
                distance=None if action in (START, BREAK) else step.leg.distance,
                times=_times(step) if has_times else {},
                load=None if instance.loads[1:] else step.load[0],
                details=details,
                remarks=remarks,
            )

    def of_unserved(self, stop: VrpStop, reason: str | None) -> Call:
        return Call(
            id=stop.id,
            action=UNSERVED,
            point=self._point(stop.place),
            times=_ends(Window(stop.windows[0].earliest, stop.windows[-1].latest)),
            details=self._blank | self._of_stop(stop) | {"reason": reason},
            remarks=stop.remarks,
        )

    def _of_stop(self, stop: VrpStop) -> dict[str, Any]:
        partner = None if stop.partner is None else self._instance.stops[stop.partner].id
        amounts = self._amounts("delivery", stop.delivery) | self._amounts("pickup", stop.pickup)
        return amounts | {"partner": partner}

    def _amounts(self, role: str, amount: Amount, zero: float | None = None) -> dict[str, Any]:
        return {role + name: v or zero for name, v in zip(self._suffixes, amount, strict=True)}

    def _point(self, place: int | None) -> tuple[float, float] | None:
        atlas = self._instance.atlas
        is_located = place is not None and atlas.located
        return atlas.position(self._instance.coordinates[place or 0]) if is_located else None


def _action(stop: VrpStop) -> str:
    gives = stop.is_origin or stop.is_backhaul or any(stop.pickup)
    if gives and any(stop.delivery):
        return "deliver and pick up"
    return (
        "pick up"
        if gives
        else "deliver"
        if any(stop.delivery) or stop.partner is not None
        else "visit"
    )


def _times(step: Step) -> Mapping[str, float]:
    if step.action == START:
        return {"departure": step.departure}
    if step.action == RETURN:
        return {"arrival": step.arrival}
    times = {"arrival": step.arrival, "service_start": step.start, "departure": step.departure}
    return times | ({} if step.action == RELOAD else _ends(step.window))


def _ends(window: Window) -> dict[str, float]:
    """Those that limit anything."""
    ends = {"earliest": window.earliest, "latest": window.latest}
    return {
        name: time for name, time in ends.items() if time < math.inf and (time or name == "latest")
    }
