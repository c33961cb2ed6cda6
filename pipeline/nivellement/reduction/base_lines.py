"""Lengths measured with rods or a chain, or scaled from a plan (Späth II).

An excess is what the measured length has over the straight, level one. `divider_limit_m` is the error
of setting one point of the dividers.
"""

from typing import NamedTuple

import numpy as np

from nivellement.arrays import Floats, refuse


class ScaledLength(NamedTuple):
    length_m: Floats
    limit_m: Floats


def reduced_length(length_m: Floats, slope_rad: Floats, deviation_rad: Floats) -> Floats:
    """A leg's share of the level line, from its slope and its horizontal angle with the line (§2)."""
    refuse(abs(slope_rad) >= np.pi / 2, "the slope must be less than 90°")
    refuse(abs(deviation_rad) >= np.pi / 2, "the leg must deviate from the line by less than 90°")
    return length_m * np.cos(slope_rad) * np.cos(deviation_rad)


def horizontal_angle(angle_rad: Floats, first_slope_rad: Floats, second_slope_rad: Floats) -> Floats:
    """The angle between two sloping lines, reduced to the horizon (§2)."""
    vertical = (abs(first_slope_rad) >= np.pi / 2) | (abs(second_slope_rad) >= np.pi / 2)
    refuse(vertical, "the slope must be less than 90°")
    apart, together = first_slope_rad - second_slope_rad, first_slope_rad + second_slope_rad
    impossible = (angle_rad < abs(apart)) | (angle_rad > np.pi - abs(together))
    refuse(impossible, "lines with these slopes cannot meet at this angle")
    sine = np.sqrt(np.sin((angle_rad + apart) / 2) * np.sin((angle_rad - apart) / 2))
    cosine = np.sqrt(np.cos((angle_rad + together) / 2) * np.cos((angle_rad - together) / 2))
    return 2 * np.arctan2(sine, cosine)


def sidestep_excess(length_m: Floats, sidestep_m: Floats) -> Floats:
    """The excess of a leg that ends further to one side of the line than it starts (§1)."""
    refuse(abs(sidestep_m) >= length_m, "a leg or rod cannot step aside by its own length or more")
    return sidestep_m**2 / (length_m + np.sqrt(length_m**2 - sidestep_m**2))


def zigzag_excess(rods: Floats, rod_length_m: Floats, offset_m: Floats) -> Floats:
    """The excess of rods whose joints lie alternately left and right of the line, the two ends on it (§2)."""
    outer, inner = sidestep_excess(rod_length_m, offset_m), sidestep_excess(rod_length_m, 2 * offset_m)
    return np.where(rods <= 1, 0, 2 * outer + np.maximum(rods - 2, 0) * inner)


def rod_limit(steps: Floats, divider_limit_m: Floats) -> Floats:
    """The limit of a rod's length, stepped off with dividers. A remainder counts as a step (§3)."""
    return 2 * divider_limit_m * steps


def chain_limit(rods: Floats, steps: Floats, divider_limit_m: Floats, stretch_m: Floats) -> Floats:
    """The limit of a chain's length, compared with `rods` rods and a remainder taken with dividers (§3)."""
    return rod_limit(rods * steps + 1, divider_limit_m) + stretch_m


def base_line_limit(
    bays: Floats,
    rods: Floats,
    rod_length_m: Floats,
    rod_limit_m: Floats,
    rod_offset_m: Floats,
    bay_offset_m: Floats,
) -> Floats:
    """The limit of a base of equal bays, each of `rods` rods, where both rods and bays may zigzag (§4)."""
    in_a_bay = zigzag_excess(rods, rod_length_m, rod_offset_m) + rods * rod_limit_m
    return bays * in_a_bay + zigzag_excess(bays, rods * rod_length_m, bay_offset_m)


def scaled_length(
    paper_m: Floats, bar_m: Floats, bar_ground_m: Floats, divider_limit_m: Floats
) -> ScaledLength:
    """A length on the ground, stepped off on a plan with dividers opened to its scale bar (§5)."""
    refuse((bar_m <= 0) | (bar_ground_m <= 0), "the scale bar must have some length")
    refuse(paper_m <= 0, "the line on the plan must have some length")
    scale = bar_ground_m / bar_m
    steps = np.ceil(paper_m / bar_m * (1 - 1e-12))
    return ScaledLength(paper_m * scale, rod_limit(steps, divider_limit_m) * scale)


def glass_parallax_limit(thickness_m: Floats, eye_offset_m: Floats, eye_height_m: Floats) -> Floats:
    """What reading both ends of a line through a glass scale can add, on the paper (§5)."""
    refuse(eye_height_m <= 0, "the eye must be above the glass")
    return 2 * thickness_m * eye_offset_m / eye_height_m
