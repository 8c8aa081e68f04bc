"""Reading instances from Henke's and CVRPLIB's files, and from tables."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from problems.errors import InputError, explained_by
from problems.mcvrp.benchmark_files import read_benchmark
from problems.mcvrp.instance import MAX_PRODUCTS, McvrpInstance
from problems.mcvrp.options import Options, refuse_many_supplies, vehicle_of
from problems.mcvrp.supplies import choose_products, read_supplies
from problems.parsing.line_reader import show
from problems.routing.checks import exceeds
from problems.routing.spreadsheets.header import is_table
from problems.routing.spreadsheets.stops import StopTable

__all__ = ["Options", "read_instance"]


def read_instance(path: Path, options: Options) -> McvrpInstance:
    instance = _read_table(path, options) if is_table(path) else read_benchmark(path, options)
    with explained_by(instance.reading):
        _refuse_small_fleet(path, instance)
    notes = (f"{path}: {note}" for note in _notes(instance, options))
    return replace(instance, notes=(*notes, *instance.notes))


def _read_table(path: Path, options: Options) -> McvrpInstance:
    table = StopTable(
        path,
        options,
        "mcvrp",
        ["vehicles"],
        choose_loads=partial(choose_products, options.products),
    )
    table.require_depots(most=1)
    capacity = table.required_option("vehicle_capacity")
    unit = options.compartment_unit if math.isfinite(capacity) else 0
    vehicle = vehicle_of(path, capacity, unit, options.compartments or MAX_PRODUCTS)
    names, supplies = read_supplies(table, vehicle)
    fleets = table.limits("vehicles", options.vehicles)
    if (fleets == 0).any():
        table.depots[0].refuse("vehicles", "Give the depot a fleet, or empty the cell.")
    order = [*table.depots[:1], *table.stops]
    points, atlas = table.points_and_atlas(order)
    quantities = np.pad(supplies, ((1, 0), (0, 0)))
    refuse_many_supplies(path, quantities)
    due = quantities > 0
    due[1:] |= not names  # With one kind of demand, every customer is visited.
    return McvrpInstance(
        name=path.stem,
        notes=table.notes,
        reading=table.reading,
        ids=table.names(order),
        quantities=quantities,
        due=due,
        vehicle=replace(vehicle, compartments=min(vehicle.compartments, quantities.shape[1])),
        vehicles=int(fleets[0]) if math.isfinite(fleets[0]) else None,
        points=points,
        rounding=options.rounding or "none",
        atlas=atlas,
        product_names=names,
    )


def _notes(instance: McvrpInstance, options: Options) -> Iterator[str]:
    vehicle, customers = instance.vehicle, len(instance.ids) - 1
    if idle := customers - int(instance.due.any(axis=1).sum()):
        yield f"customers without any supply are not visited: {idle} of the {customers}."
    if options.compartments and len(instance.products) == 1:
        yield "the option compartments limits nothing, since there is one product."
    if exceeds(vehicle.capacity, vehicle.usable):
        yield (
            f"in steps of {show(vehicle.unit)}, compartments can take up only "
            f"{show(vehicle.usable)} of the capacity {show(vehicle.capacity)}."
        )


def _refuse_small_fleet(path: Path, instance: McvrpInstance) -> None:
    vehicle, fleet = instance.vehicle, instance.vehicles
    totals = [math.fsum(column) for column in instance.quantities.T]
    if fleet is None or fleet >= (fewest := vehicle.fewest_for(totals)):
        return
    stated = "the depot's vehicles" if instance.atlas.is_table else "VEHICLES"
    remedy = f"Raise {stated}, or the option vehicles, to at least {fewest}"
    if exceeds(room := vehicle.room_for(totals), fleet * vehicle.usable):
        steps = f" and take up {show(room)} in steps of {show(vehicle.unit)}"
        raise InputError(
            f"{path}: the supplies total {show(math.fsum(totals))}{steps if vehicle.unit else ''}, "
            f"but the fleet holds {fleet} x {show(vehicle.usable)} = "
            f"{show(fleet * vehicle.usable)}. {remedy}."
        )
    raise InputError(
        f"{path}: the {np.count_nonzero(totals)} product types need at least "
        f"{vehicle.compartments_for(totals)} compartments, but the fleet has {fleet} x "
        f"{vehicle.compartments} = {fleet * vehicle.compartments}. {remedy}, or allow more "
        "compartments."
    )
