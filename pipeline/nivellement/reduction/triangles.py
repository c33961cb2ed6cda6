"""A plane triangle from any three of its parts, one of them a side (Späth III §1-4, §7).

Each side lies opposite the angle of its letter.
"""

from typing import NamedTuple

import numpy as np

from nivellement.arrays import Bools, Floats, refuse

# 100° and 80° need not add up to π in floating point, so a figure this near to flat counts as flat.
FLAT = 1e-12


class Triangle(NamedTuple):
    side_a_m: Floats
    side_b_m: Floats
    side_c_m: Floats
    angle_a_rad: Floats
    angle_b_rad: Floats
    angle_c_rad: Floats
    area_m2: Floats


def check_sides(*sides_m: Floats) -> None:
    for side in sides_m:
        refuse(side <= 0, "a side must be longer than zero")


def check_angles(*angles_rad: Floats, below_deg: int = 180) -> None:
    for angle in angles_rad:
        outside = (angle <= 0) | (angle >= np.radians(below_deg) - FLAT)
        refuse(outside, f"an angle must be between 0° and {below_deg}°")


def triangle_from_sides(side_a_m: Floats, side_b_m: Floats, side_c_m: Floats) -> Triangle:
    """From three sides."""
    check_sides(side_a_m, side_b_m, side_c_m)
    half = (side_a_m + side_b_m + side_c_m) / 2
    a, b, c = half - side_a_m, half - side_b_m, half - side_c_m
    least = FLAT * half
    refuse(
        (a <= least) | (b <= least) | (c <= least), "one side is as long as the other two together, or longer"
    )
    inradius = np.sqrt(a * b * c / half)
    angle_a, angle_b, angle_c = (2 * np.arctan2(inradius, tangent) for tangent in (a, b, c))
    return Triangle(side_a_m, side_b_m, side_c_m, angle_a, angle_b, angle_c, inradius * half)


def triangle_from_included_angle(side_b_m: Floats, side_c_m: Floats, angle_a_rad: Floats) -> Triangle:
    """From two sides and the angle between them."""
    check_sides(side_b_m, side_c_m)
    check_angles(angle_a_rad)
    height, rest = side_b_m * np.sin(angle_a_rad), side_c_m - side_b_m * np.cos(angle_a_rad)
    angle_b = np.arctan2(height, rest)
    angle_c = np.pi - angle_a_rad - angle_b
    area = side_c_m * height / 2
    return Triangle(np.hypot(height, rest), side_b_m, side_c_m, angle_a_rad, angle_b, angle_c, area)


def triangle_from_adjacent_angles(side_a_m: Floats, angle_b_rad: Floats, angle_c_rad: Floats) -> Triangle:
    """From a side and the angles at its ends."""
    return _by_sines(side_a_m, _third_angle(angle_b_rad, angle_c_rad), angle_b_rad, angle_c_rad)


def triangle_from_opposite_angle(side_a_m: Floats, angle_a_rad: Floats, angle_c_rad: Floats) -> Triangle:
    """From a side, the angle opposite and one more."""
    return _by_sines(side_a_m, angle_a_rad, _third_angle(angle_a_rad, angle_c_rad), angle_c_rad)


def triangle_from_two_sides(side_a_m: Floats, side_b_m: Floats, angle_a_rad: Floats) -> Triangle:
    """From two sides and the angle opposite the first. If `has_second_triangle`, the one with B acute."""
    angle_b = _acute_angle_b(side_a_m, side_b_m, angle_a_rad)
    return _by_sines(side_a_m, angle_a_rad, angle_b, np.pi - angle_a_rad - angle_b)


def second_triangle_from_two_sides(side_a_m: Floats, side_b_m: Floats, angle_a_rad: Floats) -> Triangle:
    """The other triangle with these parts, in which B is obtuse."""
    angle_b = np.pi - _acute_angle_b(side_a_m, side_b_m, angle_a_rad)
    refuse(side_a_m >= side_b_m, "only one triangle has these parts")
    return _by_sines(side_a_m, angle_a_rad, angle_b, np.pi - angle_a_rad - angle_b)


def has_second_triangle(side_a_m: Floats, side_b_m: Floats, angle_a_rad: Floats) -> Bools:
    return (side_a_m < side_b_m) & (side_a_m > side_b_m * np.sin(angle_a_rad)) & (angle_a_rad < np.pi / 2)


def _acute_angle_b(side_a_m: Floats, side_b_m: Floats, angle_a_rad: Floats) -> Floats:
    check_sides(side_a_m, side_b_m)
    check_angles(angle_a_rad)
    sine = side_b_m * np.sin(angle_a_rad) / side_a_m
    too_short = (sine > 1 + FLAT) | ((angle_a_rad >= np.pi / 2 - FLAT) & (side_a_m <= side_b_m))
    refuse(too_short, "the side opposite the angle is too short to close the triangle")
    refuse(sine > 1 - FLAT, "the side opposite the angle only just reaches: any error may open the triangle")
    return np.arcsin(sine)


def _third_angle(first_rad: Floats, second_rad: Floats) -> Floats:
    check_angles(first_rad, second_rad)
    third = np.pi - first_rad - second_rad
    refuse(third <= FLAT, "the two angles add up to 180° or more")
    return third


def _by_sines(side_a_m: Floats, angle_a_rad: Floats, angle_b_rad: Floats, angle_c_rad: Floats) -> Triangle:
    check_sides(side_a_m)
    diameter = side_a_m / np.sin(angle_a_rad)
    side_b, side_c = diameter * np.sin(angle_b_rad), diameter * np.sin(angle_c_rad)
    area = side_a_m * side_b * np.sin(angle_c_rad) / 2
    return Triangle(side_a_m, side_b, side_c, angle_a_rad, angle_b_rad, angle_c_rad, area)
