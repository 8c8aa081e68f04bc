import numpy as np
import pytest

from problems import get_problem
from problems.vrp.generator import GeneratorSettings, _sweep, generate
from problems.vrp.itinerary import STOP, Itinerary, Visit
from problems.vrp.solutions import solution_of
from tests.tables import read


@pytest.mark.parametrize(("customers", "types", "window"), [(1, 3, 600), (80, 1, 0), (300, 5, 50)])
def test_a_generated_instance_has_a_feasible_plan(customers, types, window):
    settings = GeneratorSettings(customers=customers, vehicle_types=types, window=window)
    instance = read("vrp", generate(customers, settings), "instance.vrp")
    assert (len(instance.stops), len(instance.fleet)) == (customers, types)
    demands = np.array([0, *(stop.delivery[0] for stop in instance.stops)])
    routes = [
        Itinerary(kind, 0, tuple(Visit(STOP, node - 1) for node in route))
        for kind, route in _sweep(instance.points, demands, types)
    ]
    assert get_problem("vrp").check(instance, solution_of(instance, routes)).violations == ()
