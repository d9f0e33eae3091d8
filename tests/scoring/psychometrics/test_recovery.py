"""Statistics with no reference value recover the parameters that simulated data were made with."""

import numpy as np
import pytest
from pytest import approx
from scipy import special

from scoring.psychometrics.statistics import factors
from scoring.psychometrics.statistics.agreement import differences, icc, kappa, smallest_detectable_change
from scoring.psychometrics.statistics.association import compare_groups, correlate, stepwise
from scoring.psychometrics.statistics.rasch_models import fit_rasch
from scoring.psychometrics.statistics.reliability import missing_tolerance
from scoring.psychometrics.statistics.trust import NotComputable


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def partial_credit(thresholds, measures, rng):
    columns = []
    for own in thresholds:
        logits = np.outer(measures, np.arange(len(own) + 1)) - np.append(0, np.cumsum(own))
        columns.append(
            (rng.random((len(measures), 1)) > special.softmax(logits, axis=1).cumsum(axis=1)).sum(axis=1)
        )
    return np.column_stack(columns)


def test_sem_is_the_error_sd_and_one_stable_person_in_twenty_exceeds_the_sdc(rng):
    first, second = rng.normal(50, 6, 20_000) + rng.normal(0, 3, (2, 20_000))
    sem = differences(first, second).sem
    assert sem == approx(3, rel=0.02)
    assert np.mean(np.abs(second - first) > smallest_detectable_change(sem)) == approx(0.05, abs=0.005)
    assert icc(np.column_stack([first, second]))[0] == approx(36 / 45, abs=0.01)


def test_an_unused_option_keeps_its_distance_in_weighted_kappa():
    first, second = np.array([0, 0, 1, 1, 3, 3]), np.array([0, 1, 1, 3, 3, 3])
    expected = 1 - np.abs(first - second).mean() / np.abs(first[:, None] - second).mean()
    assert kappa(first, second, 4).linear_kappa == approx(expected)


