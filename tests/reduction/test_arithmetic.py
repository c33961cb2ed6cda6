import numpy as np
import pytest

from nivellement.arrays import DomainError
from nivellement.reduction.arithmetic import count_smaller, mean, quotient, total


def test_baeyers_two_ways_to_the_marienthurm():
    by_observatory = total(np.array([37.986, -11.501]))
    assert by_observatory == pytest.approx(26.485)
    assert mean(np.array([by_observatory, 26.467]), np.array([18, 32])) == pytest.approx(26.473, abs=0.0005)


def test_without_weights_all_count_alike():
    assert mean(np.array([1.0, 2, 6])) == 3


def test_sizes_are_compared_whatever_their_signs():
    assert count_smaller(np.array([-1.0, 3, 2, -5]), np.array([-2.0, -4, 2, 1])) == 2


def test_a_missing_value_gives_a_missing_result():
    values = np.array([1.0, np.nan])
    assert np.isnan([total(values), mean(values), count_smaller(values, np.ones(2))]).all()


@pytest.mark.parametrize(
    ("method", "second", "cause"),
    [(mean, [1, 2, 3], "as many weights"), (mean, [1, 0], "not positive"), (quotient, [1, 0], "is zero")],
)
def test_impossible_arithmetic_is_refused(method, second, cause):
    with pytest.raises(DomainError, match=cause):
        method(np.ones(2), np.array(second))
