"""The rules for a single route. Each message names the stop or the vehicle, and the numbers."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from problems.routing.checks import exceeds
from problems.sheet import RETURN, START
from problems.vrp.instance import VrpInstance
from problems.vrp.itinerary import BREAK, RELOAD, STOP
from problems.vrp.timetable import Step, Timetable, trips_of


class Violation(NamedTuple):
    rule: str
    """A name for its kind, such as "window" or "capacity"."""
    text: str
    """What the vehicle does wrong, as the rest of a sentence that starts with its name."""
    stop: int | None = None


def broken_rules(instance: VrpInstance, timetable: Timetable) -> list[Violation]:
    checks = (_access, _order, _loads, _compartments, _windows, _breaks, _reloads, _limits)
    return [violation for check in checks for violation in check(instance, timetable)]


def number_text(value: float) -> str:
    return f"{value:.13g}"


def step_name(instance: VrpInstance, timetable: Timetable, step: Step) -> str:
    if step.action == STOP:
        return f'stop "{instance.stops[step.number].id}"'
    if step.action == BREAK:
        return f'the break "{timetable.kind.breaks[step.number].id}"'
    return f'{"the reload at " * (step.action == RELOAD)}depot "{instance.depots[step.number].id}"'


def _stop_of(step: Step) -> int | None:
    return step.number if step.action == STOP else None


def _access(instance: VrpInstance, timetable: Timetable) -> Iterator[Violation]:
    kind, depot = timetable.kind, timetable.itinerary.depot
    if depot not in kind.starts:
        text = f'starts at depot "{instance.depots[depot].id}", where its type may not start'
        yield Violation("start", text)
    for number in timetable.itinerary.stops:
        stop = instance.stops[number]
        if lacking := sorted(stop.skills - kind.skills):
            text = f'serves stop "{stop.id}" without the skill {", ".join(lacking)}'
            yield Violation("skills", text, number)
        elif not kind.may_serve(stop):
            allowed = ", ".join(sorted(stop.vehicles or ())) or "no vehicle"
            text = f'serves stop "{stop.id}", which is only for {allowed}'
            yield Violation("vehicles", text, number)
    for before, step in pairwise(step for step in timetable.steps if step.action != BREAK):
        if step.leg.is_closed:
            origin, target = (step_name(instance, timetable, each) for each in (before, step))
            text = f"drives from {origin} to {target}, but that road is closed"
            yield Violation("road", text, _stop_of(step))


def _order(instance: VrpInstance, timetable: Timetable) -> Iterator[Violation]:
    stops, numbers = instance.stops, timetable.itinerary.stops
    positions = {number: position for position, number in enumerate(numbers)}
    for number in numbers:
        if (partner := (stop := stops[number]).partner) is None:
            continue
        other = f'its {"delivery" if stop.is_origin else "pickup"} "{stops[partner].id}"'
        if partner not in positions:
            yield Violation("request", f'serves stop "{stop.id}", but not {other}', number)
        elif not stop.is_origin and positions[partner] > positions[number]:
            yield Violation("request", f'serves stop "{stop.id}" before {other}', number)
    for trip in trips_of(timetable):
        for one, two in pairwise(step.number for step in trip if step.action == STOP):
            if stops[one].is_backhaul and not stops[two].is_backhaul:
                text = f'serves stop "{stops[two].id}" after the backhaul "{stops[one].id}"'
                yield Violation("backhaul", text, two)
    if not instance.backhauls_alone and numbers and all(stops[n].is_backhaul for n in numbers):
        text = f'has only backhauls, such as "{stops[numbers[0]].id}", and no delivery'
        yield Violation("backhaul", text, numbers[0])


def _loads(instance: VrpInstance, timetable: Timetable) -> Iterator[Violation]:
    for trip in trips_of(timetable):
        for load, capacity in enumerate(timetable.kind.capacities):
            fullest = trip[(amounts := [step.load[load] for step in trip]).index(max(amounts))]
            if exceeds(fullest.load[load], capacity):
                name = f" of {instance.loads[load]}" * (len(instance.loads) > 1)
                text = (
                    f"carries {number_text(fullest.load[load])}{name} after "
                    f"{step_name(instance, timetable, fullest)}, over its capacity "
                    f"{number_text(capacity)}"
                )
                yield Violation("capacity", text, _stop_of(fullest))


def compartments_of(instance: VrpInstance, timetable: Timetable) -> list[dict[str, float]]:
    """For each trip, the size of each product's compartment."""
    unit, trips = timetable.kind.compartment_unit, []
    for trip in trips_of(timetable):
        peaks = {instance.loads[p]: max(step.load[p] for step in trip) for p in instance.products}
        trips.append({name: _in_units(peak, unit) for name, peak in peaks.items() if peak > 0})
    return trips


def _in_units(load: float, unit: float) -> float:
    if not unit:
        return load
    units = math.ceil(load / unit)
    return unit * (units if exceeds(load, (units - 1) * unit) else units - 1)


