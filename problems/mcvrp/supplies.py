"""The columns of a user's table that hold the products."""

import re
from collections.abc import Sequence

import numpy as np

from problems.errors import unknown
from problems.mcvrp.instance import MAX_PRODUCTS, Vehicle
from problems.parsing.line_reader import show
from problems.parsing.units import LOAD, unit_named
from problems.population import Array
from problems.routing.checks import exceeds
from problems.routing.spreadsheets.columns import COLUMNS
from problems.routing.spreadsheets.stops import StopTable, demand_column
from problems.routing.spreadsheets.table import InputTable, TableRecord
from problems.routing.spreadsheets.titles import bracket_of, key_of
from problems.routing.spreadsheets.totals import is_total, without_totals

_PRODUCT = re.compile(r"(?:demand|supply|quantity)[\s_:-]+([^\s(\[].*?)(?:\s*[(\[].*)?", re.I)
_PREFIX = "product "
_MEASURES = ("weight", "mass", "volume", "cube", "count")
_NOT_PRODUCTS = ("date", "day", "id", "unit")
_KEEP_ONE = "Keep the one that limits a vehicle, and name the other in the option ignore_columns."


def choose_products(products: Sequence[str] | None, table: InputTable) -> list[str]:
    """Make the table read its products, and name their columns. `products` is the option."""
    indices = _named(table, products) if products else without_totals(table, _prefixed(table))
    if not indices:
        if "demand" not in table.columns and not products:
            remedy = "Add demand, or demand_NAME for each, or list them in the option products."
            if rivals := table.rivals.get("demand"):
                remedy = f"Of {rivals}, name the one that limits a vehicle in the option products."
            table.add_error("the header has no column for a product", remedy)
        return [] if products else demand_column(table)
    if len(indices) > MAX_PRODUCTS:
        table.add_error(f"there are over {MAX_PRODUCTS} products", "Merge some.")
    for name in indices:
        if re.search("[,;\0-\x1f]", name):
            table.add_error(f"the product {name!r} has a separator in its name", "Rename it.")
    demand = table.columns.pop("demand", None)
    is_rival = demand is not None and not products and "demand" not in table.likely
    if is_rival and demand is not None and not is_total(table, demand, list(indices.values()), 1):
        titles = f'"{table.titles[demand]}" and "{table.titles[min(indices.values())]}"'
        remedy = "List the products in the option products, or set one aside with ignore_columns."
        table.add_error(f"either of {titles} could hold what is collected", remedy)
    # In the order of their names, so that the order of the columns makes no difference.
    columns = {_PREFIX + name: indices[name] for name in sorted(indices, key=str.casefold)}
    for column, index in columns.items():
        table.use(column, index, COLUMNS["demand"])
    _check_units_in_names(table, columns)
    return list(columns)


def read_supplies(stops: StopTable, vehicle: Vehicle) -> tuple[tuple[str, ...], Array]:
    """The products' names, or none for a single column `demand`, and a row of amounts per stop."""
    columns = [column for _, column in stops.loads]
    amounts = [
        [_supply(stops, r, c, vehicle) if r.cell(c) or c == "demand" else 0.0 for r in stops.stops]
        for c in columns
    ]
    names = tuple(column.removeprefix(_PREFIX) for column in columns if column != "demand")
    return names, np.column_stack(amounts or [[0.0] * len(stops.stops)])


def _named(table: InputTable, products: Sequence[str]) -> dict[str, int]:
    indices: dict[str, int] = {}
    known = {key_of(name): index for name, index in _prefixed(table).items()}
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


def _prefixed(table: InputTable) -> dict[str, int]:
    indices: dict[str, int] = {}
    for index, title in enumerate(table.names):
        if (match := _PRODUCT.fullmatch(title)) and key_of(match[1]) not in _NOT_PRODUCTS:
            if key_of(match[1]) in map(key_of, indices):
                table.add_error(f'the header has more than one column "{title}"', "Remove one.")
            indices[match[1].lower()] = index
    return indices


def _check_units_in_names(table: InputTable, columns: dict[str, int]) -> None:
    """A product's name may be a unit or a measure. But among several, a letter is only a name."""
    names = {column: key_of(column.removeprefix(_PREFIX)) for column in columns}
    letters = [c for c, name in names.items() if len(name) == 1 and not bracket_of(table.title(c))]
    units = [column for column, name in names.items() if unit_named(name, LOAD)]
    if columns.keys() - units or (letters[1:] and letters == units):
        table.units = {
            column: unit for column, unit in table.units.items() if column not in letters
        }
    elif units[1:] and len({table.units[column].quantity for column in units}) == 1:
        titles = " and ".join(f'"{table.title(column)}"' for column in units)
        table.add_error(f"{titles} look like one load in two units", _KEEP_ONE)
    measures = [column for column, name in names.items() if name in _MEASURES]
    if measures and len({*measures, *units} - {*letters}) > 1:
        titles = " and ".join(f'"{table.title(c)}"' for c in columns if c in (*measures, *units))
        table.add_error(f"{titles} measure different things, and cannot be added up", _KEEP_ONE)


def _supply(stops: StopTable, record: TableRecord, column: str, vehicle: Vehicle) -> float:
    load = stops.load(record, column, vehicle.capacity)
    if (
        vehicle.unit
        and load <= vehicle.capacity
        and exceeds(vehicle.size_for(load), vehicle.capacity)
    ):
        record.refuse(
            column,
            f"In steps of {show(vehicle.unit)}, no compartment holds that: "
            "raise vehicle_capacity, or choose another compartment_unit.",
        )
    return load
