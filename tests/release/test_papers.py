"""Researchers cite the papers' algorithms, so a seed gives the same result in every version."""

import pytest

from tests.release.archive import RELEASES
from tests.release.listing import read_listing
from tests.release.outcomes import same_as
from tests.release.paper_cases import search_result

CASES = [
    pytest.param(release, case, id=f"{release.name} {name}")
    for release in RELEASES
    for name, case in read_listing(release / "papers.json").items()
]


@pytest.mark.parametrize(("release", "case"), CASES, indirect=["release"], scope="session")
def test_a_seeded_search_gives_the_released_result(home, case):
    assert search_result(case, home / "inputs") == same_as(case["result"])


def test_each_case_has_a_result_of_its_own(release):
    """Else its operator or option had no effect, and a fault in it would go unseen."""
    results = [str(case["result"]) for case in read_listing(release / "papers.json").values()]
    assert len(set(results)) == len(results)