def _compartments(instance: VrpInstance, timetable: Timetable) -> Iterator[Violation]:
    kind = timetable.kind
    for trip, sizes in zip(trips_of(timetable), compartments_of(instance, timetable), strict=True):
        listed = ", ".join(f"{name} {number_text(size)}" for name, size in sizes.items())
        after = f"after {step_name(instance, timetable, trip[0])} ({listed})"
        if len(sizes) > kind.compartments:
            text = f"needs {len(sizes)} compartments {after}, but has {kind.compartments:g}"
            yield Violation("compartments", text)
        if exceeds(space := math.fsum(sizes.values()), kind.space):
            text = f"needs {number_text(space)} for compartments {after}, over its capacity "
            yield Violation("capacity", text + number_text(kind.space))


def _windows(instance: VrpInstance, timetable: Timetable) -> Iterator[Violation]:
    time = instance.atlas.time
    for step in timetable.steps:
        if step.action not in (START, RETURN) and exceeds(step.start, step.window.latest):
            text = (
                f"starts {step_name(instance, timetable, step)} at {time(step.start)}, after its "
                f"latest time {time(step.window.latest)}"
            )
            yield Violation("break" if step.action == BREAK else "window", text, _stop_of(step))
    closing = instance.hours_of(timetable.kind, timetable.itinerary.depot).latest
    if exceeds(timetable.end, closing):
        limit = "its shift ends" if closing == timetable.kind.shift.latest else "its depot closes"
        yield Violation("shift", f"ends at {time(timetable.end)}, after {limit} at {time(closing)}")


def _breaks(instance: VrpInstance, timetable: Timetable) -> Iterator[Violation]:
    steps, time = [step for step in timetable.steps if step.action == BREAK], instance.atlas.time
    taken, breaks = [step.number for step in steps], timetable.kind.breaks
    if taken != sorted(set(taken)):
        names = ", ".join(f'"{each.id}"' for each in breaks)
        yield Violation("break", f"must take its breaks once each, in the order {names}")
    for step in steps:
        if (limit := breaks[step.number].max_load) and any(map(exceeds, step.load, limit)):
            on_board, most = (", ".join(map(number_text, each)) for each in (step.load, limit))
            text = f"takes {step_name(instance, timetable, step)} with {on_board} on board"
            yield Violation("break", f"{text}, over its limit {most}")
    first, last = 0, len(breaks)
    while first < min(taken, default=last) and not breaks[first].always:
        if exceeds(breaks[first].windows[0].earliest + breaks[first].length, timetable.start):
            break
        first += 1
    while last - 1 > max(taken, default=-1) and not breaks[last - 1].always:
        if exceeds(timetable.end, breaks[last - 1].windows[-1].latest):
            break
        last -= 1
    for rest in (breaks[number] for number in range(first, last) if number not in taken):
        opens, closes = rest.windows[0].earliest, rest.windows[-1].latest
        when = f", which starts from {time(opens)} to {time(closes)}" if closes < math.inf else ""
        span = f"from {time(timetable.start)} to {time(timetable.end)}"
        yield Violation("break", f'works {span} without the break "{rest.id}"{when}')


def _reloads(instance: VrpInstance, timetable: Timetable) -> Iterator[Violation]:
    kind, trips = timetable.kind, trips_of(timetable)
    allowed = instance.reloads_of(kind, timetable.itinerary.depot)
    for depot in (trip[0].number for trip in trips[1:] if trip[0].number not in allowed):
        text = f'reloads at depot "{instance.depots[depot].id}", where it may not'
        yield Violation("reload", text)
    if allowed and len(trips) - 1 > kind.max_reloads:
        text = f"reloads {len(trips) - 1} times, over its limit {kind.max_reloads:g}"
        yield Violation("reload", text)
    if trips[1:] and not all(any(step.action == STOP for step in trip) for trip in trips):
        yield Violation("reload", "has a reload that is not between two stops")


def _limits(instance: VrpInstance, timetable: Timetable) -> Iterator[Violation]:
    kind, unit = timetable.kind, " min" * instance.atlas.clock
    limits = (
        ("duration", "lasts {}", timetable.duration, kind.max_duration, unit),
        ("distance", "drives a distance of {}", timetable.distance, kind.max_distance, ""),
        ("driving", "drives for {}", timetable.driving, kind.max_driving, unit),
        ("work", "drives and serves for {}", timetable.work, kind.max_work, unit),
        ("stops", "serves {} stops", len(timetable.itinerary.stops), kind.max_stops, ""),
    )
    for rule, words, value, limit, suffix in limits:
        # A duration is the difference of two times, and only as exact as they are.
        offset = timetable.start if rule == "duration" else 0
        if exceeds(offset + value, offset + limit):
            text = words.format(number_text(value) + suffix)
            yield Violation(rule, f"{text}, over its limit {number_text(limit)}{suffix}")
