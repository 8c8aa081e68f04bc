"""The interface between an exact method and the rest of Skerry."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Literal, TypeVar

from pydantic import Field

from problems.parameters import Parameters
from problems.population import Array

EXACT = "exact"
"""The name by which `--algorithm` chooses a problem's exact method."""

Ending = Literal["optimal", "infeasible", "time", "memory", "interrupted"]


class ExactParameters(Parameters):
    memory_limit: float = Field(
        2000, ge=1, le=1e9, description="Megabytes that the method may add to the process."
    )


@dataclass(frozen=True, eq=False)
class Proof:
    """The result of an exact method. Only the endings "optimal" and "infeasible" are proven."""

    ending: Ending
    genes: Array | None = None
    """The best solution found, if any, as a row that the problem can decode."""
    objectives: Array | None = None
    bound: float | None = None
    """A lower bound on the first objective."""


InstanceT = TypeVar("InstanceT")
ParametersT = TypeVar("ParametersT", bound=ExactParameters)


class ExactMethod(ABC, Generic[InstanceT, ParametersT]):
    """A method that proves optimality. It runs in the calling process.

    The constructor raises `InputError` if the instance is too large for the method.
    """

    summary: ClassVar[str]
    parameter_class: ClassVar[type[Any]] = ExactParameters

    def __init__(self, instance: InstanceT, parameters: ParametersT) -> None:
        self.instance = instance
        self.parameters = parameters

    def warm_up(self) -> None:
        """Compile or load code in advance, so that it does not count against the time limit."""

    @abstractmethod
    def solve(self, time_limit: float, interrupted: Callable[[], bool] = lambda: False) -> Proof:
        """Stop soon after `time_limit` seconds, which may be infinite, or once `interrupted()`."""
