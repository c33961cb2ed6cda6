import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from nivellement.reduction.sittings import line_uncertainty

# Baeyer §23: each line's length in toises, and the pairs of each of its sittings.
BAEYER = [
    (1993, [8, 12, 13]),
    (15975, [16, 9, 8]),
    (9789, [16, 16, 8]),
    (9407, [12, 18]),
    (8704, [12, 8, 15]),
    (13949, [16, 12, 16]),
    (11574, [7, 16, 8]),
    (7438, [17, 11, 5]),
    (11302, [11, 4, 12, 8]),
    (6017, [11, 12, 12]),
    (7960, [8, 12, 16]),
    (977, [8, 8, 8, 8]),
]


def uncertainty(*lines):
    """Each line is given as a list of its sittings, each sitting as a list of values."""
    rows = [
        (value, line, sitting)
        for line, sittings in enumerate(lines)
        for sitting, values in enumerate(sittings)
        for value in values
    ]
    values, line, sitting = np.array(rows).T
    return line_uncertainty(values.astype(float), line.astype(int), sitting.astype(int))


def test_equal_sittings_give_the_standard_error_of_their_means():
    result = uncertainty([[1, 3], [5, 7], [12, 14]])
    assert result.sd[0] == pytest.approx(np.std([2, 6, 13], ddof=1) / np.sqrt(3))
    assert result.naive_sd[0] == pytest.approx(np.std([1, 3, 5, 7, 12, 14], ddof=1) / np.sqrt(6))
    assert result.within_sd[0] ** 2 == pytest.approx(2)
    assert result.between_sd[0] ** 2 == pytest.approx(31 - 2 / 2)
    assert result.sittings[0] == 3


def test_sittings_that_agree_too_well_do_not_shrink_the_sd_below_that_of_the_pairs():
    result = uncertainty([[1, 3], [1, 3]])
    assert result.between_sd[0] == 0
    assert result.sd[0] == pytest.approx(np.sqrt(2 / 4))


def test_one_pair_or_one_sitting_borrows_from_the_other_lines():
    result = uncertainty([[1, 3], [5, 7], [12, 14]], [[100]], [[50, 52]])
    assert_allclose(result.sd[1:] ** 2, [30 + 2, 30 + 2 / 2])
    assert np.isnan(result.naive_sd[1])


def test_without_dates_only_the_scatter_of_the_pairs_is_seen():
    result = uncertainty([[1, 2, 3]], [[11, 12, 13]])
    assert_allclose(result.sd, 1 / np.sqrt(3))
    assert np.isnan(result.between_sd).all()


def test_one_pair_to_a_sitting_makes_the_pairs_independent():
    result = uncertainty([[1], [2], [6]])
    assert result.sd[0] == pytest.approx(np.std([1, 2, 6], ddof=1) / np.sqrt(3))


def test_no_repeat_gives_no_sd_and_no_noise_gives_zero():
    assert np.isnan(uncertainty([[1]], [[2]]).sd).all()
    assert uncertainty([[4, 4], [4, 4]], [[7]]).sd.tolist() == [0, 0]


def test_missing_values_and_lines_are_passed_over():
    result = uncertainty([[np.nan]], [[1, 3, np.nan], [5, 7], [12, 14]], [[np.nan]])
    assert_allclose(result.sd, [np.nan, np.sqrt(31 / 3), np.nan])
    nothing = np.array([], dtype=int)
    assert line_uncertainty(np.array([]), nothing, nothing).sd.size == 0


def test_the_order_of_rows_and_the_sittings_codes_do_not_matter():
    values = np.array([7.0, 1, 14, 3, 12, 5])
    result = line_uncertainty(values, np.zeros(6, int), np.array([9, -98_000, 4, -98_000, 4, 9]))
    assert result.sd[0] == pytest.approx(np.sqrt(31 / 3))


def end_point_coverage(between_sd, campaigns=2000):
    """How often ± t sd, ± 1.96 sd and ± 1.96 naive sd hold the true end point. Angles are in arcseconds."""
    random = np.random.default_rng(1835)
    distance = np.array([length for length, _ in BAEYER])
    sizes = np.concatenate([sittings for _, sittings in BAEYER])
    line = np.repeat(np.arange(len(BAEYER)), [sum(sittings) for _, sittings in BAEYER])
    sitting = np.repeat(np.arange(len(sizes)), sizes)
    t = stats.t.ppf(0.975, len(sizes) - len(BAEYER))
    covered = np.zeros(3)
    for _ in range(campaigns):
        within, between = random.lognormal(0, [[0.3], [0.5]], (2, len(BAEYER))) * [[2.4], [between_sd]]
        errors = within[line] * random.normal(size=len(line))
        errors += between[line] * random.normal(size=len(sizes))[sitting]
        result = line_uncertainty(errors, line, sitting)
        miss = distance @ (np.bincount(line, errors) / np.bincount(line))
        sd, naive_sd = np.linalg.norm([result.sd, result.naive_sd] * distance, axis=1)
        covered += abs(miss) <= np.array([t * sd, 1.96 * sd, 1.96 * naive_sd])
    return covered / campaigns


@pytest.mark.parametrize("between_sd", [0, 1, 2, 4])
def test_the_end_points_interval_has_its_stated_coverage(between_sd):
    student, normal, naive = end_point_coverage(between_sd)
    print(f"\nsittings scatter {between_sd}″: t sd {student:.1%}, 1.96 sd {normal:.1%}, naive {naive:.1%}")
    assert 0.92 <= student <= 0.98
    assert naive > 0.92 if between_sd == 0 else naive < 0.8
