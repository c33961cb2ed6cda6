"""Heights and distances from the sea horizon, and what can be seen from where (Baeyer §18).

Heights are above the water, which may be a lake's. How far one sees from a height (eq. 11) is
`curvature.horizon_distance`.
"""

import numpy as np

from nivellement.arrays import Floats, refuse
from nivellement.reduction.curvature import horizon_distance


def height_from_horizon(z_rad: Floats, k: Floats, radius_m: Floats) -> Floats:
    """The observer's height, from the zenith distance of the sea horizon (eq. 12)."""
    return distance_from_horizon(z_rad, k, radius_m) * np.tan(_dip(z_rad) / 2)


def distance_from_horizon(z_rad: Floats, k: Floats, radius_m: Floats) -> Floats:
    """How far away the sea horizon is, from its zenith distance (eq. 14)."""
    refuse(k >= 1, "a ray with k of 1 or more follows the earth, and there is no horizon")
    return 2 * radius_m / (1 - k) * np.tan(_dip(z_rad) / 2)


def refraction_from_horizon(z_rad: Floats, height_m: Floats, radius_m: Floats) -> Floats:
    """The coefficient k, from the zenith distance of the sea horizon at a known height (eq. 12)."""
    refuse(height_m <= 0, "the observer is not above the water")
    return 1 - height_from_horizon(z_rad, np.zeros_like(z_rad), radius_m) / height_m


def longest_sight(height_m: Floats, height_2_m: Floats, k: Floats, radius_m: Floats) -> Floats:
    """How far apart two heights can be seen from each other with only the sea between (problem 1)."""
    return horizon_distance(height_m, radius_m, k) + horizon_distance(height_2_m, radius_m, k)


def lowest_visible_height(
    height_m: Floats,
    distance_m: Floats,
    obstacle_height_m: Floats,
    obstacle_distance_m: Floats,
    k: Floats,
    radius_m: Floats,
) -> Floats:
    """The height that a point at `distance_m` must exceed to show above a nearer obstacle (problem 1)."""
    refuse(
        (obstacle_distance_m <= 0) | (obstacle_distance_m > distance_m),
        "the obstacle does not lie between the two points",
    )
    slope = (obstacle_height_m - height_m) / obstacle_distance_m
    return height_m + distance_m * (slope + (distance_m - obstacle_distance_m) * (1 - k) / (2 * radius_m))


def shore_distance(z_horizon_rad: Floats, z_shore_rad: Floats, k: Floats, radius_m: Floats) -> Floats:
    """How far away a point on the water's edge is, from its zenith distance and the horizon's (problem 2).

    Where the observer's height is known, take k from `refraction_from_horizon`.
    """
    horizon_m = distance_from_horizon(z_horizon_rad, k, radius_m)
    refuse(z_shore_rad < z_horizon_rad, "the point appears above the horizon, so its foot is hidden")
    steepness = _dip(z_shore_rad) / _dip(z_horizon_rad)
    return horizon_m / (steepness + np.sqrt(steepness**2 - 1))


def _dip(z_rad: Floats) -> Floats:
    refuse((z_rad <= np.pi / 2) | (z_rad >= np.pi), "the water's zenith distance is not between 90° and 180°")
    return z_rad - np.pi / 2
