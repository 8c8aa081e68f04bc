"""Reading instances from Henke's and CVRPLIB's files, and from tables."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from pydantic import Field

from problems.errors import InputError
from problems.mcvrp.instance import MAX_PRODUCTS, MAX_SUPPLIES, McvrpInstance, Rounding, Vehicle
from problems.mcvrp.supplies import read_supplies
from problems.mcvrp.tsplib import TsplibFile, read_tsplib
from problems.parsing.line_reader import MAX_MAGNITUDE, show
from problems.population import Array
from problems.routing.checks import exceeds
from problems.routing.distances import points_from_distances
from problems.routing.spreadsheets.columns import is_table
from problems.routing.spreadsheets.options import Names, TableOptions, amount
from problems.routing.spreadsheets.stops import StopTable
from problems.routing.travel import Atlas

_ROUNDINGS: dict[str, Rounding] = {"EUC_2D": "nearest", "CEIL_2D": "up"}
_MAX_STEPS = 10**6


class Options(TableOptions):
    compartment_unit: float = Field(
        0, ge=0, le=MAX_MAGNITUDE, description="Step in a compartment's size; 0 allows any size."
    )
    compartments: int | None = Field(
        None, ge=1, le=MAX_PRODUCTS, description="Compartments a vehicle, in place of the file's."
    )
    vehicles: int | None = Field(
        None, ge=1, le=10**9, description="Size of the fleet, in place of the file's."
    )
    rounding: Rounding | None = Field(
        None, description="Of distances, in place of the file's: none, nearest or up."
    )
    vehicle_capacity: float | None = amount("What a vehicle holds.", 1e-9)
    products: Names = Field(None, description="The columns of the products; else demand_NAME.")


def read_instance(path: Path, options: Options) -> McvrpInstance:
    instance = _read_table(path, options) if is_table(path) else _read_benchmark(path, options)
    _refuse_small_fleet(path, instance)
    notes = (f"{path}: {note}" for note in _notes(instance))
    return replace(instance, notes=(*notes, *instance.notes))


def _read_table(path: Path, options: Options) -> McvrpInstance:
    table = StopTable(path, options, "mcvrp", ["vehicles"])
    table.require_depots(most=1)
    capacity = table.required_option("vehicle_capacity")
    unit = options.compartment_unit if math.isfinite(capacity) else 0
    vehicle = _vehicle(path, capacity, unit, options.compartments or MAX_PRODUCTS)
    names, supplies = read_supplies(table, options.products, vehicle)
    fleets = table.limits("vehicles", options.vehicles)
    if (fleets == 0).any():
        table.depots[0].refuse("vehicles", "Give the depot a fleet, or empty the cell.")
    order = [*table.depots[:1], *table.stops]
    points, atlas = table.points_and_atlas(order)
    quantities = np.pad(supplies, ((1, 0), (0, 0)))
    _refuse_many_supplies(path, quantities)
    due = quantities > 0
    due[1:] |= not names  # With one kind of demand, every customer is visited.
    return McvrpInstance(
        name=path.stem,
        notes=table.notes,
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


def _read_benchmark(path: Path, options: Options) -> McvrpInstance:
    options.allow_only(path, ["compartment_unit", "compartments", "vehicles", "rounding"])
    file = read_tsplib(path)
    _refuse_bad_supplies(path, file)
    nodes = file.counts["DIMENSION"]
    order = [file.depot, *(row for row in range(nodes) if row != file.depot)]
    quantities = file.tables["DEMAND_SECTION"][order]
    due = quantities > 0
    if _is_cvrp(path, file):
        due[1:] = True
    points = file.tables.get("NODE_COORD_SECTION", file.tables.get("DISPLAY_DATA_SECTION"))
    matrix = file.tables.get("EDGE_WEIGHT_SECTION")
    atlas = Atlas(located=points is not None)
    if matrix is not None:
        atlas = replace(atlas, distances=matrix[np.ix_(order, order)])
        points = points_from_distances(matrix) if points is None else points
    assert points is not None
    products = file.counts.get("PRODUCT_TYPES", 1)
    compartments = min(options.compartments or file.counts.get("COMPARTMENTS", products), products)
    vehicle = _vehicle(path, file.capacity, options.compartment_unit, compartments)
    _refuse_large_supplies(path, file, vehicle)
    kind, notes = file.choices["EDGE_WEIGHT_TYPE"], []
    if kind in _ROUNDINGS and not options.rounding and (points % 1).any():
        notes.append(
            f"{path}: {kind} rounds each distance to a whole number, though the coordinates have "
            "decimals. For unrounded distances, set the option rounding to none."
        )
    return McvrpInstance(
        name=path.stem,
        notes=tuple(notes),
        ids=tuple(str(row + 1) for row in order),
        quantities=quantities,
        due=due,
        vehicle=vehicle,
        vehicles=options.vehicles or file.counts.get("VEHICLES"),
        points=points[order],
        rounding=options.rounding or _ROUNDINGS.get(kind, "none"),
        atlas=atlas,
    )


def _is_cvrp(path: Path, file: TsplibFile) -> bool:
    products = file.counts.get("PRODUCT_TYPES")
    kind = file.choices.get("TYPE", "MCVRP" if products else "CVRP")
    if kind == "CVRP" and products not in (None, 1):
        raise InputError(
            f"{path}: TYPE is CVRP, but there are {products} product types. Write TYPE : MCVRP."
        )
    return kind == "CVRP"


def _vehicle(path: Path, capacity: float, unit: float, compartments: int) -> Vehicle:
    if unit and not capacity / _MAX_STEPS <= unit <= capacity:
        raise InputError(
            f"{path}: the option compartment_unit is {show(unit)}. Make it at most the vehicle "
            f"capacity {show(capacity)} and at least a millionth of it, or 0 for any size."
        )
    return Vehicle(capacity=capacity, compartments=compartments, unit=unit)


def _notes(instance: McvrpInstance) -> Iterator[str]:
    vehicle, customers = instance.vehicle, len(instance.ids) - 1
    if idle := customers - int(instance.due.any(axis=1).sum()):
        yield f"customers without any supply are not visited: {idle} of the {customers}."
    if exceeds(vehicle.capacity, vehicle.usable):
        yield (
            f"in steps of {show(vehicle.unit)}, compartments can take up only "
            f"{show(vehicle.usable)} of the capacity {show(vehicle.capacity)}."
        )


def _refuse_bad_supplies(path: Path, file: TsplibFile) -> None:
    quantities = file.tables["DEMAND_SECTION"]
    if quantities.min() < 0:
        row = int(quantities.min(axis=1).argmin())
        raise InputError(
            f"{path}, line {file.demand_lines[row]}: a supply of node {row + 1} is "
            f"{show(quantities.min())}. Make it 0 or more."
        )
    if quantities[file.depot].any():
        raise InputError(
            f"{path}, line {file.demand_lines[file.depot]}: node {file.depot + 1} is the depot, "
            "but has a supply. Make it 0, or correct DEPOT_SECTION."
        )
    _refuse_many_supplies(path, quantities)


def _refuse_many_supplies(path: Path, quantities: Array) -> None:
    if (count := np.count_nonzero(quantities)) > MAX_SUPPLIES:
        raise InputError(
            f"{path}: there are {count:,} supplies, and the limit is {MAX_SUPPLIES:,}. "
            "Divide the customers among several files."
        )


def _refuse_large_supplies(path: Path, file: TsplibFile, vehicle: Vehicle) -> None:
    quantities = file.tables["DEMAND_SECTION"]
    row, product = np.unravel_index(quantities.argmax(), quantities.shape)
    largest = float(quantities[row, product])
    if not exceeds(size := vehicle.size_for(largest), vehicle.capacity):
        return
    supply = (
        f"{path}, line {file.demand_lines[row]}: supply {show(largest)} of product {product + 1} "
        f"at customer {row + 1}"
    )
    excess = f"exceeds the vehicle capacity {show(vehicle.capacity)}. Raise CAPACITY"
    if exceeds(largest, vehicle.capacity):
        raise InputError(f"{supply} {excess} or split the supply.")
    raise InputError(
        f"{supply} needs a compartment of {show(size)} in steps of {show(vehicle.unit)}, which "
        f"{excess} or choose another compartment_unit."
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
