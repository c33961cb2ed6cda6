import numpy as np
import pytest

from nivellement.arrays import DomainError
from nivellement.reduction import unknown_refraction
from nivellement.units import ARCSEC_RAD, TOISE_M

RADIUS_M = 10**6.51528 * TOISE_M


def zenith(elevation_arcsec):
    return np.pi / 2 - elevation_arcsec * ARCSEC_RAD


def sight(height_m, height_to_m, distance_m, k):
    """The zenith distance of the chord by plane coordinates, less the refraction."""
    arc, far_m = distance_m / RADIUS_M, RADIUS_M + height_to_m
    return np.arctan2(far_m * np.sin(arc), far_m * np.cos(arc) - RADIUS_M - height_m) - k * arc / 2


def test_baeyers_third_example_a_station_from_two_known_heights():
    found = unknown_refraction.station_height_from_two_targets(
        90 * TOISE_M, zenith(-822.9), 2760 * TOISE_M, 70 * TOISE_M, zenith(-1844.9), 3540 * TOISE_M, RADIUS_M
    )
    # His five-figure logarithms are good to about 0.005 toise here.
    assert found.height_m / TOISE_M == pytest.approx(99.998, abs=0.005)


def test_baeyers_fourth_example_a_target_from_two_known_heights():
    found = unknown_refraction.target_height_from_two_stations(
        150 * TOISE_M, zenith(630), 3500 * TOISE_M, 300 * TOISE_M, zenith(-6876.5), 4200 * TOISE_M, RADIUS_M
    )
    assert found.height_m / TOISE_M == pytest.approx(162.32, abs=0.02)
    # A five-figure logarithm of the 140 toises from C moves k by 0.002.
    assert found.k == pytest.approx(0.1371, abs=0.006)


def two_targets(height_m, height_2_m, z_rad, distance_m):
    return unknown_refraction.two_target_heights_from_two_stations(
        height_m=height_m,
        height_2_m=height_2_m,
        radius_m=RADIUS_M,
        **{f"z_{name}_rad": z for name, z in zip(("a", "b", "2a", "2b"), z_rad, strict=True)},
        **{f"distance_{name}_m": s for name, s in zip(("a", "b", "2a", "2b"), distance_m, strict=True)},
    )


def test_baeyers_fifth_example_two_targets_and_two_refractions():
    z_rad = zenith(np.array([630, 2145, -5399.8, -2530.7]))
    found = two_targets(180 * TOISE_M, 300 * TOISE_M, z_rad, np.array([3500, 5000, 4200, 5600]) * TOISE_M)
    assert found.height_b_m / TOISE_M == pytest.approx(235.390, abs=0.02)

    # He prints 192.407, 0.1383 and 0.1701, having added these three terms up to 24.799 in place of 24.793.
    height_a = (190.690 - 165.553 - 0.344) * 10**0.889787
    assert found.height_a_m / TOISE_M == pytest.approx(height_a, abs=0.02)
    gap = height_a - 235.390
    two_r = 10**6.81631
    assert found.k == pytest.approx(1 - two_r * (gap + 41.306) / (3500**2 - 5000**2), abs=0.006)
    assert found.k_2 == pytest.approx(1 - two_r * (gap + 41.245) / (4200**2 - 5600**2), abs=0.006)


def test_sights_made_by_coordinates_give_back_height_and_k():
    k = np.array([-0.2, 0.13, 0.4])
    outward = (20.0, sight(35, 20, 4000, k), 4000.0, 50.0, sight(35, 50, 9000, k), 9000.0, RADIUS_M)
    inward = (20.0, sight(20, 35, 4000, k), 4000.0, 50.0, sight(50, 35, 9000, k), 9000.0, RADIUS_M)
    for found in (
        unknown_refraction.station_height_from_two_targets(*outward),
        unknown_refraction.target_height_from_two_stations(*inward),
    ):
        assert found.height_m == pytest.approx(35, abs=0.001)
        assert found.k == pytest.approx(k, abs=0.0002)


def test_each_station_keeps_its_own_k():
    distance_m = np.array([4000.0, 9000, 8000, 5000])
    z_rad = sight(
        np.array([20, 20, 50, 50]), np.array([35, 42, 35, 42]), distance_m, np.repeat([0.05, 0.3], 2)
    )
    assert two_targets(20.0, 50.0, z_rad, distance_m) == pytest.approx((35, 42, 0.05, 0.3), abs=0.001)


def test_sights_that_cannot_show_the_refraction_are_refused():
    level = zenith(0)
    with pytest.raises(DomainError, match="equally long"):
        unknown_refraction.target_height_from_two_stations(0.0, level, 900.0, 1.0, level, 900.0, RADIUS_M)
    with pytest.raises(DomainError, match="same ratio"):
        two_targets(0.0, 1.0, [level] * 4, [1000.0, 2000, 1500, 3000])
    with pytest.raises(DomainError, match="not positive"):
        unknown_refraction.station_height_from_two_targets(0.0, level, 0.0, 1.0, level, 900.0, RADIUS_M)
