"""Reading an instance for one vehicle from a file that may have been made for a fleet."""

from collections.abc import Iterator
from pathlib import Path

from pydantic import Field

from problems.errors import explained_by
from problems.routing.checks import exceeds
from problems.routing.pickup_delivery.checks import leg
from problems.routing.pickup_delivery.file import DEPOT, PickupDeliveryFile
from problems.routing.pickup_delivery.infeasibility import refuse_late_requests
from problems.routing.pickup_delivery.reading import read_requests
from problems.routing.pickup_delivery.table import RequestOptions
from problems.sv_pdptw.infeasibility import refuse_conflicts
from problems.sv_pdptw.instance import SvPdptwInstance

MAX_WEIGHT = 1e6


class Options(RequestOptions):
    travel_weight: float = Field(
        1, ge=0, le=MAX_WEIGHT, description="Cost of a unit of travel time."
    )
    waiting_weight: float = Field(
        1, ge=0, le=MAX_WEIGHT, description="Cost of a unit of time spent waiting for a window."
    )


def read_instance(path: Path, options: Options) -> SvPdptwInstance:
    file, _, notes, reading = read_requests(path, options, "sv-pdptw", fleets=False)
    instance = SvPdptwInstance(
        name=path.stem,
        notes=(*notes, *(f"{path}: {note}" for note in _ignored_limits(file))),
        reading=reading,
        file=file,
        travel_weight=options.travel_weight,
        waiting_weight=options.waiting_weight,
    )
    with explained_by(reading):
        refuse_late_requests(path, file, returning=False)
        refuse_conflicts(path, instance)
    return instance


def _ignored_limits(file: PickupDeliveryFile) -> Iterator[str]:
    if file.vehicles != 1:
        yield f"The file allows {file.vehicles or 'any number of'} vehicles, but one is used."
    leaving = file.latest + file.service
    back = max(leaving[node] + leg(file.timed, node, DEPOT) for node in file.pairs[:, 1])
    if exceeds(back, closing := file.latest[DEPOT]):
        yield (
            f"The depot's closing time {file.atlas.time(closing)} is ignored: "
            "the route ends at its last delivery."
        )
