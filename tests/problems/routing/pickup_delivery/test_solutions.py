"""Reading solutions in the published format."""

import csv

import pytest

from problems import InputError
from problems.parsing.decoding import read_text
from problems.routing.pickup_delivery.formats import read_pickup_delivery
from problems.routing.pickup_delivery.infeasibility import refuse_late_requests
from problems.routing.pickup_delivery.solutions import read_routes
from tests.problems.routing.pickup_delivery.instances import PATH


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Solution\n", "there is no route"),
        ("Solution\nRoute 1 : 1 x\n", "line 2: expected a route"),
        ("Route 1 : 1 7\n3 2\n", "line 2: expected a route"),
    ],
)
def test_a_solution_that_cannot_be_parsed_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_routes(PATH, text)


def test_the_public_instances_and_their_solutions_are_read(public_data):
    folder = public_data / "pdptw"
    rows = list(csv.DictReader((folder / "best_known.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        file = read_pickup_delivery(folder / row["file"])
        refuse_late_requests(PATH, file, returning=True)
        solution = read_routes(PATH, read_text(folder / row["solution_file"]))
        stops = [stop.id for route in solution.routes for stop in route.stops]
        assert (sorted(stops), file.notes) == (sorted(file.nodes), ())
