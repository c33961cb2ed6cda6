"""What angle, distance and unequal refraction each do to a reciprocal height difference."""

import numpy as np

from nivellement.arrays import Floats
from nivellement.reduction.zenith import reciprocal_height_difference


def height_difference_with_unequal_refraction(
    half_difference_rad: Floats, distance_m: Floats, k_difference: Floats, radius_m: Floats
) -> Floats:
    """The height difference where k at the far end exceeds k at the near one by `k_difference`.

    Refraction lessens a zenith distance by k times half the central angle.
    """
    half_difference = half_difference_rad + k_difference * distance_m / (4 * radius_m)
    return reciprocal_height_difference(np.pi / 2 - half_difference, np.pi / 2 + half_difference, distance_m)
