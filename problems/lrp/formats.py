"""Reading an instance from a table, Prodhon's format or Schneider's; refusing infeasible ones."""

import math
from dataclasses import replace
from pathlib import Path

from problems.errors import InputError, explained_by, refuse_all
from problems.lrp.instance import LrpInstance
from problems.lrp.schneider import is_json, read_schneider
from problems.parsing.decoding import read_text
from problems.parsing.line_reader import show
from problems.population import Array
from problems.reading import Reading
from problems.routing.checks import exceeds
from problems.routing.limits import MAX_DEPOTS, MAX_MATRIX_STOPS
from problems.routing.prodhon import ProdhonFile, read_prodhon
from problems.routing.spreadsheets.header import is_table
from problems.routing.spreadsheets.options import MIN_POSITIVE, TableOptions, amount
from problems.routing.spreadsheets.stops import StopTable
from problems.routing.spreadsheets.summary import benchmark_reading
from problems.routing.travel import Atlas

MAX_TABULATED = MAX_MATRIX_STOPS + MAX_DEPOTS
"""Customers and depots together. A table of the legs between so many takes 1 GB."""


class Options(TableOptions):
    vehicle_capacity: float | None = amount("What a vehicle holds.", MIN_POSITIVE)
    route_cost: float | None = amount("Fixed cost of a route.")
    distance_cost: float | None = amount("Cost of a unit of distance; else 1.")
    depot_cost: float | None = amount("Cost of opening each depot.")
    depot_capacity: float | None = amount("What each depot can supply.")
    demand: float | None = amount("Of every customer.")


def read_instance(path: Path, options: Options) -> LrpInstance:
    if is_table(path):
        table = StopTable(path, options, "lrp", ("cost", "capacity"))
        capacity = table.required_option("vehicle_capacity")
        demands, costs = (
            table.demands(options.demand, capacity),
            table.costs("cost", options.depot_cost),
        )
        route_cost, rate = (
            options.route_cost or 0.0,
            1.0 if options.distance_cost is None else options.distance_cost,
        )
        fixed_length = (costs.sum() + route_cost * len(demands)) / (rate or 1)
        order = [*table.stops, *table.depots]
        capacities = table.limits("capacity", options.depot_capacity)
        table.require_depots()
        travel = table.points_and_atlas(order, fixed_length=fixed_length)
        instance = replace(
            from_table(table, demands, costs, capacities, *travel),
            vehicle_capacity=capacity,
            route_cost=route_cost,
            distance_cost=rate,
        )
        if instance.atlas.closed is not None and not rate:
            raise InputError(
                f"{path}: lrp cannot avoid closed roads if distance costs nothing. "
                "Make the option distance_cost above 0, however small."
            )
    else:
        options.allow_only(path, [])
        text = read_text(path)
        json = is_json(text)
        instance = read_schneider(path, text) if json else from_prodhon(path, read_prodhon(path))
        instance = replace(instance, reading=reading_of(instance))
    refuse_oversize(path, instance)
    with explained_by(instance.reading):
        _refuse_infeasible(path, instance)
    return instance


def reading_of(instance: LrpInstance) -> Reading:
    """For a benchmark file."""
    counts = len(instance.ids), len(instance.depot_ids)
    reading = benchmark_reading(*counts, instance.demands, instance.vehicle_capacity)
    return with_depot_capacity(reading, instance.depot_capacities)


def with_depot_capacity(reading: Reading, capacities: Array) -> Reading:
    if math.isinf(total := math.fsum(capacities)):
        return reading
    return replace(reading, totals={**reading.totals, "total depot capacity": show(total)})


def from_table(
    table: StopTable, demands: Array, costs: Array, capacities: Array, points: Array, atlas: Atlas
) -> LrpInstance:
    """Build an instance with free, uncapacitated vehicles. The points have the depots last."""
    return LrpInstance(
        name=table.path.stem,
        notes=table.notes,
        reading=with_depot_capacity(table.reading, capacities),
        ids=table.names(table.stops),
        points=points[: len(demands)],
        demands=demands,
        depot_ids=table.names(table.depots),
        depot_points=points[len(demands) :],
        depot_capacities=capacities,
        depot_costs=costs,
        vehicle_capacity=math.inf,
        route_cost=0.0,
        atlas=atlas,
    )


def from_prodhon(path: Path, file: ProdhonFile) -> LrpInstance:
    return LrpInstance(
        name=path.stem,
        ids=tuple(str(number + 1) for number in range(len(file.customers))),
        points=file.customers,
        demands=file.demands,
        depot_ids=tuple(str(number + 1) for number in range(len(file.depots))),
        depot_points=file.depots,
        depot_capacities=file.depot_capacities,
        depot_costs=file.depot_costs,
        vehicle_capacity=file.vehicle_capacity,
        route_cost=file.route_cost,
        whole_hundredths=file.whole_hundredths,
    )


def refuse_oversize(path: Path, instance: LrpInstance) -> None:
    """More depots than `MAX_DEPOTS` are allowed only while a matrix can hold all the places."""
    depots = len(instance.depot_ids)
    if depots > MAX_DEPOTS and (places := len(instance.ids) + depots) > MAX_TABULATED:
        raise InputError(
            f"{path}: there are {places:,} customers and depots, and with over {MAX_DEPOTS:,} "
            f"depots the limit is {MAX_TABULATED:,}. Drop some candidate depots, or split the "
            "region."
        )


def _refuse_infeasible(path: Path, instance: LrpInstance) -> None:
    limits = {
        "the vehicle capacity": instance.vehicle_capacity,
        "the largest depot's capacity": instance.depot_capacities.max(),
    }
    for what, limit in limits.items():
        refuse_all(
            f"{path}: demand {show(demand)} of customer {name} exceeds {what} {show(limit)}. "
            "Raise the capacity or split the order."
            for name, demand in zip(instance.ids, instance.demands.tolist(), strict=True)
            if exceeds(demand, limit)
        )
    total, capacity = math.fsum(instance.demands), math.fsum(instance.depot_capacities)
    if exceeds(total, capacity):
        raise InputError(
            f"{path}: the customers need {show(total)} in all, but the depots together hold "
            f"{show(capacity)}. Raise their capacities, or use hdm-lrp, which may leave some out."
        )
