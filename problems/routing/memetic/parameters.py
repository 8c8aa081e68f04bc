"""The parameters of `memetic`, for every problem."""

from functools import cache
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field

from problems.operators.compiler import address_of
from problems.operators.parameters import OperatorName, operator_field, raise_fault
from problems.parameters import Parameters, Probability, TuningRange
from problems.plugins import BUILT_IN
from problems.population import Array

_STOPS_SHOWN = 30
"""How many stops a user's removal rule chooses from."""


class MemeticParameters(Parameters):
    crossover: Probability = Field(0.8, description="Chance that a child has a second parent.")
    mutation: Probability = Field(
        0.2, description="Chance that a child starts with other depots, or with a route fewer."
    )
    population: Annotated[int, TuningRange(4, 32, log=True, by_default=False)] = Field(
        16,
        ge=2,
        le=200,
        description="Solutions on an island. On a small budget only the best are parents.",
    )
    effort: Annotated[float, TuningRange(0.2, 5, log=True, by_default=False)] = Field(
        1.0, ge=0.001, le=1000, description="Scales the moves spent on each child."
    )
    temperature: Annotated[float, TuningRange(0.2, 5, log=True)] = Field(
        1.0, ge=0.001, le=100, description="Scales the temperature at which a child starts."
    )
    removals: Annotated[float, TuningRange(5, 20, by_default=False)] = Field(
        8.0, ge=1, le=1000, description="About how many stops a move removes."
    )
    string_length: Annotated[int, TuningRange(5, 30, by_default=False)] = Field(
        10, ge=1, le=1000, description="The most stops in one string."
    )
    blink: Annotated[float, TuningRange(0, 0.1, by_default=False)] = Field(
        0.01, ge=0, le=0.5, description="Chance that an insertion position is skipped."
    )
    exchanges: Annotated[int, TuningRange(0, 10, by_default=False)] = Field(
        4, ge=0, le=1000, description="Tries of 2-opt for each move, in vrp or a divided plan."
    )
    assembly: Annotated[float, TuningRange(0, 1, by_default=False)] = Field(
        0.7, ge=0, le=1, description="Chance that a crossover is edge assembly, where that applies."
    )
    partition: Annotated[float, TuningRange(0, 1, by_default=False)] = Field(
        1.0, ge=0, le=1, description="Chance that the better routes of a worse solution are kept."
    )
    removal_operator: OperatorName = operator_field("rule for the stops that a move removes")


class RemovalRule(NamedTuple):
    """A user's rule and its scratch space. The address is 0 if there is none."""

    address: int
    fault: Array
    stops: Array
    lengths: Array
    routes: Array
    remove: Array


@cache
def _removal_rule(address: int) -> RemovalRule:
    stops, routes = np.zeros((2, _STOPS_SHOWN), np.int64)
    lengths, remove = np.zeros(2 * _STOPS_SHOWN), np.zeros(_STOPS_SHOWN, np.bool_)
    return RemovalRule(address, np.zeros(1, np.int64), stops, lengths, routes, remove)


class Settings(NamedTuple):
    """The parameters in a form that kernels take."""

    crossover: float
    mutation: float
    population: int
    effort: float
    temperature: float
    removals: float
    string_length: int
    blink: float
    exchanges: int
    assembly: float
    partition: float
    removal_rule: RemovalRule

    @classmethod
    def of(cls, parameters: MemeticParameters) -> Self:
        """Raise `InputError` if the user's removal rule has failed since the last call."""
        values = dict(parameters)
        name = values.pop("removal_operator")
        rule = _removal_rule(0 if name == BUILT_IN else address_of("removal", name))
        fault, rule.fault[0] = rule.fault[0], 0
        raise_fault("removal", name, fault)
        return cls(**values, removal_rule=rule)
