"""The dimensions of a load: which columns hold each, which capacity limits it, and in what unit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from problems.errors import unknown
from problems.parsing.units import LOAD, Unit, unit_named
from problems.routing.spreadsheets.columns import COLUMNS, DELIVERY
from problems.routing.spreadsheets.errors import format_ids
from problems.routing.spreadsheets.loads import Column, unify_loads
from problems.routing.spreadsheets.table import InputTable, TableRecord
from problems.routing.spreadsheets.totals import is_total, without_totals
from problems.vrp.formats.table.cells import limit
from problems.vrp.formats.table.load_columns import DEMAND, LoadColumn, load_name
from problems.vrp.instance import Amount
from problems.vrp.options import Options

_SET_ASIDE = "Rename one, or name it in the option ignore_columns."


@dataclass(eq=False)
class Load:
    name: str
    columns: list[LoadColumn]
    is_product: bool = False
    is_by_row: bool = False
    """Whether its columns hold it only in the rows that name it in the column `product`."""
    capacity: LoadColumn | None = None
    unit: Unit | None = None


@dataclass(eq=False)
class _Group:
    """The loads that one capacity can limit: all products together, or any other load alone."""

    loads: list[Load]
    capacity: LoadColumn | None = None
    more: list[Column] = field(default_factory=list)
    """Other columns that count in its unit."""

    @property
    def columns(self) -> list[LoadColumn]:
        return list(dict.fromkeys(column for load in self.loads for column in load.columns))

    @property
    def quantities(self) -> set[str]:
        return {unit.quantity for column in self.columns if (unit := column.unit)}

    @property
    def is_plain(self) -> bool:
        return self.loads[0].is_product or any(column.is_plain for column in self.columns)


class Loads:
    """The first of `each` is what the option vehicle_capacity and a depot's capacity limit."""

    def __init__(
        self,
        tables: Sequence[InputTable],
        fleet: InputTable | None,
        amounts: list[LoadColumn],
        capacities: list[LoadColumn],
        options: Options,
    ) -> None:
        self._table, self._options = tables[0], options
        self._has_compartments = bool(
            options.compartments
            or options.compartment_unit
            or (fleet and any(fleet.cells("compartments") + fleet.cells("compartment_unit")))
        )
        self._capacities = {column.name: _used(column) for column in capacities}
        loads = self._loads_in(tables, _joined(amounts))
        products = [load for load in loads if load.is_product]
        groups = [_Group(products)] * bool(products)
        groups += [_Group([load]) for load in loads if not load.is_product]
        self._groups = groups = self._with_capacities(groups or [_Group([Load("", [])])])
        groups[0].more += [(table, "capacity") for table in tables if "capacity" in table.columns]
        for group in groups:
            if fleet and group.loads[0].is_product and "compartment_unit" in fleet.columns:
                group.more.append((fleet, "compartment_unit"))
            self._unify(group)
        self.each = [load for group in groups for load in group.loads]

    def limits(self, record: TableRecord | None) -> tuple[Amount, float]:
        """A vehicle's capacity for each load, and its space for all compartments."""

        def read(column: LoadColumn | None) -> float:
            return limit(record, column.key) if record and column else math.inf

        capacities, space = list[float](), math.inf
        for group in self._groups:
            shared = (group is self._groups[0] and self._options.vehicle_capacity) or read(
                group.capacity
            )
            if group.loads[0].is_product:
                space = shared
            capacities += (min(shared, read(load.capacity)) for load in group.loads)
        return tuple(capacities), space

    def _loads_in(self, tables: Sequence[InputTable], columns: list[LoadColumn]) -> list[Load]:
        listed = [load_name(name) for name in self._options.products or ()]
        columns = columns if listed else _without_totals(columns)
        loads: dict[str, Load] = {}
        for column in map(_used, columns):
            loads.setdefault(column.name, Load(column.name, [])).columns.append(column)
        cells = (cell for table in tables for cell in table.cells("product") if cell)
        named = sorted(set(map(load_name, set(cells))) - {""})
        if (
            loads
            and named
            and (self._has_compartments or listed or self._capacities.keys() & named)
        ):
            first = next((load for load in loads.values() if load.columns[0].is_plain), None)
            shared = loads.pop((first or next(iter(loads.values()))).name).columns
            loads = {name: Load(name, shared, is_by_row=True) for name in named} | loads
        else:
            for table in tables:
                table.columns.pop("product", None)
        for name in (name for name in listed if name not in loads):
            what = f'the product "{name}" has no column of its own'
            self._table.add_error(what, unknown("product", name, filter(None, loads)))
        for name, load in loads.items():
            is_good = load.is_by_row or not load.columns[0].is_measure
            shares_space = (
                self._has_compartments or name not in self._capacities or "" in self._capacities
            )
            load.is_product = name in listed if listed else is_good and shares_space
        if self._options.compartment_unit or (len(loads) == 1 and self._has_compartments):
            for load in list(loads.values())[: not any(e.is_product for e in loads.values())]:
                load.is_product = True
        if self._has_compartments and not any(load.is_product for load in loads.values()):
            self._table.add_note(
                "compartments limit nothing, since there are no products. Add a column product, "
                "or a column demand_NAME for each."
            )
        return sorted(loads.values(), key=lambda load: (load.name != "weight", load.name))

    def _with_capacities(self, groups: list[_Group]) -> list[_Group]:
        """Match them by name, and the rest by unit. The group of a plain capacity comes first."""
        spare = dict(self._capacities)
        for group in groups:
            for load in group.loads:
                own = spare.pop(load.name, None) if load.name or not load.is_product else None
                load.capacity, group.capacity = (own, None) if load.is_product else (None, own)
        for column in sorted(spare.values(), key=lambda each: not each.name):
            if found := self._group_for(column.title, column.unit, groups, column):
                found.capacity = column
            else:
                column.table.add_note(f'"{column.title}" limits nothing: no stop has such a load.')
        first = next((g for g in groups if g.capacity and g.capacity.is_plain), None)
        if not first and self._options.vehicle_capacity:
            unit = unit_named(self._options.load_unit or "", LOAD)
            first = self._group_for("vehicle_capacity", unit, groups, None)
        return sorted(groups, key=lambda g: (g is not first, not g.capacity, not g.is_plain))

    def _group_for(
        self, title: str, unit: Unit | None, groups: list[_Group], column: LoadColumn | None
    ) -> _Group | None:
        """The group that a capacity limits, although their names differ."""
        found = [group for group in groups if not group.capacity and group.columns]
        if column and not column.is_plain:
            found = [
                g for g in found if g.is_plain and (column.is_measure or not g.loads[0].is_product)
            ]
        found = [group for group in found if unit and unit.quantity in group.quantities] or found
        found = [group for group in found if group.is_plain] or found
        if found[1:]:
            titles = " or ".join(f'"{group.columns[0].title}"' for group in found)
            self._table.add_error(
                f'"{title}" could limit {titles}',
                "Give the fleet a column for each, as in capacity_weight and capacity_volume, or "
                "name one in the option ignore_columns.",
            )
        return next(iter(found), None)

    def _unify(self, group: _Group) -> None:
        amounts = [(column.table, column.key) for column in group.columns]
        limits = filter(None, [group.capacity, *(load.capacity for load in group.loads)])
        capacities = [*((column.table, column.key) for column in limits), *group.more]
        symbol = self._options.load_unit if group is self._groups[0] else None
        stated = group.capacity and group.capacity.unit
        if not symbol and stated and group.quantities <= {stated.quantity}:
            own = {t.units.get(c) or unit for t, c in amounts for unit in t.units_in_cells(c)}
            if own == {None}:
                titles = format_ids(list(dict.fromkeys(column.title for column in group.columns)))
                self._table.add_note(f"{titles} is read as {stated.symbol}, like the capacity.")
            elif None not in own and len(own) > 1:
                symbol = stated.symbol
        unit = unify_loads(amounts, capacities, symbol)
        for load in group.loads:
            load.unit = unit


