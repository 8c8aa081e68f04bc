"""The keys and types of VROOM's input."""

import json
from itertools import pairwise
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, PlainValidator

from problems.population import Array
from problems.vrp.instance import MAX_BREAKS, MAX_LOADS

MAX_WHOLE = 2**32 - 1
DEFAULT_PROFILE, DEFAULT_PER_HOUR = "car", 3600


def shown(value: Any) -> str:
    if isinstance(value, dict) or (isinstance(value, list) and not _is_flat(value)):
        return "an object" if isinstance(value, dict) else "a nested list"
    text = json.dumps(value)
    return text if len(text) <= 40 else f"{text[:39]}…"


def _is_flat(values: list[Any]) -> bool:
    return not any(isinstance(each, list | dict) for each in values)


def _is_whole(value: Any, most: int) -> bool:
    return type(value) in (int, float) and 0 <= value <= most and not value % 1


def _whole(most: int) -> PlainValidator:
    def validate(value: Any) -> int:
        if not _is_whole(value, most):
            raise ValueError(f"{shown(value)} is not a whole number from 0 to {most:,}. Give one")
        return int(value)

    return PlainValidator(validate)


def _window(value: Any) -> tuple[int, int]:
    if not (isinstance(value, list) and [_is_whole(v, MAX_WHOLE) for v in value] == [True, True]):
        raise ValueError(f"{shown(value)} is not a window. Give [start, end] in whole seconds")
    if value[0] > value[1]:
        raise ValueError(f"the window {value} ends before it starts. Give [start, end]")
    return int(value[0]), int(value[1])


def _in_order(windows: list[tuple[int, int]]) -> list[tuple[int, int]]:
    if not windows:
        raise ValueError("the list is empty. Give a window, or leave out the key")
    for one, two in pairwise(ordered := sorted(windows)):
        if two[0] <= one[1]:
            raise ValueError(f"the windows {list(one)} and {list(two)} overlap. Join them")
    return ordered


def _point(value: Any) -> tuple[float, float]:
    is_pair = isinstance(value, list) and len(value) == 2
    if not (is_pair and all(type(each) in (int, float) and abs(each) <= 1e12 for each in value)):
        raise ValueError(f"{shown(value)} is not a location. Give [longitude, latitude]")
    return value[0], value[1]


def _matrix(rows: Any) -> Array:
    if not (isinstance(rows, list) and rows):
        raise ValueError(f"{shown(rows)} is not a matrix. Give a list of rows")
    for number, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != len(rows):
            raise ValueError(f"row {number} is not a list of {len(rows)} numbers. Make it square")
        if set(map(type, row)) != {int} or min(row) < 0 or max(row) > MAX_WHOLE:
            for column, value in enumerate(row):
                if not _is_whole(value, MAX_WHOLE):
                    raise ValueError(
                        f"the entry [{number}][{column}] is {shown(value)}. "
                        f"Give a whole number from 0 to {MAX_WHOLE:,}"
                    )
    return np.array(rows, np.uint32)


def _text(text: str) -> str:
    """JSON can spell half of a character, which no file can then hold."""
    return text.encode(errors="replace").decode()


Whole = Annotated[int, _whole(MAX_WHOLE)]
Id = Annotated[int, _whole(2**64 - 1)]
Priority = Annotated[int, _whole(100)]
Amounts = Annotated[list[Whole], Field(max_length=MAX_LOADS)]
Span = Annotated[tuple[int, int], PlainValidator(_window)]
Spans = Annotated[list[Span], AfterValidator(_in_order)]
Point = Annotated[tuple[float, float], PlainValidator(_point)]
Matrix = Annotated[Any, PlainValidator(_matrix)]
Text = Annotated[str, AfterValidator(_text)]


class _Object(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, defer_build=True)


class _Timed(_Object):
    id: Id
    description: Text | None = None
    service: Whole = 0
    time_windows: Spans | None = None


class Task(_Timed):
    location: Point | None = None
    location_index: Whole | None = None
    setup: Whole = 0


class Job(Task):
    amount: Amounts | None = None
    delivery: Amounts | None = None
    pickup: Amounts | None = None
    skills: list[Whole] = Field(default_factory=list)
    priority: Priority = 0


class Shipment(_Object):
    pickup: Task
    delivery: Task
    amount: Amounts | None = None
    skills: list[Whole] = Field(default_factory=list)
    priority: Priority = 0


class VehicleBreak(_Timed):
    max_load: Amounts | None = None


class Costs(_Object):
    fixed: Whole = 0
    per_hour: Whole = DEFAULT_PER_HOUR
    per_task_hour: Whole = 0
    per_km: Whole = 0


class Vehicle(_Object):
    id: Id
    description: Text | None = None
    type: Text | None = None
    profile: Text | None = None
    start: Point | None = None
    start_index: Whole | None = None
    end: Point | None = None
    end_index: Whole | None = None
    capacity: Amounts = Field(default_factory=list)
    costs: Costs = Field(default_factory=Costs)
    skills: list[Whole] = Field(default_factory=list)
    time_window: Span | None = None
    breaks: list[VehicleBreak] = Field(default_factory=list, max_length=MAX_BREAKS)
    speed_factor: float = Field(1.0, ge=0.001, le=5, allow_inf_nan=False)
    max_tasks: Whole | None = None
    max_travel_time: Whole | None = None
    max_distance: Whole | None = None

    @property
    def profile_name(self) -> str:
        return self.profile or DEFAULT_PROFILE


class Matrices(_Object):
    durations: Matrix = None
    distances: Matrix = None
    costs: Matrix = None


class Request(_Object):
    vehicles: list[Vehicle]
    jobs: list[Job] = Field(default_factory=list)
    shipments: list[Shipment] = Field(default_factory=list)
    matrices: dict[str, Matrices] | None = None
    matrix: Matrix = None

    @property
    def tasks(self) -> dict[str, tuple[str, Task]]:
        """By its JSON path, each task with its type. A delivery follows its pickup."""
        tasks: dict[str, tuple[str, Task]] = {
            f"jobs[{number}]": ("job", job) for number, job in enumerate(self.jobs)
        }
        for number, shipment in enumerate(self.shipments):
            tasks[f"shipments[{number}].pickup"] = ("pickup", shipment.pickup)
            tasks[f"shipments[{number}].delivery"] = ("delivery", shipment.delivery)
        return tasks
