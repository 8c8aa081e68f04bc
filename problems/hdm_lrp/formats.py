"""Reading an instance from a table, Prodhon's format, or Schneider's with additional keys."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from problems.errors import MAX_LISTED, InputError
from problems.hdm_lrp.instance import MealsInstance, Objective, Unserved
from problems.lrp import schneider
from problems.lrp.formats import from_prodhon, from_table, reading_of, refuse_oversize
from problems.lrp.instance import LrpInstance
from problems.lrp.kernel_tables import as_lengths
from problems.lrp.schneider import Amount
from problems.parsing.decoding import read_text
from problems.parsing.line_reader import MAX_MAGNITUDE
from problems.population import Array
from problems.routing.distances import distances_between
from problems.routing.limits import MAX_MATRIX_STOPS
from problems.routing.prodhon import read_prodhon
from problems.routing.spreadsheets.closed_roads import reached_from
from problems.routing.spreadsheets.errors import format_ids
from problems.routing.spreadsheets.header import is_table
from problems.routing.spreadsheets.options import MIN_POSITIVE, TableOptions, amount
from problems.routing.spreadsheets.stops import StopTable
from problems.routing.tolerances import with_slack
from problems.routing.travel import Atlas
from problems.validation import Validated


class Options(TableOptions):
    """A number here applies to every customer, kitchen or route, in place of the file's."""

    objective: Objective = Field(
        "front", description="The whole trade-off, or the plan with the least cost per customer."
    )
    unserved: Unserved = Field("customers", description="What the objective unserved counts.")
    meals: float | None = amount("Meals that a customer needs.")
    unloading_time: float | None = amount("Time at a customer.")
    kitchen_cost: float | None = amount("Cost of opening a kitchen.")
    kitchen_capacity: float | None = amount("Meals that a kitchen can make.")
    meal_cost: float | None = amount("Cost of making a meal.")
    vehicles: int | None = amount("Vehicles at a kitchen.")
    distance_cost: float | None = amount("Cost of a unit of distance.")
    max_duration: float | None = amount("Longest that a route may last.", MIN_POSITIVE)
    max_routes: int | None = amount("Routes from all kitchens together.", 1)
    vehicle_capacity: float | None = amount("Meals that a vehicle holds.", MIN_POSITIVE)
    route_cost: float | None = amount("Fixed cost of a route.")


class _CustomerEntry(schneider.CustomerEntry):
    unloading_time: Amount = 0.0


class _KitchenEntry(schneider.DepotEntry):
    meal_cost: Amount = 0.0
    vehicles: int | None = Field(None, ge=0, le=MAX_MAGNITUDE)


class _Extras(Validated):
    """A key of type `Any` may hold a list or a matrix, and is checked as it is converted."""

    distances: Any = None
    travel_times: Any = None
    speed: Annotated[float, Field(ge=MIN_POSITIVE, le=MAX_MAGNITUDE)] | None = None
    distance_cost: Any = 1.0
    max_duration: Any = None
    max_routes: int | None = Field(None, ge=1, le=MAX_MAGNITUDE)


class _Document(_Extras, schneider.Document):
    customers: schneider.Entries


def read_instance(path: Path, options: Options) -> MealsInstance:
    instance = _read_table(path, options) if is_table(path) else _read_benchmark(path, options)
    notes = (*instance.notes, *(f"{path}: {note}" for note in _notes(instance)))
    return replace(instance, notes=notes, reading=instance.reading or reading_of(instance))


def _read_table(path: Path, options: Options) -> MealsInstance:
    columns = ("cost", "capacity", "vehicles", "meal_cost")
    table = StopTable(path, options, "hdm-lrp", columns, MAX_MATRIX_STOPS)
    meal_costs, vehicles = table.costs("meal_cost"), table.limits("vehicles", None)
    costs, capacities = table.costs("cost"), table.limits("capacity", None)
    timed = options.max_duration is not None
    demands = table.demands(options.meals)
    if options.unloading_time is not None:
        table.service = dict.fromkeys(table.stops, options.unloading_time)
    table.require_depots()
    travel = table.points_and_atlas([*table.stops, *table.depots], timed, needs="nothing")
    base = from_table(table, demands, costs, capacities, *travel)
    if timed and not base.atlas.has_times:
        base = replace(base, atlas=replace(base.atlas, speed=1.0))
    service_times = [table.service[record] for record in table.stops]
    instance = _complete(path, base, _Extras(), options, service_times, meal_costs, vehicles)
    limit = base.atlas.in_time().open_limit  # A route that drives a closed road lasts too long.
    return replace(instance, shifts=np.minimum(instance.shifts, limit))