@pytest.mark.parametrize("count", [0, 1, 3])
def test_parallel_analysis_finds_the_number_of_factors(rng, count):
    data = rng.normal(size=(400, 12))
    if count:
        data += np.repeat(rng.normal(size=(400, count)), 12 // count, axis=1)
    observed = factors.eigenvalues(np.corrcoef(data, rowvar=False))
    assert factors.above_chance(observed, factors.chance_eigenvalues(400, 12)) == count


def test_chance_eigenvalues_are_those_of_real_random_samples(rng):
    drawn = [factors.eigenvalues(np.corrcoef(rng.normal(size=(8, 60)))) for _ in range(1000)]
    assert factors.chance_eigenvalues(60, 8) == approx(np.percentile(drawn, 95, axis=0), abs=0.06)


@pytest.mark.parametrize("extraction", ["paf", "ml"])
def test_oblimin_recovers_a_pattern_and_the_correlation_of_its_factors(extraction):
    pattern, between = np.kron(np.eye(2), [[0.8], [0.7], [0.6], [0.5]]) * [1, 0.9], [[1, 0.4], [0.4, 1]]
    correlation = pattern @ between @ pattern.T
    np.fill_diagonal(correlation, 1)
    found = factors.rotate(factors.extract(correlation, 2, extraction), "oblimin")
    assert found.loadings == approx(pattern, abs=1e-4)
    assert found.correlations[0, 1] == approx(0.4, abs=1e-4)


@pytest.mark.parametrize("extraction", ["paf", "ml"])
def test_a_communality_that_runs_to_one_is_held_there_and_named(extraction):
    loadings = factors.extract(np.array([[1, 0.8, 0.8], [0.8, 1, 0.5], [0.8, 0.5, 1]]), 1, extraction)
    assert factors.heywood(loadings).tolist() == [True, False, False]
    assert np.abs(loadings[:, 0]) == approx([1, 0.78, 0.78], abs=0.04)


def test_the_tolerance_for_missing_answers_follows_spearman_and_brown(rng):
    """With r = 0.27, seven items give an alpha of 0.72 and six give 0.69."""
    data = np.sqrt(0.27) * rng.normal(size=(50_000, 1)) + np.sqrt(0.73) * rng.normal(size=(50_000, 10))
    found = missing_tolerance(data)
    assert found.tolerated == 3
    assert found.alphas == approx([k * 0.27 / (1 + (k - 1) * 0.27) for k in (9, 8, 7, 6)], abs=0.01)


def test_the_strongest_items_go_first_and_no_more_than_half(rng):
    data = rng.normal(size=(5000, 1)) + rng.normal(size=(5000, 6)) * [0.6, 0.1, 0.6, 0.3, 0.4, 0.6]
    found = missing_tolerance(data)
    assert (found.dropped, found.tolerated) == ([1, 3, 4], 3)


def test_rasch_recovers_the_thresholds_of_items_with_different_numbers_of_categories(rng):
    true = [np.array(own) for own in ([-1.0], [0.5], [-1, 1], [0.8, 0.2], [-1.5, 0, 1.5], [-1, 0, 1])]
    fit = fit_rasch(partial_credit(true, rng.normal(0.3, 1.2, 8000), rng), [len(own) for own in true], "pcm")
    assert np.concatenate(fit.thresholds) == approx(np.concatenate(true), abs=0.12)


def test_the_standard_error_of_a_location_is_its_spread_over_samples(rng):
    true = [np.array([-0.7, 0.7]) + place for place in (-0.6, -0.2, 0.2, 0.6)]
    fits = [fit_rasch(partial_credit(true, rng.normal(size=300), rng), [2] * 4, "rsm") for _ in range(80)]
    spread = np.std([fit.locations for fit in fits], axis=0)
    assert np.mean([fit.location_se for fit in fits], axis=0) == approx(spread, rel=0.2)


def test_an_item_of_pure_noise_misfits(rng):
    answers = partial_credit([np.array([-1.0, 0, 1])] * 12, rng.normal(0, 1.5, 1000), rng)
    answers[:, 3] = rng.integers(0, 4, 1000)
    assert np.flatnonzero(fit_rasch(answers, [3] * 12, "pcm").infit > 1.4).tolist() == [3]


def test_perfectly_ordered_answers_have_no_finite_rasch_solution():
    answers = np.tile(np.tril(np.ones((4, 4), dtype=int)), (20, 1))
    with pytest.raises(NotComputable, match="did not converge"):
        fit_rasch(answers, [1] * 4, "pcm")


def test_stepwise_regression_keeps_the_true_predictors_and_drops_their_proxy(rng):
    """The proxy enters first. By chance it stays one time in ten, and the idle one enters one in twenty."""
    fits = []
    for a, b, idle, noise, blur in rng.normal(size=(60, 5, 300)):
        fits.append(stepwise(5 + 2 * a + 3 * b + noise, [2 * a + 3 * b + blur, a, idle, b, b]))
    found = [{c.predictor: c.b for c in fit.coefficients} for fit in fits]
    exact = [[own[1], own[3]] for own in found if set(own) == {1, 3}]
    assert len(exact) / len(fits) == approx(0.9 * 0.95, abs=0.1)
    assert np.mean(exact, axis=0) == approx([2, 3], abs=0.03)
    assert np.mean([(fit.intercept, fit.adjusted_r_squared) for fit in fits], axis=0) == approx(
        [5, 13 / 14], abs=0.02
    )


def test_a_correlation_and_a_difference_between_groups_are_recovered(rng):
    x, y = rng.multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], 5000).T
    found = correlate(x, y)
    assert found.pearson_ci[0] < 0.6 < found.pearson_ci[1]
    assert found.spearman == approx(6 / np.pi * np.arcsin(0.3), abs=0.02)
    assert compare_groups([rng.normal(11, 2, 5000), rng.normal(10, 2, 5000)]).cohen_d == approx(0.5, abs=0.05)


@pytest.mark.parametrize("groups", [2, 3])
def test_groups_that_do_not_differ_are_called_different_one_time_in_twenty(rng, groups):
    tests = [compare_groups(list(rng.normal(size=(groups, 25)))) for _ in range(400)]
    alarms = np.mean([(test.welch_p < 0.05, test.rank_p < 0.05) for test in tests], axis=0)
    assert alarms == approx([0.05, 0.05], abs=0.03)
