import math

import numpy as np
import pytest
from scipy import stats

from tuning.records import DEFAULTS, Run
from tuning.study.finals import gain_over, winner
from tuning.study.racing import DROP_BELOW, Leader, Race, clearly_above_zero
from tuning.study.scores import Scorer

NO = math.nan


def scored(*trials, maximises=False):
    scorer = Scorer(2, maximises, None)
    return [scorer.trial(n, {}, np.array(values, float)) for n, values in enumerate(trials)]


def test_instances_weigh_alike_whatever_their_costs():
    first, second = scored([10, 1000, 10, 1000], [11, 1300, 11, 1300])
    assert (first.score, second.score) == (0, pytest.approx(0.2))
    first, second = scored([10, 1000], [11, 1300], maximises=True)
    assert second.score == pytest.approx(0.2)
    assert second.standing < first.standing


def test_infeasible_trials_rank_last_and_by_how_often():
    trials = scored([NO, NO, NO, NO], [1, NO, 1, NO], [1, 5, 1, NO], [900, 900, 900, 900])
    assert [trial.number for trial in sorted(trials, key=lambda t: t.standing)] == [3, 2, 1, 0]
    assert [math.isinf(trial.score) for trial in trials] == [True, True, True, False]


def test_the_race_uses_the_paired_t_test():
    rng = np.random.default_rng(0)
    for size in [2, 3, 8] * 30:
        differences = rng.normal(0.7, 1, size)
        p = stats.ttest_1samp(differences, 0, alternative="greater").pvalue
        assert clearly_above_zero(differences) == (p < DROP_BELOW)
    assert not clearly_above_zero(np.zeros(4))


@pytest.mark.parametrize(
    ("leader", "own", "made"),
    [
        ([10] * 8, [20, 21, *[1] * 6], 2),
        ([10] * 8, [9, 30, 30, 30, *[1] * 4], 4),
        ([10] * 8, [9] * 8, 8),
        ([10] * 8, [1, NO, *[1] * 6], 2),
        ([10, NO, *[10] * 6], [50, 50, NO, *[50] * 5], 8),
        ([10, NO, *[10] * 6], [1, NO, NO, *[1] * 5], 4),
    ],
)
def test_a_race_ends_once_a_trial_is_behind(leader, own, made):
    scorer = Scorer(1, False, [10])
    race = Race(1, {}, 8, 1, Leader(np.array(leader, float), scorer))
    steps = list(race.first_batch.steps)
    while steps:
        value = own[step := steps.pop()]
        batch = race.add(Run("search", 1, 0, step, 0, {}, {}, value, not math.isnan(value)))
        steps += batch.steps if batch else ()
    assert (race.finished, race.dropped, len(race.values)) == (True, made < 8, made)


def test_a_gain_is_paired_and_has_students_interval():
    defaults, tuned = np.array([[100.0], [110], [90], [NO]]), np.array([[95.0], [100], [90], [80]])
    gain = gain_over(defaults, tuned, maximises=False)
    interval = stats.ttest_1samp([0.05, 0.1, 0], 0).confidence_interval()
    assert (gain.mean, gain.low, gain.high) == pytest.approx((0.05, *interval))
    assert (gain.pairs, gain.feasible, gain.default_feasible) == (3, 1, 0.75)
    assert gain_over(defaults, tuned, maximises=True).mean == pytest.approx(-0.05)


def test_the_interval_of_no_gain_holds_zero_19_times_in_20():
    runs = np.random.default_rng(0).normal(100, 5, (1000, 2, 6, 1))
    gains = [gain_over(one, other, maximises=False) for one, other in runs]
    assert 930 < sum(gain.low < 0 < gain.high for gain in gains) < 970


def test_the_defaults_win_ties_but_not_from_outside_the_search():
    good, poor = np.array([[1.0], [2]]), np.array([[3.0], [4]])
    assert winner({7: good, 0: good, 3: poor}, maximises=False) == 0
    assert winner({DEFAULTS: good, 3: poor}, maximises=False) == 3
