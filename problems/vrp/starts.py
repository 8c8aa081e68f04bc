"""The numbers by which rows of genes, and the search, know vehicles and reloads."""

from typing import NamedTuple

from problems.vrp.instance import VrpInstance


class Start(NamedTuple):
    vehicle_type: int
    depot: int


class Reload(NamedTuple):
    depot: int
    time: float


def starts_of(instance: VrpInstance) -> list[Start]:
    """Each vehicle type with each depot that it may start from."""
    return [Start(n, depot) for n, kind in enumerate(instance.fleet) for depot in kind.starts]


def reloads_of(instance: VrpInstance) -> list[Reload]:
    """Each depot at which some vehicle may reload, with each time that this takes there."""
    found = (
        Reload(depot, instance.fleet[number].reload_time)
        for number, start in starts_of(instance)
        for depot in instance.reloads_of(instance.fleet[number], start)
    )
    return list(dict.fromkeys(found))
