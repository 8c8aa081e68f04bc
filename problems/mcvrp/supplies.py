"""The columns of a user's table that hold the products."""

import re
from collections.abc import Sequence

import numpy as np

from problems.errors import unknown
from problems.mcvrp.instance import MAX_PRODUCTS, Vehicle
from problems.parsing.line_reader import show
from problems.population import Array
from problems.routing.checks import exceeds
from problems.routing.spreadsheets.stops import StopTable
from problems.routing.spreadsheets.table import TableRecord, key_of

_PRODUCT = re.compile(r"(?:demand|supply|quantity)[\s_:-]+([^\s(\[].*?)(?:\s*[(\[].*)?", re.I)


def read_supplies(
    stops: StopTable, products: Sequence[str] | None, vehicle: Vehicle
) -> tuple[tuple[str, ...], Array]:
    """The products' names, or none for a single column `demand`, and a row of amounts per stop."""
    table = stops.table
    indices = _named(stops, products) if products else _prefixed(stops)
    if not indices:
        if "demand" not in table.columns and not products:
            remedy = "Add demand, or demand_NAME for each, or list them in the option products."
            table.add_error("the header has no column for a product", remedy)
            return (), np.zeros((len(stops.stops), 1))
        loads = [
            _supply(stops, record, "demand", vehicle) for record in stops.stops if not products
        ]
        return (), np.array(loads).reshape(-1, 1)
    if len(indices) > MAX_PRODUCTS:
        table.add_error(f"there are over {MAX_PRODUCTS} products", "Merge some.")
    for name in indices:
        if re.search("[,;\0-\x1f]", name):
            table.add_error(f"the product {name!r} has a separator in its name", "Rename it.")
    if "demand" in table.columns and not products:
        titles = f'"{table.title("demand")}" and "{table.titles[min(indices.values())]}"'
        remedy = "List the products in the option products, or set one aside with ignore_columns."
        table.add_error(f"either of {titles} could hold what is collected", remedy)
    table.columns.pop("demand", None)
    # In the order of their names, so that the order of the columns makes no difference.
    columns = {f"product {name}": indices[name] for name in sorted(indices, key=str.casefold)}
    table.columns |= columns
    rows = [
        [_supply(stops, record, c, vehicle) if record.cell(c) else 0.0 for c in columns]
        for record in stops.stops
    ]
    return tuple(column.removeprefix("product ") for column in columns), np.array(rows)


def _named(stops: StopTable, products: Sequence[str]) -> dict[str, int]:
    table, indices = stops.table, dict[str, int]()
    known = {key_of(name): index for name, index in _prefixed(stops).items()}
    keys = list(map(key_of, table.titles))
    for name in products:
        if keys.count(key := key_of(name)) > 1:
            table.add_error(f'the header has more than one column "{name}"', "Remove one.")
        index = keys.index(key) if key and key in keys else known.get(key)
        if index is None or index in indices.values():
            hint = unknown("product", name, table.others) if index is None else "Name it once."
            table.add_error(f'the product "{name}" has no column of its own', hint)
        else:
            indices[name] = index
    return indices


def _prefixed(stops: StopTable) -> dict[str, int]:
    indices: dict[str, int] = {}
    for index, title in enumerate(stops.table.titles):
        if key_of(title) not in stops.table.ignored and (match := _PRODUCT.fullmatch(title)):
            if key_of(match[1]) in map(key_of, indices):
                stops.table.add_error(
                    f'the header has more than one column "{title}"', "Remove one."
                )
            indices[match[1].lower()] = index
    return indices


def _supply(stops: StopTable, record: TableRecord, column: str, vehicle: Vehicle) -> float:
    load = stops.load(record, column, vehicle.capacity)
    if load <= vehicle.capacity and exceeds(vehicle.size_for(load), vehicle.capacity):
        record.refuse(
            column,
            f"In steps of {show(vehicle.unit)}, no compartment holds that: "
            "raise vehicle_capacity, or choose another compartment_unit.",
        )
    return load
