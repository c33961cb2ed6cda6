import pytest

from nivellement.arrays import DomainError
from nivellement.reduction.thermal_expansion import depth_for_rise
from nivellement.units import PRUSSIAN_FOOT_M


def test_baeyers_baltic_would_have_to_be_859_feet_deep():
    depth_m = depth_for_rise(3.296 / 12 * PRUSSIAN_FOOT_M, 0.00031991)
    assert depth_m / PRUSSIAN_FOOT_M == pytest.approx(859, abs=0.5)


@pytest.mark.parametrize("expansion", [0.0, -0.0001])
def test_water_that_does_not_expand_explains_no_rise(expansion):
    with pytest.raises(DomainError, match="must both grow"):
        depth_for_rise(0.1, expansion)