def _read_benchmark(path: Path, options: Options) -> MealsInstance:
    options.allow_only(path, {"speed", *Options.model_fields.keys() - TableOptions.model_fields})
    text = read_text(path)
    if schneider.is_json(text):
        document = schneider.parse_document(path, text, _Document)
        customers = schneider.parse_places(path, "customers", document.customers, _CustomerEntry)
        kitchens = schneider.parse_places(path, "depots", document.depots, _KitchenEntry)
        return _complete(
            path,
            schneider.instance_of(path, document, customers, kitchens),
            document,
            options,
            unloading_times=[customer.unloading_time for customer in customers],
            meal_costs=[kitchen.meal_cost for kitchen in kitchens],
            vehicles=[schneider.limit(kitchen.vehicles) for kitchen in kitchens],
        )
    base = from_prodhon(
        path, read_prodhon(path, demands_must_fit=False, max_stops=MAX_MATRIX_STOPS)
    )
    return _complete(path, base, _Extras(), options)


def _complete(
    path: Path,
    base: LrpInstance,
    extras: _Extras,
    options: Options,
    unloading_times: list[float] | float = 0.0,
    meal_costs: Array | list[float] | float = 0.0,
    vehicles: Array | list[float] | float = math.inf,
) -> MealsInstance:
    """Add the data that `lrp` does not have. An option overrides the file's value."""
    refuse_oversize(path, base)
    customers, kitchens = len(base.ids), len(base.depot_ids)
    distance_cost = extras.distance_cost
    if not _is_amount(distance_cost):
        distance_cost = _matrix(path, "distance_cost", distance_cost, base, "one such number or ")

    overridden = {
        "demands": np.full(customers, _option_or(options.meals, base.demands), float),
        "depot_costs": np.full(kitchens, _option_or(options.kitchen_cost, base.depot_costs), float),
        "depot_capacities": np.full(
            kitchens, _option_or(options.kitchen_capacity, base.depot_capacities), float
        ),
        "vehicle_capacity": _option_or(options.vehicle_capacity, base.vehicle_capacity),
        "route_cost": _option_or(options.route_cost, base.route_cost),
        "whole_hundredths": base.whole_hundredths and extras.distances is None,
        "distance_cost": _option_or(options.distance_cost, distance_cost),
        "atlas": base.atlas if base.atlas.is_table else _atlas(path, base, extras, options),
    }
    return MealsInstance(
        **(vars(base) | overridden),
        unloading_times=np.full(
            customers, _option_or(options.unloading_time, unloading_times), float
        ),
        meal_costs=np.full(kitchens, _option_or(options.meal_cost, meal_costs), float),
        vehicles=np.full(kitchens, _option_or(options.vehicles, vehicles), float),
        shifts=_shifts(path, extras, options, customers),
        unserved=options.unserved,
        objective=options.objective,
    )


def _atlas(path: Path, base: LrpInstance, extras: _Extras, options: Options) -> Atlas:
    if extras.speed is not None and extras.travel_times is not None:
        raise InputError(f'{path}: there are both "speed" and "travel_times". Remove one.')
    distances = times = None
    if extras.distances not in (None, "euclidean"):
        distances = _matrix(path, "distances", extras.distances, base, '"euclidean" or ')
    if extras.travel_times is not None:
        times = _matrix(path, "travel_times", extras.travel_times, base)
    return Atlas(
        distances=distances,
        times=times if options.speed is None else None,
        speed=options.speed or extras.speed or 1.0,
    )


def _option_or(option: float | None, stated: Any) -> Any:
    return stated if option is None else option


