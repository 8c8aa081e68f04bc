"""The options of `vrp`."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from problems.routing.spreadsheets.options import TableOptions, amount


class Options(TableOptions):
    fleet: Path | None = Field(None, description="A table of vehicle types.")
    rounding: Literal["none", "nearest", "up", "dimacs", "thousandths"] | None = Field(
        None, description="Of each leg: none, nearest, up, dimacs (down to 0.1) or thousandths."
    )
    unserved: Literal["allow", "refuse"] | None = Field(
        None, description="Whether to allow or refuse a plan that leaves out stops."
    )
    balance: float | None = amount(
        "The cost for each unit of time by which the longest route outlasts the shortest."
    )
