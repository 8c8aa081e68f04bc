"""Bounds on arrival times that hold for every route."""

import numpy as np

from problems.population import Array
from problems.sv_pdptw.instance import SvPdptwInstance
from problems.sv_pdptw.kernel_tables import Tables, tables_of

_MAX_SHORTEST_PATHS = 500
_ROUNDING = 1e-11


def quickest_times(instance: SvPdptwInstance) -> Array:
    """Lower bounds on the time from leaving one stop to reaching another.

    A file's matrix need not obey the triangle inequality, so a detour may beat the direct leg.
    """
    tables = tables_of(instance)
    if instance.file.timed.atlas.distances is None:
        return tables.travel
    times: Array = tables.travel.copy()
    np.fill_diagonal(times, np.inf)
    if len(times) <= _MAX_SHORTEST_PATHS:
        for via in range(1, len(times)):
            np.minimum(times, times[:, via, None] + tables.service[via] + times[via], out=times)
    else:  # Floyd and Warshall would take too long. Any detour has a first leg and a last.
        last_legs = times[1:].min(axis=0) + tables.service[1:].min()
        for row in times:
            np.minimum(row, row[1:].min() + last_legs, out=row)
    np.fill_diagonal(times, 0)
    return times


def latest_with_slack(tables: Tables) -> Array:
    """The windows' ends plus a tolerance, since a bound is rounded differently from a route."""
    scale = np.maximum(np.abs(tables.latest), abs(tables.earliest[0]))
    latest: Array = tables.latest + _ROUNDING * scale
    return latest