def _is_amount(value: Any, least: float = 0) -> bool:
    return type(value) in (int, float) and least <= value <= MAX_MAGNITUDE


def _matrix(path: Path, key: str, rows: Any, base: LrpInstance, otherwise: str = "") -> Array:
    """Read a matrix, and move the kitchens last. The file has them first, as the paper does."""
    kitchens = len(base.depot_ids)
    size = kitchens + len(base.ids)
    remedy = (
        f"A matrix has {size} rows of {size} numbers from 0 to {MAX_MAGNITUDE:g}, for the depots "
        f"and then the customers. Write {otherwise}a matrix."
    )
    if not (isinstance(rows, list) and len(rows) == size):
        raise InputError(f'{path}: "{key}" is not a list of {size} rows. {remedy}')
    for number, row in enumerate(rows, start=1):
        if not (isinstance(row, list) and len(row) == size and all(map(_is_amount, row))):
            raise InputError(f'{path}: row {number} of "{key}" is not valid. {remedy}')
    return np.roll(np.array(rows, float), -kitchens, axis=(0, 1))


def _shifts(path: Path, extras: _Extras, options: Options, customers: int) -> Array:
    """The duration limit of each route. One shift for each customer means no limit on routes."""
    stated = extras.max_duration
    limits = stated if isinstance(stated, list) else [stated]
    if stated is not None and not (
        limits and all(_is_amount(each, MIN_POSITIVE) for each in limits)
    ):
        raise InputError(
            f'{path}: "max_duration" is not valid. Write a number above 0 and up to '
            f"{MAX_MAGNITUDE:g}, or a list with one for each route."
        )
    if not isinstance(stated, list):
        limits = [stated or math.inf] * customers
    if options.max_duration is not None:
        limits = [options.max_duration] * len(limits)
    routes = min(options.max_routes or extras.max_routes or customers, customers)
    return np.array(sorted(limits, reverse=True)[:routes], float)


def _notes(instance: MealsInstance) -> Iterator[str]:
    unservable = [instance.ids[customer] for customer in np.flatnonzero(~_servable_alone(instance))]
    if unservable:
        more = f" and {len(unservable) - MAX_LISTED} more" if len(unservable) > MAX_LISTED else ""
        yield (
            "no kitchen can serve these customers, even on a route of their own: "
            f"{', '.join(unservable[:MAX_LISTED])}{more}. "
            "To serve them, raise the capacities, the vehicles or max_duration."
        )
    if (closed := instance.atlas.closed) is not None:
        kitchens = np.arange(len(instance.ids), len(closed))
        is_linked = reached_from(closed, kitchens) & reached_from(closed.T, kitchens)
        if cut_off := [instance.ids[customer] for customer in np.flatnonzero(~is_linked)]:
            yield f"closed roads cut these customers off: {format_ids(cut_off)}."
    timings = instance.unloading_times.any() or instance.atlas.times is not None
    if not instance.is_timed and (timings or instance.atlas.speed not in (None, 1)):
        yield "times limit nothing, since there is no max_duration. Set it as an option."


def _servable_alone(instance: MealsInstance) -> Array:
    room = with_slack(np.minimum(instance.depot_capacities, instance.vehicle_capacity))
    fits = (instance.demands[:, np.newaxis] <= room) & (instance.vehicles > 0)
    if instance.is_timed:
        duration = _round_trips(instance) + instance.unloading_times[:, np.newaxis]
        # If the direct road is closed, a way through other customers may still be open.
        is_closed = duration > instance.atlas.in_time().open_limit
        fits &= is_closed | (duration <= with_slack(instance.shifts[0]))
    return np.asarray(fits.any(axis=1))


def _round_trips(instance: MealsInstance) -> Array:
    """The driving time for each customer and kitchen, without the whole matrix."""
    timed, count = instance.atlas.in_time(), len(instance.ids)
    if (legs := timed.distances) is not None:
        return np.asarray((legs[:count, count:] + legs[count:, :count].T) / timed.divisor)
    distances = distances_between(instance.atlas, instance.points, instance.depot_points)
    return np.asarray(2 * as_lengths(instance, distances) / timed.divisor)
