"""Each kind of damage to the solution in the paper's Figure 1."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems import Solution
from tests.problems.mcvrp.cases import PROBLEM, TABLE_1, read

RED = [("2", "1"), ("3", "13"), ("6", "13")]
BLUE = [("2", "2"), ("4", "2"), ("5", "12")]


def route(stops, **more):
    listed = [{"id": name, "products": list(products)} for name, products in stops]
    return {"depot": "1", "stops": listed, **more}


def check(*routes, depots=({"id": "1"},), **options):
    solution = Solution.model_validate({"depots": depots, "routes": routes})
    return PROBLEM.check(read(TABLE_1, **options), solution)


def test_the_papers_solution_is_feasible():
    verdict = check(route(RED), route([]), route(BLUE, compartments={"1": 150, "2": 200, "3": 0}))
    assert (verdict.violations, verdict.objectives) == ((), {"distance": 28})


def test_a_stop_without_products_collects_all():
    red = route(RED)
    del red["stops"][1]["products"]
    red["stops"][2]["products"] = [3, 1]
    assert check(red, route(BLUE)).feasible


@pytest.mark.parametrize(
    ("red", "blue", "cause"),
    [
        (RED[:2], BLUE, 'Customer "6" is not visited.'),
        (RED[1:], BLUE, 'Product "1" of customer "2" is not collected.'),
        (RED, [("2", "12"), *BLUE[1:]], 'Product "1" of customer "2" is collected 2 times.'),
        (RED, [("2", "23"), *BLUE[1:]], 'Route 2 collects product "3" at customer "2", who has'),
        (RED, [*BLUE, ("3", "")], 'Route 2 stops at customer "3" and collects nothing.'),
        (RED[1:], [*BLUE, RED[0]], 'Route 2 visits customer "2" 2 times.'),
        ([*RED[:2], ("6", "1")], [*BLUE, ("6", "3")], "3 product types, over the limit of 2."),
        ([*RED[:2], ("6", "3")], [*BLUE, ("6", "1")], "carries 362, over the vehicle capacity 350"),
        (RED, [*BLUE, ("1", "1")], 'Route 2 visits "1", which is not a customer.'),
    ],
)
def test_damage_to_the_stops(red, blue, cause):
    [violation] = check(route(red), route(blue)).violations
    assert cause in violation


def test_too_many_vehicles():
    routes = route(RED), route(BLUE[:1]), route(BLUE[1:])
    assert check(*routes).violations == ("3 vehicles are used, but the fleet has 2.",)
    assert check(*routes, vehicles=3).feasible


def test_steps_can_make_a_load_too_large():
    assert check(route(RED), route(BLUE), compartment_unit=10).feasible
    assert check(route(RED), route(BLUE), compartment_unit=50, vehicles=3).violations == (
        "Route 1 needs compartments of 400 in steps of 50, over the vehicle capacity 350.",
    )


@pytest.mark.parametrize(
    ("sizes", "cause"),
    [
        ({"1": 120, "2": 170}, 'has 129 of product "1" in a compartment of 120.'),
        ({"1": 130}, 'has 162 of product "2" in a compartment of 0.'),
        ({"1": 135, "2": 170}, "has a compartment of 135, not a multiple of 10."),
        ({"1": 130, "2": 170, "3": 10}, "has 3 compartments, over the limit of 2."),
        ({"1": 190, "2": 170}, "has compartments of 360 in all, over the vehicle capacity 350."),
        ({"1": 190, "2": 170, "3": -10}, "not sizes by product"),
        ([130, 170], "not sizes by product"),
    ],
)
def test_stated_compartments_are_checked(sizes, cause):
    [violation] = check(route(RED), route(BLUE, compartments=sizes), compartment_unit=10).violations
    assert cause in violation


def test_a_route_from_elsewhere_has_no_distance():
    verdict = check(route(RED), route(BLUE, depot="4"), depots=[{"id": "1"}, {"id": "4"}])
    assert (verdict.violations, verdict.objectives) == (('Depot "4" is not in the instance.',), {})


_KEYS = st.sampled_from("123x")
_ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | _KEYS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(_KEYS, inner, max_size=3),
    max_leaves=4,
)


@given(_ANYTHING, _ANYTHING)
def test_malformed_content_gets_a_verdict(products, sizes):
    blue = route(BLUE)
    blue["stops"][0]["products"] = products
    verdict = check(route(RED, compartments=sizes), blue, compartment_unit=10)
    assert verdict.objectives == {"distance": 28}
    assert not verdict.feasible or products in (["2"], [2])
