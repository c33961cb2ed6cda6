import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from nivellement.reduction.selected_inverse import Factorisation


@pytest.mark.parametrize(
    ("size", "density"), [(1, 1), (39, 0.1), (90, 1), (300, 0), (300, 0.002), (300, 0.01)]
)
def test_solution_and_selected_entries_are_those_of_the_dense_inverse(size, density):
    random = np.random.default_rng(size)
    root = random.normal(size=(size, size)) * (random.random((size, size)) < density)
    matrix = root @ root.T + np.eye(size)
    right_side = random.normal(size=size)

    factors = Factorisation(sparse.csr_array(matrix))

    inverse = np.linalg.inv(matrix)
    assert_allclose(factors.solve(right_side), inverse @ right_side, atol=1e-11)
    assert_allclose(factors.selected_inverse().toarray(), np.where(matrix != 0, inverse, 0), atol=1e-11)
