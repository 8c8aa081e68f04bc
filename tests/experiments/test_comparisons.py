"""The gap to the best known solution."""

from experiments.comparisons import Gap


def test_distances_are_compared_only_between_equal_fleets():
    known = {"vehicles": 10.0, "distance": 800.0}
    gaps = [Gap.of("", known, {"vehicles": n, "distance": 808}) for n in (10, 11)]
    assert [(gap.objective, gap.percent) for gap in gaps] == [("distance", 1), ("vehicles", 10)]
