"""`skerry generate`: a random instance."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import Field

from experiments.inputs.paths import PathLike
from experiments.storage.atomic import write_new
from problems import get_problem
from problems.validation import Validated


class _Seed(Validated):
    seed: int = Field(ge=0)


def generate(
    problem: str,
    *,
    seed: int = 0,
    settings: Mapping[str, Any] | None = None,
    out: PathLike | None = None,
) -> str:
    """Return the text of a random instance, and write it to the new file `out` if given."""
    definition = get_problem(problem)
    parsed = definition.generator_class.parse(settings or {}, "generator setting")
    text = definition.generate(_Seed.parse({"seed": seed}).seed, parsed)
    if out is not None:
        write_new(Path(out), text.encode())
    return text
