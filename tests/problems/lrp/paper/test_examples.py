"""Examples 1 to 7 of the paper, in its numbering: facilities 1 to 4 and customers 5 to 14."""

import numpy as np
import pytest

from problems.lrp.genes import decode, routes_of
from problems.lrp.kernel_tables import tables_of
from problems.lrp.paper import binary
from tests.problems.lrp.paper import harness
from tests.problems.lrp.paper.harness import apply, instance_of, row_of

pytestmark = pytest.mark.kernels

# The paper has no coordinates. Example 5 needs 5 to 7 near facility 3, and 9 and 11 near 4.
_NEAR = {5: 3, 6: 3, 7: 3, 9: 4, 11: 4}
INSTANCE = instance_of(
    [(100 * _NEAR.get(customer, 2), customer) for customer in range(5, 15)],
    [(100 * facility, 0) for facility in range(1, 5)],
)
TABLES = tables_of(INSTANCE)


def parse_routes(*segments):
    routes = []
    for segment in segments:
        facility, *rest = map(int, segment.split())
        stops = []
        for number in rest:
            if number == facility:
                routes.append((facility - 1, stops))
                stops = []
            else:
                stops.append(number - 5)
    return routes


SOLUTION_1 = parse_routes("1 5 6 7 1 9 11 1", "3 8 13 12 14 10 3")
SOLUTION_2 = parse_routes("2 12 7 10 2 13 14 2", "3 8 9 6 3", "4 5 11 4")


def child(operator, *arguments):
    return apply(TABLES, operator, *arguments)[0]


@pytest.mark.parametrize(("routes", "opened"), [(SOLUTION_1, "13"), (SOLUTION_2, "234")])
def test_example_1_the_representation(routes, opened):
    row = row_of(routes, 10)
    assert routes_of(row) == sorted(routes)
    assert [depot.id for depot in decode(INSTANCE, row).depots] == list(opened)


def test_example_2_facility_crossover():
    first = child(harness.FACILITY_CROSSOVER, SOLUTION_1, SOLUTION_2, [2])
    second = child(harness.FACILITY_CROSSOVER, SOLUTION_2, SOLUTION_1, [2])
    assert first == sorted(parse_routes("1 5 6 7 1 9 11 1", "3 8 3", "4"))
    assert second == sorted(parse_routes("2 12 7 10 2 13 14 2", "3 8 3"))
    served = {customer + 5 for _, stops in second for customer in stops}
    assert set(range(5, 15)) - served == {5, 6, 9, 11}  # The text overlooks 11.


def test_example_3_facility_reproduction():
    assert child(harness.FACILITY_REPRODUCTION, SOLUTION_2, SOLUTION_1, [1, 3]) == sorted(
        parse_routes("1 6 1 9 1", "2 12 7 10 2 13 14 2", "3 8 3", "4 5 11 4")
    )


def test_example_4_route_crossover():
    assert child(harness.ROUTE_CROSSOVER, SOLUTION_2, SOLUTION_1, [2, 3], [0, 1]) == sorted(
        parse_routes("1 8 9 6 1 5 11 1", "3 13 12 14 10 3")
    )
    assert child(harness.ROUTE_CROSSOVER, SOLUTION_1, SOLUTION_2, [0, 1], [2, 3]) == sorted(
        parse_routes("2 12 10 2 13 14 2", "3 5 6 7 3", "4 9 11 4")
    )


def test_example_5_route_reproduction():
    assert child(harness.ROUTE_REPRODUCTION, SOLUTION_1, SOLUTION_2, [0, 1]) == sorted(
        parse_routes("2 12 10 2 13 14 2", "3 8 3 5 6 7 3", "4 9 11 4")
    )


def test_a_code_holds_position_route_and_facility():
    string = np.empty(10, np.int64)
    assert child(harness.ENCODE_AND_DECODE, SOLUTION_1, (), string) == sorted(SOLUTION_1)
    assert string[11 - 5] == 0b001_01_001
    assert string[10 - 5] == 0b100_00_011


@pytest.mark.parametrize("width", [8, 4, 2, 1])
@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [(5, 8, ["11001111", "00100010"]), (2, 5, ["11100010", "00001111"])],
    ids=["example 6, one point", "example 7, two points"],
)
def test_binary_crossovers(width, start, end, expected):
    strings = [
        np.array([int(bits[at : at + width], 2) for at in range(0, 8, width)])
        for bits in ("11001010", "00100111")
    ]
    binary.swap_bits(*strings, width, start, end)
    assert ["".join(f"{code:0{width}b}" for code in string) for string in strings] == expected
