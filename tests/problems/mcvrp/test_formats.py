"""Reading instances and solutions, good and bad, and generating instances."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from vrplib.parse import parse_vrplib

import experiments
from problems import InputError
from problems.mcvrp.kernel_tables import tables_of
from tests.problems.mcvrp.cases import CASES, PROBLEM, TABLE_1, file_of, generated, read
from tests.problems.routing.memetic.harness import solutions
from tests.support import EXAMPLE

MATRIX = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
EXPLICIT = file_of([[1]] * 3, matrix=MATRIX)


def judge(instance, text):
    return PROBLEM.judge(instance, PROBLEM.read_solution(instance, Path("x.sol"), text))


def test_the_public_files_are_read_as_vrplib_reads_them(public_data):
    paths = [*public_data.glob("mcvrp/henke2015/*.dat"), *public_data.glob("cvrp/*.vrp")]
    assert len(paths) == 165
    for path in paths:
        ours = PROBLEM.read(path, PROBLEM.option_class())
        theirs = parse_vrplib(path.read_text("latin-1"), compute_edge_weights=False)
        assert np.array_equal(ours.quantities.squeeze(), theirs["demand"])
        assert np.array_equal(ours.points, theirs.get("node_coord")) == ours.atlas.located
        assert np.array_equal(ours.atlas.distances, theirs.get("edge_weight"))
        assert (ours.vehicles, ours.notes) == (theirs.get("vehicles"), ())
        assert ours.vehicle.capacity == theirs["capacity"]
        assert ours.vehicle.compartments == theirs.get("compartments", 1)


@pytest.mark.slow
def test_every_published_solution_has_its_cost(public_data):
    paths = list(public_data.glob("cvrp/**/*.sol"))
    assert len(paths) == 57
    for path in paths:
        [verdict] = experiments.check("mcvrp", path.with_suffix(".vrp"), path)
        stated = float(re.search(r"Cost:? *(\S+)", path.read_text())[1])
        assert verdict.passed, path
        assert verdict.objectives["distance"] == pytest.approx(stated, rel=5e-6)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("8 5 3", "8 5", 'Customer "4" is not visited.'),
        ("#1: 1", "#1: 1 5", 'Product "1" of customer "6" is collected 2 times.'),
        ("#1: 1", "#1: 1 13", 'Route 1 visits "14", which is not a customer.'),
        ("\nRoute #3:", "", "Route 2 carries 11000, over the vehicle capacity 6000."),
        ("247", "246", "The solution states distance 246.0, but it is 247.0."),
    ],
)
def test_a_damaged_solution_is_rejected_with_the_cause(public_data, old, new, cause):
    instance = PROBLEM.read(public_data / "cvrp/E-n13-k4.vrp", PROBLEM.option_class())
    verdict = judge(instance, (public_data / "cvrp/E-n13-k4.sol").read_text().replace(old, new))
    assert cause in verdict.violations + verdict.misstatements


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Route #1: 1 x", "line 1: expected customers' numbers"),
        ("Route #1: 1 2.5", "line 1: expected whole numbers"),
        ("Route #1: 1\n2 3", "line 2: expected a route or the cost"),
        ("Route #1: 1\nCost", "line 2: expected the cost"),
        ("Cost 1\nCost: 2", "line 2: the cost is stated a second time"),
    ],
)
def test_an_unreadable_solution(text, cause):
    with pytest.raises(InputError, match=cause):
        judge(read(EXPLICIT), text)


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("LOWER_ROW", "1 2\n4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_ROW", "1 2 3\n4 5\n6"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_ROW", "99 1 2 3 99 4 5 99 6 99"),
    ],
)
def test_the_layouts_of_a_matrix(layout, numbers):
    section = f"{layout}\nEDGE_WEIGHT_SECTION\n{numbers}\nDEMAND"
    assert (
        read(re.sub("(?s)FULL_MATRIX.*DEMAND", section, EXPLICIT)).atlas.distances.tolist()
        == MATRIX
    )


@pytest.mark.parametrize(
    ("kind", "lengths"), [("DISTANCE_MATRIX", [2.5, 1.25]), ("EUC_2D", [3, 1]), ("CEIL_2D", [3, 2])]
)
def test_each_edge_weight_type_has_its_rounding(kind, lengths):
    text = file_of([[1], [1]], [(0, 0), (0, 2.5), (1.25, 0)]).replace("DISTANCE_MATRIX", kind)
    instance = read(text)
    assert tables_of(instance).distances[0, 1:].tolist() == lengths
    assert judge(instance, f"Route #1: 1\nRoute #2: 2\nCost {2 * sum(lengths)}").passed
    assert any("rounds" in note for note in instance.notes) == (kind != "DISTANCE_MATRIX")


@pytest.mark.parametrize(
    ("rounding", "length"),
    [("none", 7.25**0.5), ("nearest", 3), ("dimacs", 2.6), ("thousandths", 2.693)],
)
def test_the_option_rounding(rounding, length):
    instance = read(file_of([[1]], [(0, 0), (1, 2.5)]), rounding=rounding)
    assert tables_of(instance).distances[0, 1] == length
    assert judge(instance, "Route #1: 1").objectives == {"distance": 2 * length}


def tsp(kind, points):
    nodes = "".join(f"{number} {point}\n" for number, point in enumerate(points, start=1))
    header = f"TYPE: TSP\nDIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: {kind}"
    return read(f"{header}\nNODE_COORD_SECTION\n{nodes}EOF")


@pytest.mark.parametrize(
    ("kind", "points", "length"),
    [
        ("EXACT_2D", ["0 0", "1.5 2"], 2.5),
        ("ATT", ["0 0", "30 10"], 10),
        ("ATT", ["0 0", "31 10"], 11),
        ("GEO", ["0 0", "0 1.30"], 167),  # One and a half degrees of the equator are 166.99 km.
        ("GEO", ["-0.30 5", "0.30 5"], 112),
    ],
)
def test_tsplibs_distances(kind, points, length):
    assert judge(tsp(kind, points), "TOUR_SECTION\n2\n1\n-1\nEOF").objectives == {
        "distance": 2 * length
    }


@pytest.mark.parametrize("side", [5, 75])
def test_a_tsp_gets_one_tour(side):
    edge = [f"{n} 0" for n in range(side)] + [f"{side} {n}" for n in range(side)]
    edge += [f"{side - n} {side}" for n in range(side)] + [f"0 {side - n}" for n in range(side)]
    [found] = solutions(PROBLEM, tsp("EUC_2D", edge[::2] + edge[1::2]), 30)
    assert (len(found.routes), found.objectives["distance"]) == (1, 4 * side)


def test_a_limit_on_a_routes_length_counts_its_service():
    text = file_of([[1], [1]], [(0, 0), (10, 0), (10, 1)]).replace(
        "CAPACITY", "DISTANCE: 30\nSERVICE_TIME: 5\nCAPACITY"
    )
    instance = read(text)
    assert "over the limit of 30" in judge(instance, "Route #1: 1 2").violations[0]
    [found] = solutions(PROBLEM, instance, 10)
    assert (found.feasible, len(found.routes)) == (True, 2)


def test_nodes_are_known_by_their_numbers():
    text = EXPLICIT.replace("1 0\n2 1\n3 1\n4 1", "4 40\n3 0\n1 10\n2 20")
    instance = read("comment: THEREOF\n" + text.replace("DEPOT_SECTION\n1", "depot_section\n3"))
    assert instance.ids == ("3", "1", "2", "4")
    assert instance.quantities.ravel().tolist() == [0, 10, 20, 40]
    assert instance.atlas.distances[0].tolist() == [0, 2, 4, 6]


def test_idle_customers_and_unusable_capacity_are_noted():
    [idle, steps] = read(file_of([[0, 0], [5, 0]]), compartment_unit=30).notes
    assert "without any supply are not visited: 1 of the 2" in idle
    assert "only 90 of the capacity 100" in steps


@pytest.mark.parametrize(
    ("text", "old", "new", "cause"),
    [
        (TABLE_1, "MCVRP", "HCP", 'line 1: Unknown mcvrp TYPE "HCP"'),
        (TABLE_1, "MCVRP", "TSP", "line 3: a TSP has no CAPACITY"),
        (TABLE_1, "DEPOT_SECTION", "TIME_WINDOW_SECTION", "cannot honour.*TIME_WINDOW_SECTION"),
        (TABLE_1, "MCVRP", "CVRP", "TYPE is CVRP, but there are 3 product types"),
        (TABLE_1, "VEHICLES", "DISTANCE", "DISTANCE only with one product"),
        (TABLE_1, "VEHICLES", "CAPACITY", "line 5: CAPACITY is also on line 3"),
        (TABLE_1, "VEHICLES : 2", "VEHICLES : 0", "line 5: VEHICLES is 0"),
        (TABLE_1, "350", "0", "line 3: CAPACITY is 0"),
        (TABLE_1, "CAPACITY : 350", "", "there is no CAPACITY"),
        (TABLE_1, "DISTANCE_MATRIX", "XRAY1", 'line 7: Unknown mcvrp EDGE_WEIGHT_TYPE "XRAY1"'),
        (TABLE_1, "DIMENSION : 6", "", "line 8: NODE_COORD_SECTION needs a line DIMENSION"),
        (TABLE_1, "DIMENSION : 6", "DIMENSION : 5", "line 14: the section goes on"),
        (TABLE_1, "DIMENSION : 6", "DIMENSION : 7", "line 15: expected .*row 7 of 7"),
        (TABLE_1, "DIMENSION : 6", "DIMENSION : 999999", "line 2: .* from 1 to 100,001"),
        (TABLE_1, "3 4 3", "2 4 3", "line 11: node 2 is also on line 10"),
        (TABLE_1, "3 4 3", "0 4 3", "line 11: there is no node 0"),
        (TABLE_1, "3 4 3", "3 nan 3", "line 11: expected a node's number and its x and y"),
        (TABLE_1, "20 49 0", "20 49", "line 17: expected a node's number and its 3 supplies"),
        (TABLE_1, "20 49 0", "20 -49 0", "line 17: a supply of node 2 is -49"),
        (TABLE_1, "1 0 0 0", "1 0 5 0", "line 16: node 1 is the depot, but has a supply"),
        (TABLE_1, "1\n-1", "1\n2\n-1", "line 24: mcvrp has one depot"),
        (TABLE_1, "DEPOT_SECTION\n1\n-1\nEOF", "", "there is no DEPOT_SECTION"),
        (TABLE_1, "EOF", "EOF\nVEHICLES : 3", "line 26: the file goes on after EOF"),
        (EXPLICIT, "1 0 4 5", "1 0 4 7", "from node 2 to node 4 is 7, and back it is 5"),
        (EXPLICIT, "1 0 4 5", "1 0 -4 5", "line 9: a distance is -4"),
        (EXPLICIT, "1 0 4 5", "1 0 4", "expected distance 16 of the 16"),
        (EXPLICIT, "FULL_MATRIX", "LOWER_ROW", "8 distances, but a LOWER_ROW of 4 nodes has 6"),
        (EXPLICIT, "EXPLICIT", "EUC_2D", "needs EDGE_WEIGHT_TYPE : EXPLICIT"),
        (EXAMPLE.read_text(), "", "", "line 1: expected KEYWORD .* TSPLIB's format"),
    ],
    ids=lambda value: value[:16],
)
def test_a_bad_file_is_refused(text, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(text.replace(old, new))


@pytest.mark.parametrize(
    ("supplies", "options", "cause"),
    [
        ([[1, 1], [1, 101]], {}, "line 13: supply 101 of product 2 at customer 3 exceeds .* 100"),
        ([[95]], {"compartment_unit": 30}, "needs a compartment of 120 in steps of 30"),
        ([[70, 70], [61, 0]], {"vehicles": 2}, "total 201, but the fleet holds 2 x 100 = 200.* 3"),
        ([[51, 41]], {"vehicles": 1, "compartment_unit": 10}, "total 92 and take up 110"),
        ([[1] * 5], {"vehicles": 2, "compartments": 2}, "5 compartments, .* has 2 x 2 = 4"),
        ([[60, 1], [60, 0]], {"vehicles": 2, "compartments": 1}, "need at least 3 compartments"),
        ([[1]], {"compartment_unit": 101}, "compartment_unit is 101"),
    ],
)
def test_an_infeasible_instance_is_refused(supplies, options, cause):
    with pytest.raises(InputError, match=cause):
        read(file_of(supplies), **options)


@pytest.mark.parametrize("unit", [0, 0.1])
def test_a_fleet_that_is_just_large_enough_is_accepted(unit):
    instance = read(CASES["decimals"][0], compartment_unit=unit, vehicles=4)
    assert judge(instance, "\n".join(f"Route #{k}: {k}" for k in range(1, 5))).passed


_WORDS = ["", "\n", ":", "0", "1", "-1", "2.5", "1e-320", "1e12", "1e999", "x", "EOF", "²", "٣"]


@given(st.sampled_from([TABLE_1, EXPLICIT]), st.sampled_from([0, 10]), st.data())
def test_any_mutation_gives_an_instance_or_a_clear_error(text, unit, data):
    words = re.split(r"(\s)", text)
    for _ in range(data.draw(st.integers(1, 3))):
        place = data.draw(st.integers(0, len(words) - 1))
        words[place] = data.draw(st.sampled_from(_WORDS) | st.sampled_from(words))
    with suppress(InputError):
        tables = tables_of(read("".join(words), compartment_unit=unit))
        assert np.isfinite(tables.distances).all()
        assert 0 <= tables.quantities.min() <= tables.quantities.max() <= tables.capacity


@pytest.mark.parametrize(("products", "limits"), [(3, (2, 3)), (6, (2, 4, 6)), (9, (2, 4, 7, 9))])
@pytest.mark.parametrize("level", [1, 2, 3])
@pytest.mark.parametrize("customers", [10, 50])
def test_the_generator_makes_the_papers_classes(products, limits, level, customers):
    for limit in limits:
        text = generated(
            customers=customers, products=products, compartments=limit, supply_level=level
        )
        instance = read(text, compartment_unit=100)
        thirds = 3 * instance.due[1:].sum(axis=1) / products
        assert instance.quantities.shape == (customers + 1, products)
        assert (instance.vehicle.capacity, instance.vehicle.compartments) == (1000, limit)
        assert level - 1 < thirds.min() <= thirds.max() <= level
