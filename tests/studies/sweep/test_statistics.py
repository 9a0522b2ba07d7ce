"""The intervals and indices, against SciPy's own tests, published tables and closed forms."""

import math

import numpy as np
import pytest
from scipy import stats

from icemill.results.sweep import SweepRows
from icemill.studies.sweep.design import draw_chances
from icemill.studies.sweep.statistics import Sampling, exceedance, exceedance_curves, influences, statistics_of


@pytest.mark.parametrize("count", [0, 1, 17, 50])
def test_a_chance_has_the_exact_binomial_interval(count):
    found = Sampling(50, 0.9).chance(count, 0, 50)
    assert (found.low, found.high) == pytest.approx(tuple(stats.binomtest(count, 50).proportion_ci(0.9)))


def test_a_mean_has_students_interval():
    values = np.array([3.0, 4.0, 4.5, 6.0, 7.0])
    found = Sampling(5, 0.95).mean(values)
    assert (found.low, found.high) == pytest.approx(tuple(stats.ttest_1samp(values, 0).confidence_interval()))


@pytest.mark.parametrize(("samples", "chance"), [(100, 0.5), (1000, 0.05), (400, 0.01)])
def test_a_limit_lies_between_the_order_statistics_of_scipys_quantile_test(samples, chance):
    values = np.random.default_rng(1).permutation(samples) + 1.0
    found = Sampling(samples, 0.95).level_exceeded(values, chance)
    assert (values > found.value).sum() == round(chance * samples)
    assert (found.low, found.high) == tuple(stats.quantile_test(values, p=1 - chance).confidence_interval())


def test_a_limit_has_no_high_end_with_fewer_samples_than_wilks_asks():
    # Wilks' one-sided 95/95 tolerance limit needs 59 samples.
    assert Sampling(10, 0.9).samples_to_bound(0.05) == 59
    highs = [Sampling(n, 0.9).level_exceeded(np.arange(1.0, n + 1), 0.05).high for n in (58, 59)]
    assert highs == [math.inf, 59.0]


def test_failed_runs_count_both_ways():
    outcome = np.array(["passed"] * 6 + ["stalled"] + ["beset"] + ["failed"] * 2)
    figure = np.array([1.0, 2, 3, 4, 5, 6, 7, 8, np.nan, np.nan])
    rows = SweepRows(inputs={}, outcome=outcome, distance=figure, mean_speed=figure, stall_overtorque=figure)
    found = statistics_of(rows, slice(None), Sampling(None, 0.95), 0.2)
    assert (found.runs, found.failed) == (10, 2)
    assert vars(found.stall_chance) == pytest.approx({"value": 0.1, "low": 0.1, "high": 0.3})
    assert vars(found.mean_speed) == pytest.approx({"value": 3.5, "low": 21 / 8, "high": 33 / 8})
    assert found.overall_mean_speed.value == pytest.approx(21 / 8)
    assert vars(found.stall_overtorque) == {"value": 8.0, "low": 6.0, "high": 8.0}
    assert statistics_of(rows, slice(None), Sampling(None, 0.95), 0.1).stall_overtorque.value == math.inf


def test_an_exceedance_curve_counts_infinite_needs_and_leaves_room_for_unknown_ones():
    curve = exceedance(np.array([2.0, 1.0, math.inf, 2.0, np.nan]), "1", Sampling(None, 0.95))
    assert curve.levels.tolist() == [1.0, 2.0]
    assert (*curve.chance, *curve.high) == pytest.approx((0.8, 0.6, 1.0, 0.8))


def test_a_rigid_run_is_no_unknown_of_the_q_peak_curve():
    rows = SweepRows(inputs={}, outcome=np.array(["passed", "passed", "failed"]), q_peak=np.array([5, np.nan, np.nan]))
    curve = exceedance_curves(rows, Sampling(None, 0.95))["q_peak"]
    assert (*curve.chance, *curve.high) == (0.5, 1.0)


def test_samples_shared_by_a_grids_points_are_not_counted_twice():
    assert Sampling(50, 0.95).chance(40, 0, 200) == Sampling(50, 0.95).chance(10, 0, 50)


