"""What a reader understood of a user's tables, for `skerry inspect`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple


class ColumnUse(NamedTuple):
    table: str
    """The file and any sheet."""
    title: str
    """The header, as the user wrote it."""
    role: str | None
    """What it was read as. None if it is only copied to the route sheet."""
    unit: str = ""
    """The unit that it is written in, and any other that it was converted to."""


@dataclass(frozen=True)
class Reading:
    columns: tuple[ColumnUse, ...] = ()
    totals: Mapping[str, str] = field(default_factory=dict)
    """What was counted or added up, such as the stops and each load."""
    notes: tuple[str, ...] = ()
    lacks_only_options: bool = False
    """Whether the tables were refused only because a required option is missing."""
    other_files: tuple[Path, ...] = ()
    """Files that the tables name. A run records their checksums, as it does those of options."""
