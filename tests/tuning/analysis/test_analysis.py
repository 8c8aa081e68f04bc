import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tuning.analysis import (
    chance_of_best,
    compare,
    fit_distributions,
    holm,
    importances,
    runs_needed,
    shares_by_value,
)
from tuning.study.ranges import Choice, Span
from tuning.study.search_space import Space

UNIT = Span(0.0, 1.0, log=False, whole=False)


@pytest.mark.parametrize(
    ("name", "truth"),
    [("chi-squared", stats.chi2(4, 1437, 5.5)), ("skew-normal", stats.skewnorm(-5, 1497, 50.4))],
)
def test_the_true_family_ranks_first_with_its_parameters(name, truth):
    values = truth.rvs(20_000, random_state=0)
    best, *others = fit_distributions(values)
    assert best.name == name
    assert (best.shape, best.location, best.scale) == pytest.approx(truth.args, rel=0.08)
    assert best.statistic == pytest.approx(stats.kstest(values, best.distribution.cdf)[0], abs=2e-4)
    assert best.statistic < others[0].statistic <= others[1].statistic


def test_nothing_is_fitted_to_too_little():
    for values in ([], [1, 2, 3], [5] * 50, [5] * 49 + [6], 1e6 + np.arange(50) * 1e-9):
        assert fit_distributions(np.array(values, float)) == []


def test_the_chance_for_the_best_of_ten_is_that_of_batches_of_ten():
    runs = stats.chi2(17.8, 1437, 5.5).rvs((20_000, 10), random_state=0)
    counted = (runs.min(axis=1) <= 1490).mean()
    assert chance_of_best((runs <= 1490).mean(), 10) == pytest.approx(counted, abs=0.005)


@given(st.floats(1e-6, 1))
def test_the_runs_needed_are_the_fewest(chance):
    runs = runs_needed(chance)
    assert chance_of_best(chance, runs) >= 0.95 - 1e-9 > chance_of_best(chance, runs - 1) - 2e-9
    assert runs_needed(0) is None


def test_shares_do_not_follow_the_sampler():
    rng = np.random.default_rng(0)
    values = rng.beta(1, 3, 200_000)
    shares = shares_by_value(UNIT, values, rng.random(len(values)) < values)
    assert shares.hits.argmax() < 7
    assert shares.share[:17] == pytest.approx(np.arange(17) / 20 + 0.025, abs=0.04)
    interval = stats.binomtest(shares.hits[3], shares.runs[3]).proportion_ci(method="wilson")
    assert (shares.low[3], shares.high[3]) == pytest.approx(interval)


def test_bins_suit_their_parameter():
    shares = shares_by_value(
        Choice(("a", "b", "c")), np.array([0, 0, 2]), np.array([True, False, True])
    )
    assert shares.share.tolist() == pytest.approx([0.5, math.nan, 1], nan_ok=True)
    whole = shares_by_value(Span(1, 3, False, True), np.array([1, 2, 3, 3]), np.ones(4, bool))
    assert whole.runs.tolist() == [1, 1, 2]


def test_importance_finds_a_choice_that_the_sampler_has_settled_on():
    rng = np.random.default_rng(0)
    values = {"x": rng.random(300), "idle": rng.random(300), "kind": 1 * (rng.random(300) < 0.05)}
    space = Space({"x": UNIT, "idle": UNIT, "kind": Choice(("good", "poor"))})
    found = importances(space, values, values["x"] + values["kind"])
    assert list(found) == ["kind", "x", "idle"]
    assert list(found.values()) == pytest.approx([0.75, 0.25, 0], abs=0.1)
    assert importances(space, values, np.ones(300)) == {}


def test_holm_steps_down():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.9]) == [1, 1]


@pytest.mark.parametrize(("instances", "seeds"), [(12, 3), (2, 15)])
def test_the_tests_are_scipys_on_the_right_blocks(instances, seeds):
    gaps = np.random.default_rng(1).normal(0, 1, (3, instances, seeds)) + np.reshape(
        [1, 0, 3], (3, 1, 1)
    )
    blocks = gaps.mean(axis=2) if instances > 5 else gaps.reshape(3, -1)
    found = compare(gaps)
    assert (found.by_instance, found.blocks) == (instances > 5, blocks.shape[1])
    assert found.friedman.p == pytest.approx(stats.friedmanchisquare(*blocks).pvalue)
    assert [(pair.better, pair.worse) for pair in found.pairs] == [(1, 0), (0, 2), (1, 2)]
    for pair in found.pairs:
        test = stats.wilcoxon(blocks[pair.better], blocks[pair.worse])
        assert pair.p == pytest.approx(test.pvalue)
        assert pair.effect == pytest.approx(
            1 - 4 * test.statistic / (found.blocks * (found.blocks + 1))
        )
    assert [pair.holm_p for pair in found.pairs] == holm([pair.p for pair in found.pairs])


def test_tied_ranks_get_an_exact_p_value():
    leads = np.array([1.0, 1, 2, -2, 3, 3, 0, 4])
    [pair] = compare(np.stack([0 * leads, leads])[..., np.newaxis]).pairs
    assert (pair.wins, pair.ties, pair.losses) == (6, 1, 1)
    assert pair.p == pytest.approx(stats.wilcoxon(leads).pvalue)


def test_infeasible_runs_lose_and_equal_settings_tie():
    gaps = np.zeros((3, 8, 2))
    gaps[0] = 500
    gaps[1:, :, 0] = math.nan
    found = compare(gaps)
    assert found.mean_ranks.tolist() == [1, 2.5, 2.5]
    assert [(pair.wins, pair.p) for pair in found.pairs] == [(8, 2 / 256), (8, 2 / 256), (0, 1)]
    assert compare(np.zeros((3, 8, 2))).friedman.p == 1


@pytest.mark.slow
def test_settings_that_do_not_differ_are_seldom_called_different():
    rng = np.random.default_rng(0)
    grids = (rng.normal(0, 1, (4, 10, 2)) + rng.normal(0, 9, (10, 1)) for _ in range(150))
    assert sum(min(pair.holm_p for pair in compare(gaps).pairs) < 0.05 for gaps in grids) <= 10
