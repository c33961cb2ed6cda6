import numpy as np
import pytest

from nivellement.arrays import DomainError
from nivellement.reduction.daily_refraction import expected_refraction


def test_baeyers_two_predictions_hold_for_morning_and_afternoon():
    found = expected_refraction(0.2132, np.array([-295, 295]) * 60, np.array([987, 897]) * 60)
    assert found == pytest.approx([0.1274, 0.1402], abs=0.00005)


def test_the_night_is_refused():
    with pytest.raises(DomainError, match="the sun is down"):
        expected_refraction(0.2132, np.array([-7 * 3600]), np.array([12 * 3600]))
