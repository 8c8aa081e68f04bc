"""Schneider's JSON format for location-routing."""

import json
import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, TypeVar

import numpy as np
from pydantic import Field

from problems.errors import InputError
from problems.lrp.instance import LrpInstance
from problems.parsing.line_reader import MAX_MAGNITUDE
from problems.routing.limits import MAX_MATRIX_STOPS, MAX_STOPS
from problems.validation import Validated

Amount = Annotated[float, Field(ge=0, le=MAX_MAGNITUDE)]
Coordinate = Annotated[float, Field(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)]
Entries = Annotated[list[Any], Field(min_length=1, max_length=MAX_MATRIX_STOPS)]


class PlaceEntry(Validated):
    index: int | None = Field(None, ge=0, le=10**18)
    x: Coordinate
    y: Coordinate


class CustomerEntry(PlaceEntry):
    demand: Amount


class DepotEntry(PlaceEntry):
    capacity: Amount | None = None
    costs: Amount


class Document(Validated):
    customers: list[Any] = Field(min_length=1, max_length=MAX_STOPS)
    depots: Entries
    vehicle_capacity: float | None = Field(None, gt=0, le=MAX_MAGNITUDE)
    vehicle_costs: Amount = 0.0
    name: Any = None
    type: Any = None


ModelT = TypeVar("ModelT", bound=Validated)
PlaceT = TypeVar("PlaceT", bound=PlaceEntry)


def is_json(text: str) -> bool:
    return text.lstrip().startswith(("{", "["))


def parse_document(path: Path, text: str, model: type[ModelT]) -> ModelT:
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: this is not valid JSON ({error.msg}). "
            "Mend it, or fetch the file again."
        ) from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, RecursionError):
        raise InputError(
            f"{path}: a number is too long, or the nesting too deep. Check the path."
        ) from None
    if not (isinstance(content, dict) and content.keys() & {"customers", "depots"}):
        raise InputError(
            f"{path}: this JSON is not an instance, which is an object with the lists "
            '"customers" and "depots". Check the path.'
        )
    return _parse(str(path), content, model)


def parse_places(path: Path, key: str, entries: list[Any], model: type[PlaceT]) -> list[PlaceT]:
    places = [
        _parse(f'{path}, entry {number} of "{key}"', entry, model)
        for number, entry in enumerate(entries, start=1)
    ]
    [(name, times)] = Counter(_ids(places)).most_common(1)
    if times > 1:
        raise InputError(f'{path}: {times} "{key}" have the index {name}. Give each its own.')
    return places


def read_schneider(path: Path, text: str) -> LrpInstance:
    try:
        document = parse_document(path, text, Document)
        customers = parse_places(path, "customers", document.customers, CustomerEntry)
        depots = parse_places(path, "depots", document.depots, DepotEntry)
    except InputError as error:
        if "Unknown key" not in str(error):
            raise
        raise InputError(f"{error}\nFor times, fleets and costs per meal, use hdm-lrp.") from None
    return instance_of(path, document, customers, depots)


def instance_of(
    path: Path, document: Document, customers: Sequence[CustomerEntry], depots: Sequence[DepotEntry]
) -> LrpInstance:
    return LrpInstance(
        name=path.stem,
        ids=_ids(customers),
        points=np.array([(customer.x, customer.y) for customer in customers]),
        demands=np.array([customer.demand for customer in customers]),
        depot_ids=_ids(depots),
        depot_points=np.array([(depot.x, depot.y) for depot in depots]),
        depot_capacities=np.array([limit(depot.capacity) for depot in depots]),
        depot_costs=np.array([depot.costs for depot in depots]),
        vehicle_capacity=limit(document.vehicle_capacity),
        route_cost=document.vehicle_costs,
        whole_hundredths=True,
    )


def limit(stated: float | None) -> float:
    return math.inf if stated is None else stated


def _ids(places: Sequence[PlaceEntry]) -> tuple[str, ...]:
    numbered = enumerate(places, start=1)
    return tuple(str(number if place.index is None else place.index) for number, place in numbered)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content = dict(pairs)
    if len(content) < len(pairs):
        [(key, times)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"an object has the key {json.dumps(key)} {times} times. Keep one.")
    return content


def _parse(where: str, content: Any, model: type[ModelT]) -> ModelT:
    if not isinstance(content, dict):
        keys = ", ".join(model.model_fields)
        raise InputError(f"{where}: this is not an object. Write one with the keys {keys}.")
    try:
        return model.parse(content, "key")
    except InputError as error:
        errors = str(error).splitlines()
        raise InputError("\n".join(f"{where}: {message}" for message in errors)) from None