def _used(column: LoadColumn) -> LoadColumn:
    table = column.table
    if table.columns.get(column.key, column.position) != column.position:
        what = f'"{table.title(column.key)}" and "{column.title}" hold the same load'
        table.add_error(what, _SET_ASIDE)
    table.use(column.key, column.position, COLUMNS["demand"])
    if not column.is_measure and len(column.name) == 1 and "(" not in column.title:
        table.units.pop(column.key, None)  # The letter names a product.
    return column


def _joined(columns: list[LoadColumn]) -> list[LoadColumn]:
    """Beside "weight" alone, a column "pickup" is a weight too. But "demand" is another load."""
    named = [column for column in columns if column.name]
    if len({column.name for column in named}) != 1 or not named[0].is_measure:
        return columns

    def roles(own: list[LoadColumn]) -> set[tuple[InputTable, str]]:
        return {(each.table, DEMAND if each.role == DELIVERY else each.role) for each in own}

    if roles(named) & roles([column for column in columns if not column.name]):
        return columns
    return [column._replace(name=named[0].name) for column in columns]


def _without_totals(columns: list[LoadColumn]) -> list[LoadColumn]:
    totals = set()
    for table, role in dict.fromkeys((column.table, column.role) for column in columns):
        own = [column for column in columns if (column.table, column.role) == (table, role)]
        products = {column.name: column.position for column in own if not column.is_measure}
        kept = without_totals(table, products)
        totals |= {(table, products[name]) for name in products.keys() - kept.keys()}
        for column in own:
            if kept and column.is_plain and is_total(table, column.position, [*kept.values()], 0):
                totals.add((table, column.position))
                table.ignored.add(column.position)
    return [column for column in columns if (column.table, column.position) not in totals]
