"""The state of one search, as plain arrays."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


class Rows(NamedTuple):
    """Individuals, in a form that a kernel can take."""

    genes: Array
    objectives: Array
    violation: Array


@dataclass(eq=False)
class Population:
    """The whole state of one search: nothing else decides what happens next."""

    genes: Array
    """A row per individual, in the format that all of a problem's algorithms share."""
    objectives: Array
    """A row per individual and a column per objective, all minimised. Never a penalised fitness."""
    violation: Array
    """The constraint violation of each individual. It is 0 for a feasible one."""
    random_state: Array
    generation: int = 0
    offspring: int = 0
    memory: dict[str, Array] = field(default_factory=dict)
    """Any other state that the algorithm keeps from one generation to the next.

    Between calls of `evolve`, migrants overwrite rows of the population but do not change this.
    """
    archive: Rows | None = None
    """The best individuals so far, for an algorithm whose selection can lose them. See `pareto`."""
    converged_at: int | None = None
    """The generation at which the algorithm's own stopping rule ended the search, if it has."""
    horizon: int | None = None
    """The generation at which the search is expected to end. The island sets and revises it."""

    @property
    def rows(self) -> Rows:
        return Rows(self.genes, self.objectives, self.violation)

    def with_archive(self) -> Rows:
        """The individuals of the population, followed by those in the archive."""
        if self.archive is None:
            return self.rows
        used = np.isfinite(self.archive.violation)
        pairs = zip(self.rows, self.archive, strict=True)
        return Rows(*(np.concatenate((own, kept[used])) for own, kept in pairs))
