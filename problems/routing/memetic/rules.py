"""The rules that routes obey: a bit for each. With none, only one load limits a route.

Kernels test the bits at run time, outside their inner loops. So one compilation serves every
combination, and each takes the narrowest loop that its rules allow.
"""

REQUESTS = 1 << 0
"""Stops may be pairs of a pickup and its delivery."""
WINDOWS = 1 << 1
"""Times are followed along a route."""
COMPARTMENTS = 1 << 2
"""Each product needs a compartment."""

SOFT_WINDOWS = 1 << 3
"""Lateness has a price."""
SPLIT_SUPPLIES = 1 << 4
"""A customer has a stop for each product. Those on one route are one visit."""

VEHICLE_TYPES = 1 << 5
"""Routes differ in their costs and limits. All later bits need this one, which excludes the two
above. Without it, all stops or none are in requests, and only requests have windows."""
SEVERAL_LOADS = 1 << 6
"""There are several dimensions of load, or pickups."""
MIXED_LOADS = 1 << 7
"""The greatest load depends on the order of the stops. It needs SEVERAL_LOADS."""
BACKHAULS = 1 << 8
LINEHAUL_NEEDED = 1 << 9
"""No route may have only backhauls."""
SKILLS = 1 << 10
"""Some vehicle type may not serve some stop."""
RELOADS = 1 << 11
PRIZES = 1 << 12
OWN_COSTS = 1 << 13
"""Some vehicle type pays by another matrix than `Model.costs`."""

SEVERAL_WINDOWS = 1 << 14
"""This bit and the later ones need WINDOWS."""
RELEASES = 1 << 15
SETUPS = 1 << 16
BREAKS = 1 << 17
DURATIONS = 1 << 18
"""A route's duration has a limit or a cost."""
TRAVEL_LIMITS = 1 << 19
"""Distance, driving or work has a limit."""
BALANCE = 1 << 20
"""It needs DURATIONS."""

UNIFORM, GENERAL = VEHICLE_TYPES - 1, ~(SOFT_WINDOWS | SPLIT_SUPPLIES)
"""The bits that can be set without VEHICLE_TYPES, and with it."""
