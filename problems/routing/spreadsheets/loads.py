"""Bringing all loads and capacities of an instance into one unit."""

from collections.abc import Sequence

from problems.parsing.units import LOAD, Unit, unit_named
from problems.routing.spreadsheets.table import InputTable
from problems.routing.spreadsheets.titles import key_of

Column = tuple[InputTable, str]


def unify_loads(
    loads: Sequence[Column], capacities: Sequence[Column], option: str | None
) -> Unit | None:
    """Set the columns' target unit, and return it. It is `option`, or else that of the loads.

    A capacity that is given as an option is a plain number, so its unit must be beyond doubt.
    """
    units = {column: _units_of(*column, option is not None) for column in (*loads, *capacities)}
    stated = [(column, unit) for column, own in units.items() for unit in own]
    _note_unknown_units(loads, units)
    for table, name in loads if option else ():
        if not units[table, name] and (unknown := table.unknown_unit(name)):
            table.add_note(
                f'"{table.title(name)}" is read as {option}: "{unknown}" is no known unit.'
            )
    if not stated:
        return unit_named(option, LOAD) if option else None
    first, first_unit = stated[0]
    target = unit_named(option or first_unit.symbol, LOAD) or first_unit
    origin = f"the option load_unit is {option}" if option else _described(first, first_unit)
    for column, unit in stated:
        table, what = column[0], f"{origin}, but {_described(column, unit)}"
        if unit.quantity != target.quantity:
            table.add_error(
                f"{what}. They cannot be added up or compared",
                "Keep the one that limits a vehicle, and name the other in the option "
                "ignore_columns.",
            )
        elif unit != target and not option and (column in loads or first not in loads):
            table.add_error(
                what,
                "Say which unit the capacity has, as in vehicle_capacity=2000kg, or with the "
                "option load_unit. All loads are then converted to it.",
            )
        table.targets[column[1]] = target if unit.quantity == target.quantity else unit
    return target


def _units_of(table: InputTable, column: str, has_default: bool) -> list[Unit]:
    """The header's unit, to which cells are converted. Without one, those of the cells."""
    if column in table.units:
        return [table.units[column]]
    found = table.units_in_cells(column)
    units = sorted(unit for unit in found if unit)
    if units and None in found and not has_default:
        table.add_error(
            f'some numbers in the column "{table.title(column)}" have a unit, and some have none',
            f'Put their unit in the header, as in "{key_of(table.title(column))} (kg)".',
        )
    return units


def _described(column: Column, unit: Unit) -> str:
    table, name = column
    verb = "is" if name in table.units else "has cells"
    return f'"{table.title(name)}" {verb} in {unit.symbol}'


def _note_unknown_units(loads: Sequence[Column], units: dict[Column, list[Unit]]) -> None:
    """Add a note if loads are added up whose headers do not show that their units are the same."""
    shown = {
        bool(units[table, name]) or key_of(table.unknown_unit(name)).removesuffix("s")
        for table, name in loads
    }
    if len(shown) > 1:
        titles = ", ".join(dict.fromkeys(f'"{table.title(name)}"' for table, name in loads))
        loads[0][0].add_note(
            f"these are added up as if they had the same unit: {titles}. "
            "If they have not, put each unit in its header."
        )
