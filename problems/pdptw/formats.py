"""Reading an instance with hard windows."""

from pathlib import Path

from pydantic import Field

from problems.errors import explained_by
from problems.pdptw.instance import MAX_PAIRED_STOPS, Objective, PdptwInstance
from problems.routing.pickup_delivery.infeasibility import refuse_late_requests
from problems.routing.pickup_delivery.reading import read_requests
from problems.routing.pickup_delivery.table import FleetOptions


class Options(FleetOptions):
    objective: Objective = Field(
        "vehicles", description="Fewest vehicles and then least distance, or distance alone."
    )


def read_instance(path: Path, options: Options) -> PdptwInstance:
    file, depots, notes, reading = read_requests(
        path, options, "pdptw", fleets=True, max_stops=MAX_PAIRED_STOPS
    )
    with explained_by(reading):
        refuse_late_requests(path, file, depots, returning=True)
    return PdptwInstance(
        name=path.stem,
        notes=notes,
        reading=reading,
        file=file,
        depots=depots,
        objective=options.objective,
    )
