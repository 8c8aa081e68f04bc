"""Each insertion scan against a brute-force search of all positions.

The scans prune on the assumption that a new stop makes no leg cheaper or faster. Where a matrix
breaks the triangle inequality, they may miss such a shortcut or overestimate its cost. They must
be exact for every other position.
"""

import math

import numpy as np
import pytest

from problems.routing.memetic.rules import REQUESTS, SPLIT_SUPPLIES, WINDOWS
from problems.routing.memetic.search_state import NONE
from tests.problems.routing.memetic.oracle import insertions
from tests.problems.routing.memetic.search_harness import (
    MODELS,
    copy_of,
    remove_job,
    scan,
    searches,
)

pytestmark = pytest.mark.kernels

TOLERANCE = 1e-6


def assert_scan_is_right(model, search, job, slot, options, bound):
    cost, first, second = scan(model, search, job, slot, bound)
    least = min((each.cost for each in options.values() if not each.is_shortcut), default=math.inf)
    assert cost <= least + TOLERANCE, "The scan missed a cheaper position."
    if first == NONE:
        assert cost == bound
        return
    assert cost < bound
    assert (first, second) in options, "The scan chose a position that is not allowed."
    chosen = options[first, second]
    assert cost >= chosen.cost - TOLERANCE
    assert cost <= chosen.cost + TOLERANCE or chosen.is_shortcut


def slots_to_scan(model, search):
    """The routes in use and one empty slot. The scan for hard windows needs a route on time."""
    sizes = search.routes["size"]
    for slot in [*np.flatnonzero(sizes), *np.flatnonzero(sizes == 0)[:1]]:
        if not (model.scalars.rules == REQUESTS | WINDOWS and search.routes["excess"][slot]):
            yield int(slot)


@pytest.mark.parametrize(("name", "matrices"), MODELS)
def test_a_scan_finds_the_cheapest_position(name, matrices):
    rng, with_a_choice = np.random.default_rng(0), 0
    for model, original in searches(name, matrices):
        search, job = copy_of(original), int(rng.choice(np.flatnonzero(model.stops["is_job"])))
        whole = bool(model.scalars.rules & SPLIT_SUPPLIES) and rng.random() < 0.5
        search.control["whole_customers"] = whole
        if search.nodes["slot"][job] != NONE:
            remove_job(model, search, job)
        for slot in slots_to_scan(model, search):
            options = insertions(model, search, job, slot)
            with_a_choice += len(options) > 1
            # Bounds close to the best costs test the pruning.
            costs = sorted(each.cost for each in options.values())[:3]
            for bound in {math.inf, *(cost + side for cost in costs for side in (-1e-3, 1e-3))}:
                assert_scan_is_right(model, search, job, slot, options, bound)
    assert with_a_choice >= 15
