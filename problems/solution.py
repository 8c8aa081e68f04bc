"""A solution as users see it, and as `solution.json` holds it."""

from pydantic import BaseModel, ConfigDict


class _ExtensibleModel(BaseModel):
    # Problems, and other programs that write solutions, may add keys of their own.
    model_config = ConfigDict(
        frozen=True, extra="allow", allow_inf_nan=False, coerce_numbers_to_str=True
    )


class Depot(_ExtensibleModel):
    """An open depot. Its coordinates may be left out if the instance fixes them or has none."""

    id: str
    x: float | None = None
    y: float | None = None

    @property
    def point(self) -> tuple[float, float] | None:
        return None if self.x is None or self.y is None else (self.x, self.y)


class Stop(_ExtensibleModel):
    """A visit to a customer."""

    id: str


class Route(_ExtensibleModel):
    """One vehicle's stops, in order, from a depot and in most problems back to it."""

    depot: str
    stops: list[Stop]


class Solution(_ExtensibleModel):
    """Depots and routes, with the objective values claimed for them."""

    feasible: bool = True
    objectives: dict[str, float] = {}
    depots: list[Depot]
    routes: list[Route]

    @property
    def figures(self) -> dict[str, float]:
        """The extra numbers that the problem reports beside the objectives."""
        extras = self.model_extra or {}
        return {name: value for name, value in extras.items() if type(value) in (int, float)}