def test_influences_are_the_first_order_indices_of_the_ishigami_function():
    x = math.pi * (2 * draw_chances(8192, 3, seed=3) - 1)
    y = np.sin(x[:, 0]) + 7 * np.sin(x[:, 1]) ** 2 + 0.1 * x[:, 2] ** 4 * np.sin(x[:, 0])
    rows = SweepRows(inputs={}, outcome=np.full(8192, "passed"), q_peak=y)
    found = influences(rows, dict(zip("abc", x.T, strict=True)), Sampling(8192, 0.95))
    assert list(found) == ["q_peak"] and list(found["q_peak"]) == ["b", "a", "c"]
    assert [share.value for share in found["q_peak"].values()] == pytest.approx([0.4424, 0.3139, 0.0], abs=0.01)


def test_an_influences_interval_covers_the_truth_about_as_often_as_it_claims():
    generator, covered, widths = np.random.default_rng(0), 0, []
    for _ in range(100):
        x, noise = generator.random((2, 400))
        rows = SweepRows(inputs={}, outcome=np.full(400, "passed"), q_peak=x + noise)
        share = influences(rows, {"x": x}, Sampling(400, 0.9))["q_peak"]["x"]
        covered += share.low <= 0.5 <= share.high
        widths.append(share.high - share.low)
    assert covered >= 82 and np.mean(widths) < 0.15


def test_a_grid_has_exact_shares():
    a, b = np.repeat([0.0, 1.0], 2), np.tile(["x", "y"], 2)
    rows = SweepRows(inputs={}, outcome=np.full(4, "passed"), q_peak=a + 2.0 * (b == "y"))
    found = influences(rows, {"a": a, "b": b}, Sampling(None, 0.95))["q_peak"]
    assert {name: share.value for name, share in found.items()} == pytest.approx({"a": 0.2, "b": 0.8})


@pytest.mark.parametrize(("stalls", "ranked"), [(1, []), (20, ["stalled"]), (99, [])])
def test_an_outcome_is_not_explained_from_a_handful_of_samples(stalls, ranked):
    x = np.arange(100.0)
    rows = SweepRows(inputs={}, outcome=np.where(x < stalls, "stalled", "passed"))
    assert list(influences(rows, {"x": x}, Sampling(100, 0.95))) == ranked


def test_the_intervals_cover_the_truth_with_quasi_random_samples():
    # The sum of four uniform numbers has the Irwin-Hall distribution: P(sum > 3) = 1/24.
    sampling, covered = Sampling(100, 0.9), np.zeros(3)
    for seed in range(200):
        sums = draw_chances(100, 4, seed).sum(axis=1)
        found = (
            sampling.chance(int((sums > 3).sum()), 0, 100),
            sampling.mean(sums),
            sampling.level_exceeded(sums, 1 / 24),
        )
        covered += [one.low <= truth <= one.high for one, truth in zip(found, (1 / 24, 2.0, 3.0), strict=True)]
    assert (covered >= 180).all()


def test_an_influences_interval_covers_the_truth_with_quasi_random_samples():
    # Each of four equal normal inputs explains a quarter of their sum's variance.
    covered = 0
    for seed in range(60):
        z = stats.norm.ppf(draw_chances(2048, 4, seed))
        rows = SweepRows(inputs={}, outcome=np.full(2048, "passed"), q_peak=z.sum(axis=1))
        share = influences(rows, {"x": z[:, 0]}, Sampling(2048, 0.95))["q_peak"]["x"]
        covered += share.low <= 0.25 <= share.high
    assert covered >= 57


def test_an_infinite_need_does_not_credit_an_input_that_has_no_effect():
    a, b = np.repeat([0.0, 1.0], 2), np.tile([0.0, 1.0], 2)
    rows = SweepRows(inputs={}, outcome=np.full(4, "passed"), needed_overtorque=np.array([1.0, 1.0, math.inf, 2.0]))
    found = influences(rows, {"a": a, "b": b}, Sampling(None, 0.95))["needed_overtorque"]
    assert (found["a"].value, found["b"].value) == pytest.approx((1.0, 0.0))
