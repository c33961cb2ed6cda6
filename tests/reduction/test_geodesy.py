import numpy as np
import pytest

from nivellement.arrays import DomainError
from nivellement.reduction.geodesy import distance_from_azimuth, geodesic, radius_of_curvature

GRS80 = 6_378_137.0, 298.257222101


def radians(*degrees):
    return [np.radians([value]) for value in degrees]


def test_the_meridian_quadrant_is_that_of_grs80():
    line = geodesic(*radians(0, 10, 90, 10), *GRS80)
    assert line.distance_m == pytest.approx([10_001_965.7293], abs=0.001)


@pytest.mark.parametrize(("longitude", "azimuth"), [(11, 90), (9, 270)])
def test_azimuths_count_clockwise_from_north(longitude, azimuth):
    line = geodesic(*radians(0, 10, 0, longitude), *GRS80)
    assert np.degrees(line.azimuth_rad) == pytest.approx([azimuth])


@pytest.mark.parametrize(
    ("latitude", "azimuth", "radius_m"), [(0, 0, 6_335_439.327), (0, 90, 6_378_137), (90, 33, 6_399_593.626)]
)
def test_the_radii_are_those_of_grs80(latitude, azimuth, radius_m):
    assert radius_of_curvature(*radians(latitude, azimuth), *GRS80) == pytest.approx([radius_m], abs=0.001)


@pytest.mark.parametrize("far", [(52.52, 13.41), (52.45, 13.3), (52.58, 13.3)])
def test_an_azimuth_and_two_latitudes_give_the_geodesic(far):
    near_latitude, near_longitude, far_latitude, far_longitude = radians(52.5, 13.4, *far)
    line = geodesic(near_latitude, near_longitude, far_latitude, far_longitude, *GRS80)
    length = distance_from_azimuth(near_latitude, far_latitude, line.azimuth_rad, *GRS80)
    assert length == pytest.approx(line.distance_m, abs=0.05)


@pytest.mark.parametrize(("azimuth", "cause"), [(89, "east or west"), (200, "points away")])
def test_an_azimuth_that_cannot_fix_the_distance_is_refused(azimuth, cause):
    with pytest.raises(DomainError, match=cause):
        distance_from_azimuth(*radians(52.5, 52.6, azimuth), *GRS80)
