"""The options of mcvrp, and the limits that apply to both kinds of file."""

from pathlib import Path

import numpy as np
from pydantic import Field

from problems.errors import InputError
from problems.mcvrp.instance import MAX_PRODUCTS, MAX_SUPPLIES, Rounding, Vehicle
from problems.parsing.line_reader import MAX_MAGNITUDE, show
from problems.population import Array
from problems.routing.spreadsheets.options import Names, TableOptions, amount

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
        None, description="Of distances: none, nearest, up, dimacs or thousandths."
    )
    vehicle_capacity: float | None = amount("What a vehicle holds.", 1e-9)
    products: Names = Field(None, description="The columns of the products; else demand_NAME.")


def vehicle_of(path: Path, capacity: float, unit: float, compartments: int) -> Vehicle:
    if unit and not capacity / _MAX_STEPS <= unit <= capacity:
        raise InputError(
            f"{path}: the option compartment_unit is {show(unit)}. Make it at most the vehicle "
            f"capacity {show(capacity)} and at least a millionth of it, or 0 for any size."
        )
    return Vehicle(capacity=capacity, compartments=compartments, unit=unit)


def refuse_many_supplies(path: Path, quantities: Array) -> None:
    if (count := np.count_nonzero(quantities)) > MAX_SUPPLIES:
        raise InputError(
            f"{path}: there are {count:,} supplies, and the limit is {MAX_SUPPLIES:,}. "
            "Divide the customers among several files."
        )
