"""The options of every problem that reads a table of stops."""

import codecs
from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from problems.errors import ErrorMessage, InputError
from problems.parsing.line_reader import MAX_MAGNITUDE
from problems.parsing.numbers import COMMA, POINT
from problems.validation import Validated

MIN_POSITIVE = 1 / MAX_MAGNITUDE


def _split_names(value: Any) -> Any:
    if isinstance(value, str):
        return [name.strip() for name in value.split(",")]
    return [str(name) for name in value] if isinstance(value, list | tuple) else value


Names = Annotated[tuple[str, ...] | None, BeforeValidator(_split_names)]
"""A list, or text with commas between the names."""


def amount(description: str, least: float = 0) -> Any:
    """A Pydantic field for an optional number."""
    return Field(None, ge=least, le=MAX_MAGNITUDE, description=description)


class TableOptions(Validated):
    """Options for reading tables. A numeric option applies to every row, and replaces a column."""

    depots: Path | None = Field(None, description="A table of all depots, in place of the file's.")
    distances: Path | None = Field(None, description="A matrix, in place of straight lines.")
    times: Path | None = Field(None, description="A matrix of travel times, in place of a speed.")
    speed: float | None = amount(
        "Distance an hour with latitudes or clock times; else in a unit of time.", MIN_POSITIVE
    )
    unit: Literal["km", "miles"] | None = Field(
        None, description="Of great-circle distances: km, or miles."
    )
    decimal: Literal["point", "comma"] | None = Field(
        None, description="The decimal mark, point or comma, if a table leaves it in doubt."
    )
    encoding: str | None = Field(
        None, description="Of tables that are not Unicode, such as cp1250."
    )
    ignore_columns: Names = Field(None, description="Columns that are only to be copied.")

    @field_validator("encoding")
    @classmethod
    def _check_encoding(cls, name: str | None) -> str | None:
        try:
            b"a".decode(name or "ascii", "replace")
        except (LookupError, ValueError):
            raise ValueError("no encoding has that name. Try cp1252, cp1250 or cp1251") from None
        return name and codecs.lookup(name).name

    @property
    def decimal_mark(self) -> str | None:
        return self.decimal and (POINT if self.decimal == "point" else COMMA)

    def allow_only(self, path: Path, names: Collection[str]) -> None:
        """Refuse every option that is not in `names`. A benchmark file states the rest itself."""
        errors = [
            ErrorMessage(
                f"{path}: the option {name} is for tables of stops, and this is not one. "
                "Leave it out, or edit the file.",
                ("options", name),
            )
            for name, value in self
            if name not in names and value != type(self).model_fields[name].default
        ]
        if errors:
            raise InputError.of(errors)
