"""Reading requests and depots from a user's table or from a benchmark file."""

from pathlib import Path
from typing import NamedTuple

from problems.reading import Reading
from problems.routing.limits import MAX_MATRIX_STOPS
from problems.routing.pickup_delivery.depots import FleetDepot, read_depots
from problems.routing.pickup_delivery.file import PickupDeliveryFile
from problems.routing.pickup_delivery.formats import read_pickup_delivery
from problems.routing.pickup_delivery.table import RequestOptions, read_request_table
from problems.routing.spreadsheets.header import is_table
from problems.routing.spreadsheets.summary import benchmark_reading


class RequestInput(NamedTuple):
    file: PickupDeliveryFile
    depots: tuple[FleetDepot, ...]
    notes: tuple[str, ...]
    reading: Reading


def read_requests(
    path: Path,
    options: RequestOptions,
    problem: str,
    fleets: bool,
    max_stops: int = MAX_MATRIX_STOPS,
) -> RequestInput:
    """Read either kind of file. If `fleets` is false, there is one vehicle at one depot."""
    if is_table(path):
        return RequestInput(*read_request_table(path, options, problem, fleets, max_stops))
    problem_options = type(options).model_fields.keys() - {"vehicles", *RequestOptions.model_fields}
    options.allow_only(
        path, problem_options | ({"depots", "decimal", "encoding"} if fleets else set())
    )
    file = read_pickup_delivery(path, max_stops)
    depots, notes = read_depots(file, options)
    notes = (*(f"{path}: {note}" for note in file.notes), *notes)
    loads = file.demands[file.pairs[:, 0]]
    reading = benchmark_reading(2 * len(loads), len(depots), loads, file.capacity)
    return RequestInput(file, depots, notes, reading)
