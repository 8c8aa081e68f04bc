"""Reading an instance in which a stop may be late."""

import math
from pathlib import Path
from typing import Literal

from pydantic import Field

from problems.errors import explained_by
from problems.md_pdptw.instance import MdPdptwInstance
from problems.parsing.line_reader import MAX_MAGNITUDE
from problems.routing.pickup_delivery.depots import depot_distances
from problems.routing.pickup_delivery.file import DEPOT
from problems.routing.pickup_delivery.infeasibility import refuse_distant_requests
from problems.routing.pickup_delivery.reading import read_requests
from problems.routing.pickup_delivery.table import FleetOptions


class Options(FleetOptions):
    tardiness: Literal["departure", "arrival"] = Field(
        "departure", description="What is late if it comes after a stop's latest time."
    )
    max_distance: float | None = Field(
        None, gt=0, le=MAX_MAGNITUDE, description="Limit on the length of each route."
    )


def read_instance(path: Path, options: Options) -> MdPdptwInstance:
    file, depots, notes, reading = read_requests(path, options, "md-pdptw", fleets=True)
    max_distance = min(options.max_distance or math.inf, file.atlas.open_limit)
    if max_distance < math.inf:
        with explained_by(reading):
            refuse_distant_requests(path, file, depots, max_distance)
    # In most files a vehicle that is on time at its last stop is also back before the depot closes.
    deliveries = file.pairs[:, 1]
    leaving = file.latest + (file.service if options.tardiness == "arrival" else 0)
    back = leaving + depot_distances(file.timed, depots)[1]
    back = back[:, deliveries]
    if ((back > file.latest[DEPOT]) & (back < file.timed.atlas.open_limit)).any():
        notes += (
            f"{path}: The depot's closing time {file.atlas.time(file.latest[DEPOT])} is ignored: "
            "tardiness counts at pickups and deliveries only.",
        )
    return MdPdptwInstance(
        name=path.stem,
        notes=notes,
        reading=reading,
        file=file,
        depots=depots,
        late_by_departure=options.tardiness == "departure",
        max_distance=max_distance,
    )
