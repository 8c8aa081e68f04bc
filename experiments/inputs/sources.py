"""Where instances come from: files, patterns of files, and the generators."""

import glob
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

from pydantic import Field, model_validator

from experiments.datasets.index import named_instances
from experiments.inputs.in_memory import InMemoryData, is_table_data
from experiments.inputs.paths import PathLike, located, safe_name
from problems import InputError
from problems.validation import Validated

InstanceSpec = PathLike | Mapping[str, Any] | Any
"""A path, a public instance's name, the fields of a `Source`, or a table in memory."""


class Source(Validated):
    path: str | None = None
    """A file, a name such as tuzun/111112, or a pattern with *, ? or **. ${NAME} is a variable."""
    generate: dict[str, Any] | None = None
    """Settings of the problem's generator."""
    seed: int = Field(0, ge=0)
    count: int = Field(1, ge=1, le=10_000)
    """How many to generate, with seeds that count up from `seed`."""
    name: str | None = None
    group: str | None = None
    """A class of instances, for which tables give means."""
    options: dict[str, Any] = Field(default_factory=dict)
    """For this instance alone. They take precedence over the shared options."""
    best_known: float | None = None
    published: float | None = None

    @model_validator(mode="after")
    def _need_one_origin(self) -> Self:
        if (self.path is None) == (self.generate is None):
            raise ValueError("An instance needs either a path or settings to generate it from")
        if self.path is not None and (extra := self.model_fields_set & {"seed", "count"}):
            raise ValueError(f"{min(extra)} is for generated instances, not for a path. Remove it")
        return self

    @property
    def generated_name(self) -> str:
        words = [f"{key}-{value}" for key, value in (self.generate or {}).items()]
        return safe_name("-".join([*(words or ["generated"]), f"seed-{self.seed}"]))

    @property
    def stored(self) -> Any:
        """As `run.yaml` records it: just the path, if nothing else is set."""
        values = self.model_dump(exclude_defaults=True)
        return self.path if values.keys() == {"path"} else values


def expand_sources(
    specs: InstanceSpec | Sequence[InstanceSpec], base_dir: Path, key: str, in_memory: InMemoryData
) -> Iterator[tuple[int, Source]]:
    """Yield a source for each instance, with the position of the entry that names it.

    Relative paths start from `base_dir`. `key` is the list's name, for errors.
    """
    for number, entry in enumerate(_as_list(specs)):
        try:
            values = dict(entry) if isinstance(entry, Mapping) else {"path": entry}
            if is_table_data(entry):
                values = {"table": entry}
            if is_table_data(values.get("table")) and "path" not in values:
                values = {"name": "stops"} | values
                values["path"] = in_memory.save_table("stops", values.pop("table"))
            plain = {
                k: os.fspath(v) if isinstance(v, os.PathLike) else v for k, v in values.items()
            }
            sources = list(_expanded(Source.parse(plain, "key of an instance"), base_dir))
        except InputError as error:
            raise error.within("", key, number) from None
        yield from ((number, source) for source in sources)


def _as_list(specs: InstanceSpec | Sequence[InstanceSpec]) -> Sequence[InstanceSpec]:
    if isinstance(specs, str | os.PathLike | Mapping) or not isinstance(specs, Iterable):
        return [specs]
    is_frame = is_table_data(specs) and not isinstance(specs, Sequence)
    return [specs] if is_frame else list(specs)


def _expanded(source: Source, base_dir: Path) -> Iterator[Source]:
    if source.path is None:
        for seed in range(source.seed, source.seed + source.count):
            name = source.name and (f"{source.name}-{seed}" if source.count > 1 else source.name)
            yield source.model_copy(update={"seed": seed, "count": 1, "name": name})
        return
    paths = [located(source.path, base_dir)]
    if not os.path.lexists(paths[0]):
        pattern = str(paths[0]).replace("[", "[[]")
        is_pattern = re.search(r"[*?]", source.path)
        matches = map(Path, glob.glob(pattern, recursive=True) if is_pattern else ())  # noqa: PTH207
        found = sorted(filter(Path.is_file, matches)) or named_instances(source.path)
        paths = found or paths
        if is_pattern and not found:
            raise InputError(f"{pattern}: no file matches this. Check the folder and the pattern.")
    for key in ("name", "best_known", "published"):
        if len(paths) > 1 and getattr(source, key) is not None:
            raise InputError(f"{source.path} matches several files, so it can have no {key}.")
    yield from (source.model_copy(update={"path": str(path)}) for path in paths)
