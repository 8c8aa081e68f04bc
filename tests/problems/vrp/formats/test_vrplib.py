"""VRPLIB and Solomon's layout, and their solutions."""

import csv
import math
import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import experiments
from experiments.datasets.best_known import best_known_for
from experiments.inputs.reader import read_inputs
from problems import InputError, get_problem
from problems.vrp.itinerary import STOP, Itinerary, Visit
from problems.vrp.solutions import solution_of

PROBLEM = get_problem("vrp")
PLAIN = """TYPE : CVRP
DIMENSION : 4
CAPACITY : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 6 8
4 0 2.58
DEMAND_SECTION
1 0
2 6
3 4
4 0
EOF
"""
BACKHAULS = PLAIN.replace("CVRP", "VRPB").replace("EOF", "BACKHAUL_SECTION\n1 0\n2 0\n3 0\n4 7")
RICH = """TYPE: HFMDVRPTW
DIMENSION: 5
VEHICLES: 3
SERVICE_TIME: 1
VEHICLES_MAX_DURATION: 50
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: FULL_MATRIX
EDGE_WEIGHT_SECTION
0 9 1 2 3
9 0 4 5 6
2 4 0 7 8
2 5 7 0 9
3 6 8 9 0
DEMAND_SECTION
1 0
2 0
3 5
4 5
5 8
TIME_WINDOW_SECTION
1 0 100
2 0 90
3 0 20
4 0 60
5 10 60
RELEASE_TIME_SECTION
1 0
2 0
3 0
4 30
5 0
PRIZE_SECTION
1 0
2 0
3 70
4 80
5 90
CAPACITY_SECTION
1 5
2 9
3 5
VEHICLES_FIXED_COST_SECTION
1 100
2 200
3 100
VEHICLES_UNIT_DISTANCE_COST_SECTION
1 1
2 3
3 1
VEHICLES_DEPOT_SECTION
1 1
2 2
3 1
VEHICLES_RELOAD_DEPOT_SECTION
1 1
2
3 1
VEHICLES_ALLOWED_CLIENTS_SECTION
1 3 4
2 3 4 5
3 4 3
DEPOT_SECTION
1
2
EOF
"""
RICH_PLAN = "Route #1: \nRoute #2: 4\nRoute #3: 2 0 3\nCost 343\n"
SOLOMON = """TINY

VEHICLE
NUMBER     CAPACITY
  2         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0      0      0      0      100      0
    1      1      1      6      0       20      5
    2      3      4      4      0        6      5
"""


def read(text, **options):
    Path("case.txt").write_text(text)
    return PROBLEM.read(Path("case.txt"), PROBLEM.option_class(**options))


def judge(instance, text):
    return PROBLEM.judge(instance, PROBLEM.read_solution(instance, Path("plan.sol"), text))


@pytest.mark.slow
def test_every_published_solution_is_feasible_and_has_its_cost(public_data):
    with (public_data / "CATALOGUE.csv").open() as file:
        rows = {f"{row['set']}/{row['instance']}.vrp": row for row in csv.DictReader(file)}
    paths, sets = sorted(public_data.glob("vrp/*/*.vrp")), set()
    assert len(paths) >= 132
    for path in paths:
        row = rows[path.relative_to(public_data).as_posix()]
        [instance] = read_inputs("vrp", path).instances
        verdict = judge(instance, path.with_suffix(".sol").read_text())
        cost = float(row["solution_cost"])
        assert (verdict.passed, instance.rounding, instance.notes) == (True, row["rounding"], ())
        assert verdict.objectives["cost"] == pytest.approx(cost, abs=1e-3)
        if row["set"] not in sets:
            name = f"{path.parent.name}/{path.stem}"
            assert best_known_for(PROBLEM, instance) == (name, {"cost": cost})
        sets.add(row["set"])


def test_a_public_file_is_known_by_its_checksum_until_an_option_changes_the_rules(public_data):
    text = (public_data / "cvrp/classic/CMT1.vrp").read_text()
    Path("mine.vrp").write_text(text, newline="\r\n")
    known = ("classic/CMT1", {"cost": pytest.approx(524.61, abs=0.01)})
    for options, expected in [({}, known), ({"balance": 1}, None)]:
        [instance] = read_inputs("vrp", "mine.vrp", options).instances
        assert instance.rounding == "none"
        assert best_known_for(PROBLEM, instance, "mine.vrp") == expected


def test_an_instance_in_solomons_layout_is_the_same_as_in_vrplib(public_data):
    [public] = read_inputs("vrp", "solomon/R101").instances
    rows = [(0, *public.points[0], 0, *public.depots[0].window, 0)] + [
        (s.place, *public.points[s.place], *s.delivery, *s.windows[0], s.service)
        for s in public.stops
    ]
    head = SOLOMON[: SOLOMON.index("    0  ")].replace("2         10", "25 200")
    instance = read(head + "\n".join(" ".join(map(str, row)) for row in rows), rounding="dimacs")
    assert best_known_for(PROBLEM, instance).name == "solomon/R101"
    assert judge(instance, (public_data / "vrp/solomon/R101.sol").read_text()).passed


