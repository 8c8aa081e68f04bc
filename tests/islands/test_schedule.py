"""The schedule with a simulated clock."""

from types import SimpleNamespace

import pytest

from islands import Progress
from islands.schedule import Schedule
from tests.support import archipelago


@pytest.mark.parametrize(("fixed", "per_generation"), [(0.002, 1e-4), (0.4, 0.004), (0, 0.5)])
def test_a_time_limit_is_kept_and_mostly_spent_on_generations(fixed, per_generation):
    schedule = Schedule(archipelago(time_limit=60))
    elite = SimpleNamespace(standing=(0, 1))
    generation, seconds = 0, fixed + per_generation
    schedule.record_epoch(0, seconds)
    while not schedule.stop_reason(Progress(generation, seconds, 0, (elite,), elite, None)):
        generations = schedule.epoch_end(generation, generation, seconds) - generation
        took = fixed + generations * per_generation
        schedule.record_epoch(generations, took)
        generation, seconds = generation + generations, seconds + took
    assert 60 <= seconds < 61
    assert generation * per_generation > 0.8 * 60


def test_a_long_search_takes_few_samples():
    samples = Schedule(archipelago()).take_samples(10**9)
    assert samples[:5] == [0, 1, 2, 4, 6]
    assert len(samples) < 3000


def test_generations_that_pass_in_no_time_do_not_stretch_the_last_epoch():
    schedule = Schedule(archipelago(time_limit=2.1, migration_interval=1000))
    schedule.record_epoch(100, 1.999)
    schedule.record_epoch(100, 0.001)
    assert schedule.epoch_end(200, reached=200, seconds=2) - 200 == pytest.approx(10, abs=1)
