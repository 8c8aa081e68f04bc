"""Reading VROOM's input JSON. Times stay in seconds, and distances in metres."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from problems.errors import InputError, refuse_all
from problems.reading import Reading
from problems.vrp.formats.vroom.fleet import fleet_of, windows_of, with_ordered_breaks
from problems.vrp.formats.vroom.model import VroomInstance
from problems.vrp.formats.vroom.parsing import parse_request
from problems.vrp.formats.vroom.places import Places
from problems.vrp.formats.vroom.schema import DEFAULT_PER_HOUR, Job, Request
from problems.vrp.instance import ALWAYS, MAX_VEHICLE_STARTS, MAX_VRP_STOPS, Amount, VrpStop
from problems.vrp.options import Options


def read_vroom(path: Path, text: str, options: Options) -> VroomInstance:
    options.allow_only(path, ("speed", "unserved", "balance"))
    request = parse_request(path, text)
    _refuse_size(path, request)
    faults = (*_repeated_ids(request), *_wrong_amounts(request), *_wrong_vehicles(request))
    refuse_all(f"{path}, at {fault}" for fault in faults)

    places = Places(path, request, options.speed)
    size = len(request.vehicles[0].capacity)
    stops = tuple(_stops(request, places, max(size, 1)))
    vehicles = {str(each.id): with_ordered_breaks(each) for each in request.vehicles}
    has_windows = any(stop.windows != ALWAYS for stop in stops) or any(
        each.breaks or windows_of(each.time_window and [each.time_window]) != ALWAYS
        for each in request.vehicles
    )
    skills = frozenset[str]().union(*(stop.skills for stop in stops))
    fleet, depots = fleet_of(vehicles.values(), places, skills, has_windows)
    if len(fleet) > MAX_VEHICLE_STARTS:
        raise InputError(
            f"{path}: there are {len(fleet):,} different vehicles, and the limit is "
            f"{MAX_VEHICLE_STARTS:,}. Split the region."
        )
    instance = VroomInstance(
        name=path.stem,
        notes=tuple(f"{path}: {note}" for note in (*places.notes, *_ignored_keys(request))),
        points=places.points,
        stops=stops,
        depots=depots,
        fleet=fleet,
        loads=tuple(f"load {n + 1}" for n in range(size)) if size > 1 else ("load",),
        profiles=places.profiles,
        rounding="nearest",
        rounds_costs=True,
        allows_unserved=options.unserved != "refuse",
        balance=options.balance or 0.0,
        source="vroom",
        tasks=tuple(request.tasks.values()),
        vehicles=vehicles,
        has_loads=size > 0,
        has_distances=places.has_distances,
    )
    return replace(instance, reading=_reading(instance, request, places))


def _refuse_size(path: Path, request: Request) -> None:
    if not request.vehicles:
        raise InputError(f"{path}, at vehicles: the list is empty. Add a vehicle.")
    if not (tasks := len(request.jobs) + 2 * len(request.shipments)):
        raise InputError(f'{path}: there is no task. Add "jobs" or "shipments".')
    if tasks > MAX_VRP_STOPS:
        raise InputError(
            f"{path}: there are {tasks:,} tasks, and the limit is {MAX_VRP_STOPS:,}. "
            "Split the region."
        )


def _repeated_ids(request: Request) -> Iterator[str]:
    ids = [(key, kind, task.id) for key, (kind, task) in request.tasks.items()]
    for number, vehicle in enumerate(request.vehicles):
        ids.append((key := f"vehicles[{number}]", "vehicle", vehicle.id))
        ids += ((f"{key}.breaks[{n}]", key, rest.id) for n, rest in enumerate(vehicle.breaks))
    first: dict[tuple[str, int], str] = {}
    for key, scope, name in ids:
        if (other := first.setdefault((scope, name), key)) != key:
            yield f"{key}.id: {name} is also the id of {other}. Change one of them."


def _wrong_amounts(request: Request) -> Iterator[str]:
    amounts: dict[str, list[int] | None] = {}
    for number, vehicle in enumerate(request.vehicles):
        amounts[f"vehicles[{number}].capacity"] = vehicle.capacity
        for position, rest in enumerate(vehicle.breaks):
            amounts[f"vehicles[{number}].breaks[{position}].max_load"] = rest.max_load
    for number, job in enumerate(request.jobs):
        amounts[f"jobs[{number}].{'amount' if _uses_amount(job) else 'delivery'}"] = _delivery(job)
        amounts[f"jobs[{number}].pickup"] = job.pickup
    for number, shipment in enumerate(request.shipments):
        amounts[f"shipments[{number}].amount"] = shipment.amount
    size = len(request.vehicles[0].capacity)
    for key, amount in amounts.items():
        if amount is not None and len(amount) != size:
            yield (
                f"{key}: its length is {len(amount)}, and that of vehicles[0].capacity is {size}. "
                "Give every capacity and every amount the same length."
            )


def _priced_profiles(request: Request) -> set[str]:
    return {name for name, each in (request.matrices or {}).items() if each.costs is not None}


def _wrong_vehicles(request: Request) -> Iterator[str]:
    priced = _priced_profiles(request)
    for number, each in enumerate(request.vehicles):
        if {each.start, each.start_index, each.end, each.end_index} == {None}:
            yield f"vehicles[{number}]: it has neither a start nor an end. Give at least one."
        if each.profile_name in priced and each.costs.per_hour != DEFAULT_PER_HOUR:
            yield (
                f"vehicles[{number}].costs.per_hour: matrices.{each.profile_name}.costs already "
                "gives the cost of travel. Remove one of them."
            )


def _ignored_keys(request: Request) -> Iterator[str]:
    priced = _priced_profiles(request)
    if any(each.costs.per_km and each.profile_name in priced for each in request.vehicles):
        yield '"per_km" is ignored, as in VROOM, where a profile has a matrix of costs.'
    if any(job.amount is not None and not _uses_amount(job) for job in request.jobs):
        yield '"amount" is ignored, as in VROOM, where a job has "delivery" or "pickup".'


def _uses_amount(job: Job) -> bool:
    return job.delivery is None and job.pickup is None


def _delivery(job: Job) -> list[int] | None:
    return job.amount if _uses_amount(job) else job.delivery


def _stops(request: Request, places: Places, size: int) -> Iterator[VrpStop]:
    """A pickup or a delivery whose id another task has too is named as in "pickup-7"."""

    def amount(values: list[int] | None) -> Amount:
        return tuple(map(float, values or [0] * size))

    tasks, jobs = list(request.tasks.values()), len(request.jobs)
    uses = Counter(task.id for _, task in tasks)
    for number, (kind, task) in enumerate(tasks):
        order = task if isinstance(task, Job) else request.shipments[(number - jobs) // 2]
        if isinstance(order, Job):
            delivery, pickup, partner = _delivery(order), order.pickup, None
        elif kind == "pickup":
            delivery, pickup, partner = None, order.amount, number + 1
        else:
            delivery, pickup, partner = order.amount, None, number - 1
        place = places.number_of(task.location_index, task.location)
        assert place is not None
        yield VrpStop(
            id=str(task.id) if kind == "job" or uses[task.id] == 1 else f"{kind}-{task.id}",
            place=place,
            delivery=amount(delivery),
            pickup=amount(pickup),
            partner=partner,
            is_origin=kind == "pickup",
            service=float(task.service),
            setup=float(task.setup),
            windows=windows_of(task.time_windows),
            skills=frozenset(map(str, order.skills)),
            priority=order.priority,
            remarks={"description": task.description} if task.description else {},
        )


def _reading(instance: VroomInstance, request: Request, places: Places) -> Reading:
    def total(amounts: Iterable[Amount | list[int]]) -> str:
        return " | ".join(f"{sum(each):,.0f}" for each in zip(*amounts, strict=True)) or "0"

    jobs = instance.stops[: len(request.jobs)]
    counts = {
        "jobs": len(request.jobs),
        "shipments": len(request.shipments),
        "locations": len(instance.points),
        "vehicles": len(request.vehicles),
        "vehicle types": len(instance.fleet),
        "breaks": sum(len(each.breaks) for each in request.vehicles),
        "tasks with windows": sum(stop.windows != ALWAYS for stop in instance.stops),
        "tasks with skills": sum(bool(stop.skills) for stop in instance.stops),
        "priority": sum(stop.priority for stop in instance.stops),
    }
    totals = {name: f"{count:,}" for name, count in counts.items() if count}
    totals["profiles"] = ", ".join(places.profile_names)
    totals["service and setup"] = f"{sum(s.service + s.setup for s in instance.stops):,.0f} s"
    if instance.has_loads:
        totals["deliveries"] = total(stop.delivery for stop in jobs)
        totals["pickups"] = total(stop.pickup for stop in jobs)
        totals["shipped"] = total(stop.pickup for stop in instance.stops if stop.is_origin)
        totals["capacity"] = total(each.capacity for each in request.vehicles)
    return Reading(totals=totals, notes=instance.notes)