def test_equal_vehicles_form_a_type_and_keep_their_numbers():
    instance = read(RICH)
    assert [(kind.count, kind.name_of(1)) for kind in instance.fleet] == [(2, "1"), (1, "2")]
    assert (instance.notes, instance.reading.totals["vehicle capacity"]) == ((), "5 to 9")
    solution = PROBLEM.read_solution(instance, Path("plan.sol"), RICH_PLAN)
    assert PROBLEM.judge(instance, solution).passed
    assert PROBLEM.write_solution(instance, solution) == RICH_PLAN


def test_routes_without_a_vehicles_number_get_free_ones_of_their_types():
    instance = read(RICH)
    routes = [Itinerary(0, 0, (Visit(STOP, n),), name) for n, name in enumerate(["mine", "1"])]
    text = PROBLEM.write_solution(instance, solution_of(instance, routes))
    assert text == "Route #1: 3\nRoute #2: \nRoute #3: 2\nCost 297\n"


@pytest.mark.parametrize(
    ("text", "plan", "cause"),
    [
        (RICH, "Route #1: 4", 'Vehicle "1" serves stop "5", which is only for type2'),
        (RICH, "Route #3: 2 3", "carries 10"),
        (RICH, "Route #3: 3 0 2", 'starts stop "3" at 36, after its latest time 20'),
        (RICH, "Route #2: 2 1 3", 'reloads at depot "2", where it may not'),
        (RICH, "Route #4: 2", 'uses "4", which is not in the fleet'),
        (RICH, "Route #1: 9", 'visits "number 9", which is not a stop'),
        (RICH, "Route #1: 2\nRoute #1: 3", 'Vehicle "1" has 2 routes'),
        (RICH, RICH_PLAN.replace("343", "3440"), "states cost 3440.0, but it is 343"),
        ("VEHICLES_MAX_RELOADS: 0\n" + RICH, RICH_PLAN, "where it may not"),
        ("VEHICLES_MAX_DISTANCE: 11\n" + RICH, RICH_PLAN, "distance of 12, over its limit 11"),
        ("DISTANCE: 12\n" + RICH, RICH_PLAN, "drives and serves for 13, over its limit 12"),
        ("VEHICLES: 1\n" + PLAIN, "Route #1: 1\nRoute #2: 2 3", "the fleet has 1"),
        (BACKHAULS, "Route #1: 1 3 2", 'serves stop "3" after the backhaul "4"'),
        (BACKHAULS, "Route #1: 1 2\nRoute #2: 3", "has only backhauls"),
        (SOLOMON, "Route 1 : 1 2", 'starts stop "2" at 10.0'),
    ],
    ids=lambda value: value[:16],
)
def test_each_rule_of_a_file_is_checked(text, plan, cause):
    verdict = judge(read(text), plan)
    assert cause in " ".join(verdict.violations + verdict.misstatements)


@pytest.mark.parametrize("cost", ["Cost 343", "Cost: 3.43", "Cost: 343000\nOptimal: True", ""])
def test_a_cost_may_be_scaled_by_a_power_of_ten(cost):
    Path("plan.sol").write_text(RICH_PLAN.replace("Cost 343", cost))
    Path("case.vrp").write_text(RICH)
    [verdict] = experiments.check("vrp", "case.vrp", "plan.sol")
    assert (verdict.passed, verdict.objectives) == (True, {"cost": 343})


@pytest.mark.parametrize(
    ("text", "rounding", "cost", "note"),
    [
        (PLAIN, None, 6, "rounds each distance to the nearest .* have decimals"),
        (PLAIN, "dimacs", 5, None),
        (PLAIN.replace("CVRP", "OVRP"), "none", 2.58, None),
        (PLAIN.replace("CVRP", "MINE"), "up", 6, 'TYPE "MINE" is unknown'),
        (PLAIN.replace("CVRP", "VRPTW"), "up", 6, "no TIME_WINDOW_SECTION"),
        (BACKHAULS.replace("VRPB", "VRPMPD"), "up", 6, None),
        (BACKHAULS.replace("VRPB", "VRP").replace("3 0\n4 7", "3 1\n4 7"), "up", 6, "any order"),
    ],
    ids=lambda value: str(value)[:16],
)
def test_the_type_and_the_rounding_are_applied_and_doubts_are_noted(text, rounding, cost, note):
    instance = read(text, unserved="allow", rounding=rounding)
    verdict = judge(instance, "Route #1: 0 3 0")
    assert (verdict.passed, verdict.objectives["cost"]) == (True, pytest.approx(cost))
    assert [bool(re.search(note or "", each)) for each in instance.notes] == [True] * bool(note)


def test_several_columns_are_several_loads():
    loads = "DEMAND_SECTION\n1 0 0\n2 1 5\n3 1 5\n4 1 0\nCAPACITY_SECTION\n1 9 9\n2 9 9"
    instance = read(PLAIN.replace("CAPACITY : 10", "").split("DEMAND")[0] + loads)
    assert [(kind.count, kind.capacities) for kind in instance.fleet] == [(2, (9, 9))]
    assert "carries 10 of load2" in judge(instance, "Route #1: 1 2 3").violations[0]


