"""Reading an instance from a table, or from a file that was made for the discrete problem."""

import math
from dataclasses import replace
from pathlib import Path

from problems.continuous_lrp.instance import ContinuousLrpInstance
from problems.continuous_lrp.projection import max_distortion
from problems.errors import InputError, explained_by
from problems.routing.prodhon import read_prodhon
from problems.routing.spreadsheets.header import is_table
from problems.routing.spreadsheets.options import MIN_POSITIVE, TableOptions, amount
from problems.routing.spreadsheets.stops import StopTable
from problems.routing.spreadsheets.summary import benchmark_reading

_WARNING_REACH, _MAX_REACH = 0.08, 0.5
"""In radii of the earth. The projection stretches lengths by 0.1% and by 4% there."""


class Options(TableOptions):
    vehicle_capacity: float | None = amount("What a vehicle holds.", MIN_POSITIVE)
    depot_cost: float | None = amount("Cost of a depot, in place of the file's.")
    route_cost: float | None = amount("Fixed cost of a route.")
    distance_cost: float | None = amount("Cost of a unit of distance; else 1.", MIN_POSITIVE)
    demand: float | None = amount("Of every customer.")


def read_instance(path: Path, options: Options) -> ContinuousLrpInstance:
    return _read_table(path, options) if is_table(path) else _read_benchmark(path, options)


def _read_table(path: Path, options: Options) -> ContinuousLrpInstance:
    table = StopTable(path, options, "continuous-lrp")
    table.refuse_matrices("A free depot has no row in one: give coordinates, or choose lrp.")
    capacity, depot_cost = (
        table.required_option("vehicle_capacity"),
        table.required_option("depot_cost"),
    )
    demands = table.demands(options.demand, capacity)
    if table.depots:
        table.errors.add_note(str(path), "the depots are ignored. To choose among them, use lrp.")
    points, atlas = table.points_and_atlas(table.stops)
    instance = ContinuousLrpInstance(
        name=path.stem,
        notes=table.notes,
        reading=table.reading,
        ids=table.names(table.stops),
        points=points,
        demands=demands,
        vehicle_capacity=capacity,
        depot_cost=depot_cost,
        route_cost=options.route_cost or 0.0,
        distance_cost=options.distance_cost or 1.0,
        atlas=atlas,
    )
    if instance.reach <= _WARNING_REACH:
        return instance
    extent = (
        f"the region reaches {instance.reach * (atlas.radius or 0):,.0f} {options.unit or 'km'}"
    )
    if instance.reach > _MAX_REACH:
        with explained_by(instance.reading):
            raise InputError(
                f"{path}: {extent} from its centre, too far to place depots on a flat map of it. "
                "Look for a wrong position, split the region, or use lrp."
            )
    note = (
        f"{path}: {extent} from its centre, so the search misjudges lengths by up to "
        f"{max_distortion(instance.reach):.1%}. The cost that is reported is exact."
    )
    return replace(instance, notes=(*instance.notes, note))


def _read_benchmark(path: Path, options: Options) -> ContinuousLrpInstance:
    """Take the customers, fleet and costs; the file's candidate depots are ignored."""
    options.allow_only(path, ["depot_cost"])
    file = read_prodhon(path)
    notes = []
    depot_cost = options.depot_cost
    if depot_cost is None and file.depot_costs.min() == file.depot_costs.max():
        depot_cost = float(file.depot_costs[0])
    if depot_cost is None:
        depot_cost = math.fsum(file.depot_costs) / len(file.depot_costs)
        notes.append(
            f"{path}: the depots' costs differ, so a free depot costs their mean, "
            f"{depot_cost:g}. Set another with the option depot_cost."
        )
    if file.depot_capacities.min() < file.demands.sum():
        notes.append(f"{path}: the depots' capacities are ignored, since free depots have none.")
    return ContinuousLrpInstance(
        name=path.stem,
        notes=tuple(notes),
        reading=benchmark_reading(len(file.customers), 0, file.demands, file.vehicle_capacity),
        ids=tuple(str(number) for number in range(1, len(file.customers) + 1)),
        points=file.customers,
        demands=file.demands,
        vehicle_capacity=file.vehicle_capacity,
        depot_cost=depot_cost,
        route_cost=file.route_cost,
        whole_hundredths=file.whole_hundredths,
    )
