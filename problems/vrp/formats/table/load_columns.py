"""Finding the columns that hold an amount or a capacity, and the name of the load in each."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from problems.parsing.units import LOAD, Unit, unit_named
from problems.routing.spreadsheets.columns import COLUMNS, DELIVERY, PICKUP
from problems.routing.spreadsheets.header import Names, cells_fit
from problems.routing.spreadsheets.table import InputTable
from problems.routing.spreadsheets.titles import unit_in, words_of

DEMAND, CAPACITY = "demand", "capacity"

_AMOUNT_WORDS = {
    DELIVERY: "delivery deliveries deliver drop_off dropoff drop",
    PICKUP: "pickup pickups pick_up collection collect returns",
    DEMAND: "order_quantity demand demands quantity qty load supply",
}
_CAPACITY_WORDS = {
    CAPACITY: "vehicle_capacity max_load max_payload capacity capacities cap payload max"
}
_MEASURES = {
    **dict.fromkeys(("weight", "mass", "gross_weight", "total_weight"), "weight"),
    **dict.fromkeys(("volume", "cube", "total_volume"), "volume"),
    **{name: name for name in ("meals", "passengers", "seats", "wheelchairs")},
}
_NO_LOADS = "date day id unit no number zip postcode code phone fee price value type zone note"


class LoadColumn(NamedTuple):
    table: InputTable
    position: int
    role: str
    """DELIVERY, PICKUP or CAPACITY; or DEMAND, which leaves the direction to the stop's kind."""
    name: str
    """Of the load. If the header has none, it is what the unit measures, or else empty."""
    is_plain: bool
    """Whether the header names no load."""

    @property
    def key(self) -> str:
        """The name under which the table reads it."""
        return f"{self.role} of {self.name}" if self.name else self.role

    @property
    def title(self) -> str:
        return self.table.titles[self.position]

    @property
    def unit(self) -> Unit | None:
        return unit_in(self.table.names[self.position], LOAD) or unit_in(self.title, LOAD)

    @property
    def is_measure(self) -> bool:
        """Whether it measures all goods, and is not one product among them."""
        name = self.name
        return self.is_plain or name in _MEASURES or name.isdigit() or bool(_unit(name))


def capacity_columns(fleet: InputTable) -> list[LoadColumn]:
    """A column such as "weight" counts too, and so does "max_weight"."""
    fleet.columns.pop(CAPACITY, None)
    return [
        column._replace(role=CAPACITY)
        for column, word in _candidates(fleet, _CAPACITY_WORDS)
        if word not in ("", "max") or (column.is_measure and (column.name or column.unit))
        if word == CAPACITY or _holds_amounts(column)
    ]


def amount_columns(table: InputTable, wanted: Collection[str]) -> list[LoadColumn]:
    """`wanted` has the loads that the fleet or an option names."""
    for role in _AMOUNT_WORDS:
        table.columns.pop(role, None)
    names, candidates = Names(table.vocabulary), list(_candidates(table, _AMOUNT_WORDS))
    has_plain = any(column.is_measure and _holds_amounts(column) for column, _ in candidates)
    wanted = {*wanted, *(column.name for column, word in candidates if word == DEMAND)}
    columns = []
    for column, word in candidates:
        if not column.is_measure and (
            column.name in _NO_LOADS.split() or next(names.meanings_of(column.name), None)
        ):
            continue
        is_product = word and (column.role == DEMAND or not has_plain)
        is_sure = word == DEMAND or (word in (DELIVERY, PICKUP) and column.is_plain)
        is_likely = column.is_measure or column.name in wanted or is_product
        if is_sure or (is_likely and (column.name in wanted or _holds_amounts(column))):
            columns.append(column)
    return columns


def load_name(text: str) -> str:
    """One form for the ways in which headers, cells and options name a load."""
    name = "_".join(words_of(text))
    return unit.quantity if (unit := _unit(name)) else _MEASURES.get(name, name)


def _unit(name: str) -> Unit | None:
    """Among products, a letter is only a name."""
    return unit_named(name, LOAD) if len(name) > 1 else None


def _holds_amounts(column: LoadColumn) -> bool:
    cells = column.table.cells_at(column.position)
    return any(cells) and cells_fit(COLUMNS["demand"], column.title, cells)


def _candidates(table: InputTable, roles: Mapping[str, str]) -> Iterator[tuple[LoadColumn, str]]:
    """Each unread column, with the word in its header that gives its role, if it has one."""
    read = set(table.columns.values())
    for index, title in enumerate(table.names):
        if index in read or not any(words := words_of(title)):
            continue
        unit = unit_in(title, LOAD) or unit_in(table.titles[index], LOAD)
        if (
            len(words) > 1
            and unit_named(words[-1], LOAD)
            and (words[2:] or _unit(words[-1]) or words[0] in _MEASURES)
        ):
            words = words[:-1]
        rest, role, first = re.sub("(?<=[a-z]{3})(?=[0-9]+$)", "_", "_".join(words)), DEMAND, ""
        for each, spellings in roles.items():
            for word in spellings.split():
                if (shorter := re.sub(f"^{word}(_|$)|_{word}$", "", rest, count=1)) != rest:
                    rest, role, first = shorter, role if first else each, first or word
        is_plain = not rest or (not first and bool(_unit(rest)))
        if first or not rest.isdigit():
            name = load_name(rest) if rest else unit.quantity if unit else ""
            yield LoadColumn(table, index, role, name, is_plain), first