@pytest.mark.parametrize(
    "text",
    [
        SOLOMON,
        SOLOMON.replace(" " * 6, "\t"),
        re.sub(" {2,}", "\t", SOLOMON),
        SOLOMON.replace("VEHICLE\nNUMBER     CAPACITY\n  2  ", "VEHICLE NUMBER 2\nCAPACITY"),
    ],
    ids=["spaces", "mixed", "tabs", "beside"],
)
def test_solomons_layout_keeps_its_ids_and_is_not_rounded(text):
    instance = read(text)
    assert [stop.id for stop in instance.stops] == ["1", "2"]
    assert "not rounded" in instance.notes[0]
    verdict = judge(instance, "Instance name : tiny\nSolution\nRoute 1 : 2 1")
    assert verdict.passed
    assert verdict.objectives["cost"] == pytest.approx(5 + 13**0.5 + 2**0.5)


@pytest.mark.parametrize(
    ("text", "old", "new", "cause"),
    [
        (PLAIN, "EOF", "MUTUALLY_EXCLUSIVE_GROUP_SECTION", "line 15: .*MUTUALLY_EXCLUSIVE_GROUP"),
        (PLAIN, "CAPACITY : 10", "", "there is no CAPACITY"),
        (PLAIN, PLAIN[PLAIN.index("DEMAND") :], "", "there is no DEMAND_SECTION"),
        (PLAIN, "2 6", "2 -6", "line 12: the demand of node 2 has the value -6"),
        (PLAIN, "EOF", "DEPOT_SECTION\n2", "line 12: node 2 is a depot, but has a demand"),
        (PLAIN, "EOF", "DEPOT_SECTION\n1 2 3 4 -1", "0 clients"),
        (PLAIN, "EOF", "DEPOT_SECTION\n-1", "line 16: DEPOT_SECTION has 0 depots"),
        (PLAIN, "EOF", "DEPOT_SECTION\n1\n1", "line 17: depot 1 is listed twice"),
        (BACKHAULS, "3 0\n4 7", "3 1\n4 7", "line 18: node 3 has a demand and a backhaul"),
        (RICH, "5 10 60", "5 70 60", "line 25: the time window of node 5 opens at 70"),
        (RICH, "VEHICLES: 3", "VEHICLES: 4", "CAPACITY_SECTION has no row for vehicle 4 of 4"),
        (RICH, "VEHICLES: 3", "VEHICLES: 2", "line 41: there is no vehicle 3"),
        (RICH, "2 200", "1 200", "line 44: vehicle 1 is also on line 43"),
        (RICH, "2 200", "2 -1", "line 44: VEHICLES_FIXED_COST_SECTION has -1"),
        (RICH, "1 1\n2 2\n", "1 1\n2 3\n", "line 52: node 3 is not a depot"),
        (RICH, "2 3 4 5", "2 3 4 6", "line 60: there is no node 6"),
        (RICH, "SERVICE_TIME", "CAPACITY", "CAPACITY_SECTION replaces CAPACITY"),
        (RICH, "SERVICE_TIME: 1", "VEHICLES_MAX_RELOADS: 1.5", "line 4: 1.5 is a number of"),
        (RICH, "1 5\n2 9\n3 5", "1 5 1\n2 9 1\n3 5 1", "the number of capacities is 2"),
        (SOLOMON, "  2         10", "  0 10", "line 5: the number of vehicles is 0"),
        (SOLOMON, "    2      3", "    1      3", "line 12: customer 1 is also on line 11"),
        (SOLOMON, "6      5", "6", "line 12: expected a customer's number"),
        (SOLOMON, "0       20", "30 20", "line 11: the time window of node 1 opens at 30"),
    ],
    ids=lambda value: value[:16],
)
def test_a_bad_file_is_refused(text, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(text.replace(old, new))


@pytest.mark.parametrize("text", [PLAIN, SOLOMON], ids=["vrplib", "solomon"])
def test_an_option_for_tables_is_refused(text):
    with pytest.raises(InputError, match="the option speed is for tables"):
        read(text, speed=2)


_WORDS = ["", "\n", ":", "0", "1", "-1", "2.5", "1e-320", "1e12", "1e999", "nan", "EOF", "²"]


@given(st.sampled_from([RICH, BACKHAULS, SOLOMON]), st.data())
def test_any_mutation_gives_an_instance_or_a_clear_error(text, data):
    words = re.split(r"(\s)", text)
    for _ in range(data.draw(st.integers(1, 3))):
        place = data.draw(st.integers(0, len(words) - 1))
        words[place] = data.draw(st.sampled_from(_WORDS) | st.sampled_from(words))
    with suppress(InputError):
        instance = read("".join(words))
        assert all(0 <= s.windows[0].earliest <= s.windows[0].latest for s in instance.stops)
        plan = f"Route #1: {instance.stops[0].place}"
        assert 0 <= judge(instance, plan).objectives["cost"] < math.inf
