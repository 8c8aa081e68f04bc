"""Refusing a request that no route can serve in time."""

import pytest

from problems import InputError
from problems.routing.pickup_delivery.infeasibility import refuse_late_requests
from tests.problems.routing.pickup_delivery.instances import LI_LIM, PATH, SARTORI, read


def test_a_request_that_is_late_even_alone_is_named():
    file = read(LI_LIM.replace("0 60 2", "0 15 2"))
    with pytest.raises(InputError, match=r'from "1" to "7".* reaches "7" at 16 .* closes at 15'):
        refuse_late_requests(PATH, file, returning=False)


def test_the_return_leg_counts_only_where_vehicles_return():
    file = read(LI_LIM.replace("0 100", "0 20"))
    refuse_late_requests(PATH, file, returning=False)
    with pytest.raises(InputError, match=r"reaches the depot again at 21 .* closes at 20"):
        refuse_late_requests(PATH, file, returning=True)


def test_a_request_is_not_refused_if_a_detour_is_in_time():
    refuse_late_requests(PATH, read(SARTORI.replace("0 50 5", "0 19 5")), returning=True)
    with pytest.raises(InputError, match='reaches "1" at 19'):
        refuse_late_requests(PATH, read(SARTORI.replace("0 50 5", "0 18 5")), returning=True)
