"""Random instances with whole-number data, each with a random combination of rules."""

import math
from dataclasses import replace

import numpy as np

from problems.routing.travel import Atlas
from problems.vrp.instance import (
    Break,
    Profile,
    VehicleType,
    VrpDepot,
    VrpInstance,
    VrpStop,
    Window,
)

RULES = [
    "types",
    "windows",
    "several_windows",
    "releases",
    "setups",
    "pickups",
    "backhauls",
    "requests",
    "dimensions",
    "compartments",
    "skills",
    "prizes",
    "priorities",
    "breaks",
    "reloads",
    "depots",
    "open_ends",
    "durations",
    "time_costs",
    "limits",
    "balance",
    "matrices",
]


class _Draws:
    def __init__(self, seed, stops, rules):
        self.rng, self.stops = np.random.default_rng(seed), stops
        share = self.rng.choice([0.15, 0.3, 0.6])
        self.rules = {rule for rule in RULES if self.rng.random() < share}
        self.rules = self.rules if rules is None else set(rules)
        self.dimensions = 2 if self.rules & {"dimensions", "compartments"} else 1
        self.day = 120 if stops < 10 else 240

    def number(self, low, high):
        return int(self.rng.integers(low, high + 1))

    def maybe(self, rule, chance=0.5):
        return rule in self.rules and self.rng.random() < chance

    def amount(self):
        return tuple(float(self.number(0, 4)) for _ in range(self.dimensions))

    def windows(self, several):
        times = np.sort(self.rng.choice(self.day, 2 * self.number(1, 1 + 2 * several), False))
        return tuple(Window(float(a), float(b)) for a, b in times.reshape(-1, 2))

    def stop(self, number):
        nothing, is_backhaul = (0.0,) * self.dimensions, self.maybe("backhauls", 0.4)
        several = self.maybe("several_windows", 0.7)
        timed = {"windows": self.windows(several)} if several or self.maybe("windows", 0.7) else {}
        prize = float(self.number(0, 40)) if self.maybe("prizes") else None
        return VrpStop(
            id=f"s{number}",
            place=self.number(0, number) if self.maybe("setups") else number,
            delivery=nothing if is_backhaul or self.maybe("pickups", 0.3) else self.amount(),
            pickup=self.amount() if is_backhaul or self.maybe("pickups") else nothing,
            is_backhaul=is_backhaul,
            service=float(self.number(0, 6)),
            setup=float(self.number(1, 8) * self.maybe("setups", 0.8)),
            release=float(self.number(0, self.day // 3) * self.maybe("releases")),
            skills=frozenset(["lift"] * self.maybe("skills", 0.3)),
            vehicles=frozenset(["v0"]) if self.maybe("skills", 0.15) else None,
            prize=prize,
            priority=self.number(0, 3) if prize is None and self.maybe("priorities") else 0,
            **timed,
        )

    def request(self, stops, first):
        nothing, load, one, two = (0.0,) * self.dimensions, self.amount(), *stops[first : first + 2]
        shared = {"is_backhaul": False, "prize": one.prize, "priority": one.priority}
        stops[first] = replace(
            one, partner=first + 1, is_origin=True, pickup=load, delivery=nothing, **shared
        )
        stops[first + 1] = replace(two, partner=first, pickup=nothing, delivery=load, **shared)

    def depot(self, number):
        return VrpDepot(
            id=f"d{number}",
            place=None if number and self.maybe("open_ends", 0.3) else self.stops + number,
            window=Window(self.number(0, 9), self.day + 30) if self.maybe("windows") else Window(),
            cost=float(self.number(0, 30) * self.maybe("depots")),
            capacity=self.number(self.stops, 3 * self.stops) if self.maybe("depots") else math.inf,
        )

    def rest(self, number, always):
        opens = self.number(10, 50) + 40 * number
        windows = [Window(opens, opens + self.number(0, 20)), Window(opens + 25, opens + 30)]
        return Break(
            id=f"b{number}",
            length=float(self.number(1, 15)),
            windows=tuple(windows[: self.number(1, 2)]),
            always=always,
            max_load=(5.0,) * self.dimensions if self.maybe("breaks", 0.2) else None,
        )

    def vehicle_type(self, number, depots):
        placed = [n for n, depot in enumerate(depots) if depot.place is not None]
        size, always = 1 if self.stops < 10 else 3, self.rng.random() < 0.5
        limits = {
            name: float(self.number(low, 2 * low) * size)
            for name, low in (("distance", 35), ("driving", 35), ("work", 45), ("stops", 2))
            if self.maybe("limits", 0.4)
        }
        reloads = self.maybe("reloads", 0.8)
        return VehicleType(
            id=f"v{number}",
            count=self.number(1, 2) * (1 + self.stops // 12),
            capacities=tuple(float(self.number(4, 9) * size) for _ in range(self.dimensions)),
            space=self.number(6, 14) * size if "compartments" in self.rules else math.inf,
            compartments=self.number(1, 2) if self.maybe("compartments", 0.3) else math.inf,
            compartment_unit=2.0 * self.maybe("compartments"),
            starts=tuple(range(len(depots)))
            if self.maybe("depots", 0.8)
            else (number % len(depots),),
            end=placed[-1] if self.maybe("open_ends") else None,
            returns=not self.maybe("open_ends", 0.3),
            shift=Window(self.number(0, 20), self.day) if self.maybe("windows", 0.3) else Window(),
            profile=number % 2 * ("matrices" in self.rules),
            pace=self.rng.choice([0.5, 1, 2]).item() if self.maybe("types") else 1.0,
            skills=frozenset(["lift"] * (number == 0 or self.maybe("skills"))),
            fixed_cost=float(self.number(0, 40) * self.maybe("types")),
            distance_cost=float(self.number(0, 3)) if self.maybe("types") else 1.0,
            time_cost=0.5 * self.maybe("time_costs"),
            driving_cost=float(self.maybe("time_costs")),
            service_cost=float(self.maybe("time_costs")),
            max_duration=self.number(40, 90) * size if self.maybe("durations", 0.8) else math.inf,
            breaks=tuple(
                self.rest(n, always) for n in range(self.number(1, 2) * self.maybe("breaks", 0.8))
            ),
            reload_depots=tuple(placed[: self.number(1, 2)] * reloads),
            reload_time=float(self.number(0, 5)),
            max_reloads=1 if self.maybe("reloads", 0.3) else math.inf,
            **{f"max_{name}": limit for name, limit in limits.items()},
        )

    def profile(self, points):
        if "matrices" not in self.rules:
            return Profile()
        direct = np.hypot(*(points[:, np.newaxis] - points).T)
        distances, times, costs = np.round(direct * self.rng.uniform(0.8, 1.4, (3, *direct.shape)))
        atlas = Atlas(distances=distances, times=times)
        return Profile(atlas=atlas, costs=costs if self.maybe("matrices", 0.3) else None)


def random_instance(seed, stops, rules=None):
    draws = _Draws(seed, stops, rules)
    depots = [draws.depot(n) for n in range(2 if draws.rules & {"depots", "open_ends"} else 1)]
    visits = [draws.stop(number) for number in range(stops)]
    for first in range(0, stops - 1, 2):
        if draws.maybe("requests", 0.6):
            draws.request(visits, first)
    types = 2 if draws.rules & {"types", "skills", "matrices"} else 1
    points = draws.rng.integers(0, 25, (stops + len(depots), 2)).astype(float)
    return VrpInstance(
        name=" ".join([str(seed), *sorted(draws.rules)]),
        points=points,
        stops=tuple(visits),
        depots=tuple(depots),
        fleet=tuple(draws.vehicle_type(number, depots) for number in range(types)),
        loads=("glass", "paper")[: draws.dimensions],
        products=(0, 1) * ("compartments" in draws.rules),
        profiles=tuple(draws.profile(points) for _ in range(1 + ("matrices" in draws.rules))),
        rounding="nearest",
        backhauls_alone=not draws.maybe("backhauls"),
        allows_unserved="priorities" in draws.rules or draws.rng.random() < 0.5,
        balance=0.5 * ("balance" in draws.rules),
    )
