import numpy as np
import pytest

from nivellement.arrays import DomainError
from nivellement.reduction import base_lines


def excess_of_laid_rods(offsets, rod_length):
    steps = np.diff(offsets, prepend=0, append=0)
    return (rod_length - np.sqrt(rod_length**2 - steps**2)).sum(axis=-1)


@pytest.mark.parametrize("rods", [1, 2, 3, 50])
def test_zigzag_against_laid_rods(rods):
    offsets = 0.05 * (-1.0) ** np.arange(rods - 1)
    assert base_lines.zigzag_excess(rods, 12, 0.05) == pytest.approx(excess_of_laid_rods(offsets, 12))


def test_no_simulated_laying_is_worse_than_the_zigzag():
    offsets = np.random.default_rng(1789).uniform(-0.05, 0.05, (20_000, 3))
    assert 0.8 < excess_of_laid_rods(offsets, 12).max() / base_lines.zigzag_excess(4, 12, 0.05) <= 1


def test_a_base_against_his_series():
    series = 74 * ((2 * 50 - 3) * 0.05**2 / 12 + 50 * 0.001) + (2 * 74 - 3) * 0.3**2 / 600
    assert base_lines.base_line_limit(74, 50, 12, 0.001, 0.05, 0.3) == pytest.approx(series, rel=1e-5)


def test_rod_chain_and_glass():
    assert base_lines.rod_limit(10, 0.00015) == pytest.approx(0.003)
    assert base_lines.chain_limit(5, 10, 0.00015, 0.01) == pytest.approx(0.0253)
    assert base_lines.glass_parallax_limit(0.01, 0.05, 0.5) == pytest.approx(0.002)


def test_horizontal_angle_against_two_vectors():
    first, second = np.array([5, 0, 1]) / np.sqrt(26), np.array([3, 4, -2]) / np.sqrt(29)
    angle = base_lines.horizontal_angle(np.arccos(first @ second), np.arcsin(first[2]), np.arcsin(second[2]))
    assert angle == pytest.approx(np.arctan2(4, 3))
    with pytest.raises(DomainError, match="cannot meet"):
        base_lines.horizontal_angle(0.1, 0.3, 0)
