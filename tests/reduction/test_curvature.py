import numpy as np
import pytest
from numpy import radians

from nivellement.arrays import DomainError
from nivellement.reduction import curvature
from nivellement.units import ARCSEC_RAD, TOISE_M, UNITS

RADIUS_M = 3_272_020 * TOISE_M
FOOT_M = TOISE_M / 6
INCH_PA = UNITS["paris_inch_hg"].size


def test_height_over_sphere_gives_back_a_point_placed_by_coordinates():
    station = np.array([0, RADIUS_M + 120])
    arc = np.array([0.001, 0.01, 0.2])
    heights = np.array([40, 2800, 90_000])
    sight = (RADIUS_M + heights) * np.array([np.sin(arc), np.cos(arc)]) - station[:, None]
    found = curvature.height_over_sphere(np.hypot(*sight), np.arctan2(sight[1], sight[0]), RADIUS_M, 120)
    assert found == pytest.approx(heights, abs=1e-6)
    elevation, instrument = np.arctan2(sight[1], sight[0]), RADIUS_M + 120
    assert curvature.rise_over_arc(arc * instrument, elevation, instrument, 0) == pytest.approx(heights - 120)
    assert curvature.rise_over_plane(sight[0], elevation, instrument, 0) == pytest.approx(heights - 120)


def test_the_canigou_by_mayers_own_formula_without_his_tables():
    a, r, alpha = 28_767, 3_272_020, radians(2 + 37 / 60)
    cos_psi = np.cos(np.arcsin(2 * np.cos(np.pi / 4 + alpha / 2) * np.sqrt(a * r) / (a + r)))
    found = curvature.height_over_sphere(a * TOISE_M, alpha, RADIUS_M) / TOISE_M
    assert found == pytest.approx((a + r) * cos_psi - r, abs=1e-6)
    # His 1437 comes from a log cos ψ that is three units short in the seventh place.
    assert round(np.log10(cos_psi) + 10, 7) == 9.9963895
    assert round(10 ** (9.9963892 - 10 + 6.5186175) - r) == 1437


def test_the_canigou_with_its_distance_taken_as_the_arc():
    found = curvature.rise_over_arc(28_767 * TOISE_M, radians(2 + 37 / 60), RADIUS_M, 0)
    assert found / TOISE_M == pytest.approx(1441.8, abs=0.05)


def test_mayers_drops():
    assert curvature.drop_below_horizon(60 * ARCSEC_RAD * RADIUS_M, RADIUS_M) / FOOT_M == pytest.approx(
        0.83, abs=0.005
    )
    assert curvature.drop_below_horizon(24_000 * FOOT_M, RADIUS_M) / FOOT_M == pytest.approx(
        14.669, abs=0.001
    )


def test_the_horizon_lies_where_the_drop_equals_the_height():
    assert curvature.horizon_distance(14.669 * FOOT_M, RADIUS_M) / FOOT_M == pytest.approx(24_000, abs=1)
    assert curvature.horizon_distance(RADIUS_M, RADIUS_M) == pytest.approx(radians(60) * RADIUS_M)


def test_refraction_lengthens_the_view():
    parabolic = np.sqrt(2 * RADIUS_M * 10 / (1 - 0.13))
    assert curvature.horizon_distance(10, RADIUS_M, 0.13) == pytest.approx(parabolic, rel=1e-5)


def test_refraction_is_a_sixteenth_of_the_arc():
    true = curvature.true_elevation(radians(1.25), radians(0.5) * RADIUS_M, RADIUS_M)
    assert true / ARCSEC_RAD == pytest.approx(3600 + 13 * 60 + 8, abs=0.51)


def test_mayers_table_by_thermometer_and_barometer():
    shares = curvature.refraction_share(
        np.array([28, 28, 28, 28, 27.5]) * INCH_PA, np.array([-10, 0, 10, 20, 10]) * 1.25
    )
    assert shares == pytest.approx([0.06410, 0.06097, 0.05814, 0.05555, 0.05710], abs=1e-5)


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        (curvature.refraction_share, (1e5, 26), "covers -10 to 20 °R"),
        (curvature.refraction_share, (1e5, -13), "covers -10 to 20 °R"),
        (curvature.refraction_share, (0, 10), "zero or negative"),
        (curvature.height_over_sphere, (0, 0.1, RADIUS_M), "distance is not positive"),
        (curvature.rise_over_arc, (500_000, 1.55, RADIUS_M), "too steep"),
        (curvature.drop_below_horizon, (2 * RADIUS_M, RADIUS_M), "quarter of the globe"),
        (curvature.horizon_distance, (-1, RADIUS_M), "height is negative"),
        (curvature.horizon_distance, (10, RADIUS_M, 1), "no horizon"),
    ],
)
def test_what_cannot_be_is_refused(function, arguments, cause):
    with pytest.raises(DomainError, match=cause):
        function(*arguments)
