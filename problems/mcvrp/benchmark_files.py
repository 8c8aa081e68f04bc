"""An instance from a file in TSPLIB's layout."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from problems.errors import InputError, refuse_all
from problems.mcvrp.checker import leg
from problems.mcvrp.instance import McvrpInstance, Rounding, Vehicle
from problems.mcvrp.options import Options, refuse_many_supplies, vehicle_of
from problems.mcvrp.tsplib import read_tsplib
from problems.parsing.line_reader import show
from problems.population import Array
from problems.routing.checks import exceeds
from problems.routing.limits import MAX_MATRIX_STOPS
from problems.routing.spreadsheets.summary import benchmark_reading
from problems.routing.tsplib.edge_weights import ROUNDINGS, points_and_atlas, signs_against_rounding
from problems.routing.tsplib.reader import TsplibFile


def read_benchmark(path: Path, options: Options) -> McvrpInstance:
    options.allow_only(path, ["compartment_unit", "compartments", "vehicles", "rounding"])
    file = read_tsplib(path)
    nodes, capacity = file.counts["DIMENSION"], file.amounts.get("CAPACITY", 1.0)
    if file.is_tour:  # One vehicle visits all nodes, and collects nothing.
        file.tables["DEMAND_SECTION"], file.counts["VEHICLES"] = np.zeros((nodes, 1)), 1
        file.row_lines["DEMAND_SECTION"] = []
    _refuse_bad_supplies(path, file)
    order = [*file.depots, *(row for row in range(nodes) if row not in file.depots)]
    quantities = file.tables["DEMAND_SECTION"][order]
    due = quantities > 0
    if _is_cvrp(path, file):
        due[1:] = True
    points, atlas = points_and_atlas(path, file, whole=not options.rounding)
    if atlas.distances is not None:
        atlas = replace(atlas, distances=atlas.distances[np.ix_(order, order)])
    products = file.counts.get("PRODUCT_TYPES", 1)
    compartments = min(options.compartments or file.counts.get("COMPARTMENTS", products), products)
    vehicle = vehicle_of(path, capacity, options.compartment_unit, compartments)
    refuse_all(_large_supplies(path, file, vehicle))
    instance = McvrpInstance(
        name=path.stem,
        notes=tuple(f"{path}: {note}" for note in _notes(file, points, options.rounding)),
        reading=benchmark_reading(nodes - 1, 1, quantities, math.inf if file.is_tour else capacity),
        ids=tuple(str(row + 1) for row in order),
        quantities=quantities,
        due=due,
        vehicle=vehicle,
        vehicles=options.vehicles or file.counts.get("VEHICLES"),
        points=points[order],
        rounding=options.rounding or ROUNDINGS.get(file.choices["EDGE_WEIGHT_TYPE"], "none"),
        atlas=atlas,
        max_length=file.amounts.get("DISTANCE", math.inf),
        service=file.amounts.get("SERVICE_TIME", 0.0) * ("DISTANCE" in file.amounts),
    )
    if "DISTANCE" in file.amounts:
        _refuse_distant_customers(path, instance)
    return instance


def _notes(file: TsplibFile, points: Array, rounding: Rounding | None) -> Iterator[str]:
    kind = file.choices["EDGE_WEIGHT_TYPE"]
    signs = signs_against_rounding(file, points)
    if kind in ("EUC_2D", "CEIL_2D") and signs and not rounding:
        yield (
            f"{kind} rounds each distance to a whole number, though {' and '.join(signs)}. "
            "For unrounded distances, set the option rounding to none."
        )
    if file.amounts.get("SERVICE_TIME") and "DISTANCE" not in file.amounts:
        yield "SERVICE_TIME limits nothing, since there is no DISTANCE."


def _refuse_distant_customers(path: Path, instance: McvrpInstance) -> None:
    if len(instance.products) > 1 or len(instance.ids) > MAX_MATRIX_STOPS + 1:
        raise InputError(
            f"{path}: mcvrp can honour DISTANCE only with one product and up to "
            f"{MAX_MATRIX_STOPS:,} customers. Remove that line."
        )
    trips = (
        leg(instance, 0, n) + instance.service + leg(instance, n, 0)
        for n in range(len(instance.ids))
    )
    refuse_all(
        f"{path}: a round trip to customer {name} is {show(length)} long with its service, and "
        f"DISTANCE is {show(instance.max_length)}. Raise it, or remove the customer."
        for name, length in list(zip(instance.ids, trips, strict=True))[1:]
        if exceeds(length, instance.max_length)
    )


def _is_cvrp(path: Path, file: TsplibFile) -> bool:
    products = file.counts.get("PRODUCT_TYPES")
    kind = file.choices.get("TYPE", "MCVRP" if products else "CVRP")
    if kind != "MCVRP" and products not in (None, 1):
        raise InputError(
            f"{path}: TYPE is {kind}, but there are {products} product types. Write TYPE : MCVRP."
        )
    return kind != "MCVRP"


def _refuse_bad_supplies(path: Path, file: TsplibFile) -> None:
    quantities, lines = file.tables["DEMAND_SECTION"], file.row_lines["DEMAND_SECTION"]
    refuse_all(
        f"{path}, line {lines[row]}: a supply of node {row + 1} is "
        f"{show(quantities[row].min())}. Make it 0 or more."
        for row in np.flatnonzero(quantities.min(axis=1) < 0).tolist()
    )
    if quantities[depot := file.depots[0]].any():
        raise InputError(
            f"{path}, line {lines[depot]}: node {depot + 1} is the depot, "
            "but has a supply. Make it 0, or correct DEPOT_SECTION."
        )
    refuse_many_supplies(path, quantities)


def _large_supplies(path: Path, file: TsplibFile, vehicle: Vehicle) -> Iterator[str]:
    quantities, lines = file.tables["DEMAND_SECTION"], file.row_lines["DEMAND_SECTION"]
    excess = f"exceeds the vehicle capacity {show(vehicle.capacity)}. Raise CAPACITY"
    for row, product in np.argwhere(quantities > vehicle.usable).tolist():
        load = float(quantities[row, product])
        supply = (
            f"{path}, line {lines[row]}: supply {show(load)} of product {product + 1} "
            f"at customer {row + 1}"
        )
        if exceeds(load, vehicle.capacity):
            yield f"{supply} {excess} or split the supply."
        elif exceeds(size := vehicle.size_for(load), vehicle.capacity):
            yield (
                f"{supply} needs a compartment of {show(size)} in steps of {show(vehicle.unit)}, "
                f"which {excess} or choose another compartment_unit."
            )
