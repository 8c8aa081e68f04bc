"""The paper's worked examples, and each operator against the same step on plain lists."""

import math
from itertools import combinations, groupby, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems.mcvrp.genes import PRODUCT_BITS, PRODUCT_MASK, evaluate, genes_of, row_of, tours_of
from problems.mcvrp.kernel_tables import tables_of
from problems.mcvrp.paper import operators
from problems.mcvrp.paper.construction import allocate_paths, assign_supplies, route_by_savings
from problems.mcvrp.paper.scratch import allocate_scratch
from tests.problems.mcvrp.cases import PROBLEM, TABLE_1, file_of, fits, read

pytestmark = pytest.mark.kernels


def place(gene):
    return gene >> PRODUCT_BITS


def stops(tour):
    return [here for here, _ in groupby(map(place, tour))]


def length(instance, tour):
    return sum(tables_of(instance).distances[leg] for leg in pairwise([0, *stops(tour), 0]))


def checked(instance, row):
    """The tours of a row that breaks no rule but, where the kernel says so, the fleet's size."""
    violation, distance = evaluate(tables_of(instance), row)
    verdict = PROBLEM.check(instance, PROBLEM.decode(instance, row))
    assert ["fleet" in message for message in verdict.violations] == [True] * (violation > 0)
    assert verdict.objectives["distance"] == pytest.approx(distance)
    assert np.array_equal(row, row_of(tours_of(row)))
    return tours_of(row)


def assigned(instance, order):
    tables, row = tables_of(instance), np.ones(2 * len(order) + 1, np.int32)
    assign_supplies(tables, allocate_scratch(tables).loading, np.array(order, np.int32), row)
    return row


def donated(instance, receiver, tour, substring):
    tables, child = tables_of(instance), np.ones_like(receiver)
    scratch = allocate_scratch(tables)
    operators.donate(tables, scratch, receiver, tour, np.array(substring, np.int32), child)
    assert not scratch.marks.any()
    assert not scratch.visited.any()
    return checked(instance, child)


def numbered(instance, numbers):
    """Genes by the paper's numbers, which count from 1."""
    return genes_of(instance)[np.array(numbers) - 1].tolist()


def test_table_1_step_by_step():
    instance, order = read(TABLE_1), [1, 4, 7, 8, 2, 5, 6, 3, 9]
    strings = [
        [[1]],
        [[1, 4]],
        [[1, 4], [7]],
        [[1, 4, 8], [7]],
        [[1, 4, 8], [7, 2]],
        [[1, 4, 8], [7, 2, 5]],
        [[1, 4, 8], [7, 6, 2, 5]],
        [[1, 4, 3, 8], [7, 6, 2, 5]],
        [[1, 4, 3, 8, 9], [7, 6, 2, 5]],
    ]
    for step, expected in enumerate(strings, start=1):
        row = assigned(instance, numbered(instance, order[:step]))
        assert tours_of(row) == [numbered(instance, string) for string in expected]
    routes = PROBLEM.decode(instance, row).routes
    assert [350 - route.load for route in routes] == [10, 59]
    assert [route.compartments for route in routes] == [{"1": 162, "3": 178}, {"1": 129, "2": 162}]
    assert [stop.products for stop in routes[0].stops] == [["1"], ["1", "3"], ["1", "3"]]
    assert checked(instance, row)


def test_the_crossover_of_section_4_5():
    """Of 3 4 10 9, gene 4 is aboard, 9 has no room, and 10 makes a second visit to customer 4.

    The places and the receiver are made up to fit the paper's account of its Figure 3.
    """
    points = [(0, 0), (0, 5), (9, 0), (1, 9), (9, 9), (9, 5)]
    instance = read(file_of([[10] * 3] * 5, points, capacity=80, compartments=2))
    tours = [[2, 5, 8, 11, 14], [1, 4, 6, 13, 12, 7], [3, 10, 9, 15]]
    receiver = row_of(numbered(instance, tour) for tour in tours)
    child = donated(instance, receiver, 1, numbered(instance, [3, 4, 10, 9]))
    expected = [tours[0], [1, 3, 4, 6, 13, 10, 12, 7], [9, 15]]
    assert child == [numbered(instance, tour) for tour in expected]


