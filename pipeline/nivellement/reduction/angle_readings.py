"""From the marks on an instrument to a horizontal angle (Späth I §2-3).

A correction is added to the reading. An angle runs from the first target to the second, the way the
graduation counts. A `division` is the number of parts in a right angle: 90, 96 or 100.
"""

import numpy as np

from nivellement.arrays import Floats, refuse


def vernier_reading(parts: Floats, mark: Floats, vernier_parts: Floats, division: Floats) -> Floats:
    """Whole parts of the limb, and the fraction that the vernier's coinciding `mark` shows."""
    refuse(vernier_parts <= 0, "a vernier must have at least one part")
    refuse((mark < 0) | (mark > vernier_parts), "the coinciding mark is not on the vernier")
    return (parts + mark / vernier_parts) * _part(division)


def screw_reading(parts: Floats, run_rad: Floats, division: Floats) -> Floats:
    """Whole parts of the limb, and the screw's run from the index forward to the next graduation."""
    part = _part(division)
    refuse((run_rad < 0) | (run_rad > part * (1 + 1e-12)), "the screw's run must lie within one part")
    return (parts + 1) * part - run_rad


def screw_pitches(arc_rad: Floats, excesses: Floats) -> Floats:
    """The arc of each turn, from the arc of all and the fraction by which each exceeds the first."""
    refuse(excesses <= -1, "a turn of the screw must have some length")
    return arc_rad * (1 + excesses) / np.sum(1 + excesses)


def screw_run(turns: Floats, arc_rad: Floats, excesses: Floats) -> Floats:
    """The arc of the first `turns` of a screw that was calibrated as for `screw_pitches`."""
    ends = np.cumulative_sum(np.atleast_1d(screw_pitches(arc_rad, excesses)), include_initial=True)
    refuse((turns < 0) | (turns > len(ends) - 1), "these turns of the screw were not calibrated")
    return np.interp(turns, np.arange(len(ends)), ends)


def zero_offset(span_rad: Floats, part_rad: Floats) -> Floats:
    """How far a division's zero lies from the middle of a span, given its distance from one end (I §7)."""
    return span_rad / 2 - part_rad


def chord_angle(length_m: Floats, radius_m: Floats) -> Floats:
    """The angle that a chord subtends."""
    _check_radius(radius_m)
    refuse(abs(length_m) > 2 * radius_m, "the chord is longer than the diameter")
    return 2 * np.arcsin(length_m / (2 * radius_m))


def tangent_angle(length_m: Floats, radius_m: Floats) -> Floats:
    """The angle from its tangent. For a glass micrometer the radius is the focal length."""
    _check_radius(radius_m)
    return np.arctan(length_m / radius_m)


def cam_angle(turn_rad: Floats, eccentricity_m: Floats, radius_m: Floats, arm_m: Floats) -> Floats:
    """The small angle by which an eccentric cam moves an arm, as the book's errata give it."""
    reach = np.hypot(radius_m - eccentricity_m * np.cos(turn_rad), eccentricity_m * np.sin(turn_rad))
    return tangent_angle(reach - (radius_m - eccentricity_m), arm_m)


def parallax_distance(base_m: Floats, parallax_rad: Floats) -> Floats:
    """The distance that a range finder shows, its base being square to the line of sight."""
    refuse((parallax_rad <= 0) | (parallax_rad >= np.pi / 2), "the parallax must be between 0° and 90°")
    return base_m / np.tan(parallax_rad)


def axis_tilt(drift_rad: Floats, elevation_rad: Floats) -> Floats:
    """The tilt of the trunnion axis, from the telescope's drift in azimuth as it rises along a plumb line."""
    refuse(elevation_rad == 0, "a level telescope shows no tilt")
    return np.arctan(np.sin(drift_rad) / np.tan(elevation_rad))


def tilt_correction(tilt_rad: Floats, first_elevation_rad: Floats, second_elevation_rad: Floats) -> Floats:
    """For a tilted trunnion axis. A depression is a negative elevation.

    The tilt is positive if a rising telescope drifts against the graduation.
    """
    first, second = (np.tan(tilt_rad) * np.tan(up) for up in (first_elevation_rad, second_elevation_rad))
    refuse((abs(first) >= 1) | (abs(second) >= 1), "a telescope so tilted cannot reach that elevation")
    return np.arcsin(first) - np.arcsin(second)


def eccentricity_correction(
    reading_rad: Floats, eccentricity_m: Floats, radius_m: Floats, phase_rad: Floats
) -> Floats:
    """For an alidade that turns beside the limb's centre.

    The phase is the arc from the direction of the pivot, seen from the centre, to the first reading.
    """
    refuse(abs(eccentricity_m) >= radius_m, "the alidade's pivot must lie inside the limb")
    first, second = (
        np.arctan2(eccentricity_m * np.sin(arc), radius_m - eccentricity_m * np.cos(arc))
        for arc in (phase_rad, phase_rad + reading_rad)
    )
    return second - first


def warp_correction(dip_m: Floats, falling_rad: Floats, rising_rad: Floats, radius_m: Floats) -> Floats:
    """For a limb that sinks by `dip_m` over one arc and comes back over the next. It is never positive."""
    _check_radius(radius_m)
    dip = abs(dip_m / radius_m)
    refuse((dip >= falling_rad) | (dip >= rising_rad), "the limb's dip is deeper than its arcs are long")
    falling, rising = (arc - np.sqrt(arc**2 - dip**2) for arc in (falling_rad, rising_rad))
    return -(falling + rising)


def lean_correction(
    eye_lean_rad: Floats,
    thread_lean_rad: Floats,
    eye_rise_m: Floats,
    thread_rise_m: Floats,
    sight_length_m: Floats,
) -> Floats:
    """For open sights that are not upright (I §9).

    A rise is how much higher the second line of sight crosses the vane than the first. Leans of one
    sign are to opposite sides: the eye vane's against the graduation, the thread's with it.
    """
    refuse(sight_length_m <= 0, "the sights must be some distance apart")
    shift = eye_rise_m * np.sin(eye_lean_rad) + thread_rise_m * np.sin(thread_lean_rad)
    return np.arctan(shift / sight_length_m)


def offset_sight_correction(offset_m: Floats, first_distance_m: Floats, second_distance_m: Floats) -> Floats:
    """For a line of sight that passes beside the pivot, on the side to which the graduation counts."""
    too_near = (first_distance_m <= abs(offset_m)) | (second_distance_m <= abs(offset_m))
    refuse(too_near, "a target is nearer than the line of sight is to the pivot")
    return np.arcsin(offset_m / second_distance_m) - np.arcsin(offset_m / first_distance_m)


def _part(division: Floats) -> Floats:
    refuse(division <= 0, "a right angle must be divided into at least one part")
    return np.pi / 2 / division


def _check_radius(radius_m: Floats) -> None:
    refuse(radius_m <= 0, "the radius must be greater than zero")
