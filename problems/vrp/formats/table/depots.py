"""The depots of a table, and the other places at which the fleet starts, ends or reloads."""

import math

from problems.routing.spreadsheets.table import TableRecord
from problems.routing.spreadsheets.titles import key_of
from problems.vrp.formats.table.cells import known_id, limit, listed_ids, optional, unknown_id
from problems.vrp.formats.table.day import DayTable
from problems.vrp.instance import VrpDepot

_NOWHERE = ("none", "no", "open", "no_return", "anywhere", "free", "first_stop", "last_stop")


class Depots:
    def __init__(self, table: DayTable) -> None:
        self._table, options = table, table.options
        self.each = [
            VrpDepot(
                id=table.ids[record],
                place=place,
                window=table.hours_of(record),
                cost=_replaced(optional(record, "cost", 0.0), options.depot_cost),
                capacity=_replaced(limit(record, "capacity"), options.depot_capacity),
                remarks=table.remarks(record),
            )
            for place, record in enumerate(table.depots)
        ]
        self.vehicles = [
            _replaced(limit(record, "vehicles", TableRecord.count), options.vehicles)
            for record in table.depots
        ]
        """The most routes from each depot that has a row."""
        for place, name in enumerate(table.own_places, start=len(self.each)):
            self.each.append(VrpDepot(id=name, place=place))
        self._numbers = {depot.id: number for number, depot in enumerate(self.each)}
        places = enumerate(table.stops, start=len(self.each))
        self._stop_places = {table.ids[record]: place for place, record in places}
        self._ids = {*self._numbers, *self._stop_places}

    @property
    def with_vehicles(self) -> tuple[int, ...]:
        """The depots from which a vehicle may choose, if it has no start of its own."""
        return tuple(number for number, count in enumerate(self.vehicles) if count)

    def means_nowhere(self, cell: str) -> bool:
        return (key_of(cell) in _NOWHERE or cell == "-") and cell not in self._ids

    def knows(self, cell: str) -> bool:
        return known_id(cell, self._ids) is not None

    def nowhere(self) -> int:
        """The depot of the routes that start at their first stop."""
        if all(depot.place is not None for depot in self.each):
            name = "anywhere"
            while name in self._ids:
                name = f"({name})"
            self.each.append(VrpDepot(id=name, place=None))
        return next(number for number, depot in enumerate(self.each) if depot.place is None)

    def named_in(self, record: TableRecord, column: str) -> tuple[int, ...]:
        """The depots that a cell of the fleet lists. A stop's place becomes a depot."""
        if own := self._table.own_ends.get((record.row, column)):
            return (self._numbers[own],)
        numbers = []
        for name in listed_ids(record.cell(column), self._ids) if record.cell(column) else ():
            if name in self._stop_places and name not in self._numbers:
                self._numbers[name] = len(self.each)
                self.each.append(VrpDepot(id=name, place=self._stop_places[name]))
                if not self._table.depots:
                    record.table.add_note(
                        f'"{name}" is a stop, and is served like the others. If it is only a '
                        'depot, write "depot" in a column kind of its row.'
                    )
            if name in self._numbers:
                numbers.append(self._numbers[name])
            else:
                hint = unknown_id("depot", name, self._numbers) if self._numbers else ""
                record.refuse(column, f"Name a depot or a stop. {hint}".rstrip())
                return (0,)
        return tuple(numbers)


def _replaced(stated: float, option: float | None) -> float:
    return stated if option is None or math.isnan(stated) else float(option)