@st.composite
def instances_with_orders(draw):
    """An instance without ties in its distances, and two orders of its supplies."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    shape = draw(st.integers(1, 9)), draw(st.integers(1, 4))
    supplies = rng.integers(1, draw(st.sampled_from([10, 40, 90])), shape)
    supplies[1:] *= rng.random(shape)[1:] < 0.7
    text = file_of(supplies.tolist(), rng.uniform(0, 100, (shape[0] + 1, 2)).tolist())
    unit, compartments = draw(st.sampled_from([0, 10, 30])), draw(st.integers(1, 4))
    instance = read(text, compartment_unit=unit, compartments=compartments)
    return instance, *(rng.permutation(genes_of(instance)).tolist() for _ in range(2))


def span(data, size):
    first, last = sorted(data.draw(st.integers(0, size - 1)) for _ in range(2))
    return first, last + 1


def repaired(instance, tour):
    visits = stops(tour)
    again = [here for index, here in enumerate(visits) if here in visits[:index]]
    if not again:
        return tour
    own = [gene for gene in tour if place(gene) == again[0]]
    choices = [
        [g for gene in tour for g in (own if gene == kept else [] if gene in own else [gene])]
        for kept in own
    ]
    return repaired(instance, min(choices, key=lambda t: round(length(instance, t), 9)))


@given(instances_with_orders())
def test_each_supply_goes_to_the_first_vehicle_that_can_take_it(drawn):
    instance, order, _ = drawn
    tours = [[] for _ in order]
    for gene in order:
        next(tour for tour in tours if fits(instance, [*tour, gene])).append(gene)
    expected = [
        sorted(tour, key=lambda gene: [*map(place, tour)].index(place(gene)))
        for tour in filter(None, tours)
    ]
    assert checked(instance, assigned(instance, order)) == expected


@given(instances_with_orders())
def test_savings_join_the_same_ends_as_a_sorted_list_of_all_pairs(drawn):
    instance, order, _ = drawn
    tables, row = tables_of(instance), assigned(instance, order)
    before, far = tours_of(row), tables.distances
    route_by_savings(tables, allocate_paths(tables), allocate_scratch(tables).string, row)
    for old, new in zip(before, checked(instance, row), strict=True):
        paths = [[here] for here in stops(old)]
        pairs = combinations(stops(old), 2)
        for a, b in sorted(pairs, key=lambda pair: far[pair] - far[0, pair].sum()):
            heads = [way for path in paths for way in (path, path[::-1]) if way[-1] == a]
            tails = [way for path in paths for way in (path, path[::-1]) if way[0] == b]
            if heads and tails and b not in heads[0]:
                paths = [p for p in paths if a not in p and b not in p] + [heads[0] + tails[0]]
        assert sorted(new) == sorted(old)
        assert stops(new) in (paths[0], paths[0][::-1])


@given(instances_with_orders(), st.data())
def test_crossover(drawn, data):
    instance, *orders = drawn
    receiver, donor = (assigned(instance, order) for order in orders)
    tours = [*tours_of(receiver), []]
    target = data.draw(st.integers(0, len(tours) - 1))
    source = data.draw(st.sampled_from(tours_of(donor)))
    substring = source[slice(*span(data, len(source)))]

    accepted = []
    for gene in substring:
        on_board = {*tours[target], *accepted, gene}
        if len({each & PRODUCT_MASK for each in on_board}) <= instance.vehicle.compartments:
            if not fits(instance, on_board):
                break
            accepted.append(gene)
    tours = [[gene for gene in tour if gene not in accepted] for tour in tours]
    if accepted:
        tour, far = tours[target], tables_of(instance).distances[place(accepted[0])]
        slot = min(range(len(tour)), key=lambda at: (far[place(tour[at])], -at), default=-1) + 1
        tours[target] = repaired(instance, tour[:slot] + accepted + tour[slot:])
    assert donated(instance, receiver, target, substring) == list(filter(None, tours))


@given(instances_with_orders(), st.data())
def test_swap(drawn, data):
    instance, order, _ = drawn
    tables, row = tables_of(instance), assigned(instance, order)
    one, other = (data.draw(st.sampled_from(order)) for _ in range(2))
    expected = [[{one: other, other: one}.get(g, g) for g in tour] for tour in tours_of(row)]
    if not all(fits(instance, tour) for tour in expected):
        expected = tours_of(row)
    operators.swap(tables, allocate_scratch(tables), row, *map(row.tolist().index, (one, other)))
    assert checked(instance, row) == [repaired(instance, tour) for tour in expected]


@given(instances_with_orders(), st.data())
def test_inversion(drawn, data):
    instance, order, _ = drawn
    row = assigned(instance, order)
    expected = tours_of(row)
    tour = data.draw(st.sampled_from(expected))
    start, end = span(data, len(tour))
    offset, touched = row.tolist().index(tour[0]), stops(tour[start:end])
    operators.invert(row, offset + start, offset + end)
    whole = [at for at, gene in enumerate(tour) if place(gene) in touched]
    tour[whole[0] : whole[-1] + 1] = [tour[at] for at in reversed(whole)]
    assert checked(instance, row) == expected


@given(instances_with_orders())
def test_traits_tell_solutions_apart_however_they_are_written(drawn):
    instance, *orders = drawn
    one, other = (assigned(instance, order) for order in orders)
    mirrored = row_of(tour[::-1] for tour in reversed(tours_of(one)))
    traits = PROBLEM.traits(np.array([one, mirrored, other]))
    assert np.array_equal(traits[0], traits[1])
    as_long = math.isclose(*(evaluate(tables_of(instance), row)[1] for row in (one, other)))
    assert as_long or not np.array_equal(traits[0], traits[2])


def test_traits_tell_one_visit_from_two():
    one, other = genes_of(read(file_of([[1, 1]])))
    together, apart = PROBLEM.traits(np.array([row_of([[one, other]]), row_of([[one], [other]])]))
    assert not np.array_equal(together, apart)
