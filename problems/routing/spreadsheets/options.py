"""The options of every problem that reads a table of stops."""

import codecs
import re
from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from problems.errors import ErrorMessage, InputError
from problems.parsing.line_reader import MAX_MAGNITUDE
from problems.parsing.numbers import COMMA, NUMBER, POINT
from problems.parsing.times import parse_duration
from problems.parsing.units import LOAD, MINUTES, TIME, UNITS, converted, split_unit, unit_named
from problems.validation import Validated

MIN_POSITIVE = 1 / MAX_MAGNITUDE
CAPACITIES = ("vehicle_capacity", "depot_capacity", "kitchen_capacity")
DURATIONS = ("max_duration", "unloading_time")


def _split_names(value: Any) -> Any:
    if isinstance(value, str):
        return [name.strip() for name in value.split(",")]
    return [str(name) for name in value] if isinstance(value, list | tuple) else value


Names = Annotated[tuple[str, ...] | None, BeforeValidator(_split_names)]
"""A list, or text with commas between the names."""


def _split_pairs(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): str(each) for key, each in value.items()}
    if value is None:
        return None
    items = _split_names(value.strip("{}") if isinstance(value, str) else value)
    pairs = (
        [re.fullmatch(r"(.+)=(.+)", item) or re.fullmatch(r"(.+):(.+)", item) for item in items]
        if isinstance(items, list)
        else [None]
    )
    if not all(pairs):
        raise ValueError("it must list pairs, as in Gewicht:demand,Ab:earliest")
    return {pair[1].strip(" \"'"): pair[2].strip(" \"'") for pair in pairs if pair}


Pairs = Annotated[dict[str, str] | None, BeforeValidator(_split_pairs)]
"""A mapping, or text such as "a:b,c:d"."""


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
    unit: Literal["km", "miles", "m"] | None = Field(
        None, description="Of distances in the plan and in the speed: km, miles or m."
    )
    load_unit: str | None = Field(
        None, description="Of capacities in options, such as kg. All loads are converted to it."
    )
    time_unit: str | None = Field(
        None, description="Of times that name none: s, min or h; or hhmm for 850 as 08:50."
    )
    closed_from: float | None = amount(
        "An entry of a matrix that is at least this is a closed road.", MIN_POSITIVE
    )
    decimal: Literal["point", "comma"] | None = Field(
        None, description="The decimal mark, point or comma, if a table leaves it in doubt."
    )
    encoding: str | None = Field(
        None, description="Of tables that are not Unicode, such as cp1250."
    )
    ignore_columns: Names = Field(None, description="Columns that are only to be copied.")
    columns: Pairs = Field(None, description="What other headers mean, as in Gewicht:demand.")
    sheet: str | None = Field(None, description="The workbook's sheet that lists the stops.")
    hidden_rows: Literal["keep", "skip"] | None = Field(
        None, description="Whether to keep or skip a workbook's hidden and filtered rows."
    )

    @model_validator(mode="before")
    @classmethod
    def _take_units_from_numbers(cls, values: Any) -> Any:
        """A capacity such as 2t sets `load_unit`. A duration such as 8h becomes minutes."""
        if not isinstance(values, dict):
            return values
        values = dict(values)
        for name, text in list(values.items()):
            if name in CAPACITIES and isinstance(text, str):
                values[name], unit = split_unit(text.strip(), LOAD)
                if unit and unit_named(str(values.get("load_unit") or unit.symbol), LOAD) != unit:
                    raise ValueError(
                        f"{name} is not in the unit of the other options. Use one unit"
                    )
                values |= {"load_unit": unit.symbol} if unit else {}
            elif name in DURATIONS and isinstance(text, str):
                number, unit = split_unit(text.strip(), TIME)
                is_plain = unit and NUMBER.fullmatch(number)
                minutes = converted(float(number), unit, MINUTES) if unit and is_plain else None
                values[name] = minutes or parse_duration(text) or text
        return values

    @field_validator("load_unit", "time_unit")
    @classmethod
    def _check_unit(cls, name: str | None, info: ValidationInfo) -> str | None:
        family = LOAD if info.field_name == "load_unit" else TIME
        if name is not None and not unit_named(name, family):
            symbols = ", ".join(unit.symbol for unit in UNITS if unit.family == family)
            raise ValueError(f"no unit has that name. Choose from: {symbols}")
        return name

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
