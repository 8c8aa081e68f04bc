"""The options of `vrp`."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from problems.routing.spreadsheets.options import MIN_POSITIVE, Names, TableOptions, amount


class Options(TableOptions):
    fleet: Path | None = Field(None, description="A table of vehicle types: a file or a sheet.")
    rounding: Literal["none", "nearest", "up", "dimacs", "thousandths"] | None = Field(
        None, description="Of each leg: none, nearest, up, dimacs (down to 0.1) or thousandths."
    )
    unserved: Literal["allow", "refuse"] | None = Field(
        None, description="Whether to allow or refuse a plan that leaves out stops."
    )
    balance: float | None = amount(
        "The cost for each unit of time (with clock times, each hour) by which the longest route "
        "outlasts the shortest."
    )
    backhauls: Literal["mixed", "last", "strict"] | None = Field(
        None,
        description="Pickups are mixed with deliveries, or come last; strict also forbids a route "
        "with pickups alone.",
    )
    products: Names = Field(None, description="The loads that travel in compartments.")
    depot_cost: float | None = amount("The cost of using a depot.")
    depot_capacity: float | None = amount("What the routes from a depot may carry together.")

    vehicles: int | None = amount("Without a fleet: vehicles at each depot.", 1)
    vehicle_capacity: float | None = amount("What a vehicle holds.", MIN_POSITIVE)
    route_cost: float | None = amount("The fixed cost of using a vehicle.")
    distance_cost: float | None = amount("The cost for each unit of distance.")
    time_cost: float | None = amount("The cost for each unit of time; with clock times, each hour.")
    max_duration: float | None = amount("The longest time that a route may take.", MIN_POSITIVE)
    max_distance: float | None = amount("The longest distance of a route.", MIN_POSITIVE)
    max_stops: int | None = amount("The most stops on a route.", 1)
    compartments: int | None = amount("The most products that a vehicle carries at once.", 1)
    compartment_unit: float | None = amount("Step in a compartment's size; 0 allows any size.")
