"""The nineteen examples of Späth's book that are sound. Lengths are in his feet."""

import numpy as np
import pytest

from nivellement.reduction import angle_readings as angles
from nivellement.reduction.arithmetic import mean, total
from nivellement.reduction.base_lines import reduced_length, scaled_length
from nivellement.reduction.propagation import propagate, propagate_each
from nivellement.reduction.resection import unchecked_resection, unchecked_resection_limits
from nivellement.reduction.triangles import triangle_from_adjacent_angles
from nivellement.units import ARCSEC_RAD as SECOND


def dms(degrees, minutes=0, seconds=0):
    return np.radians(degrees + minutes / 60 + seconds / 3600)


def seconds(value, within):
    return pytest.approx(value * SECOND, abs=within * SECOND)


EXCESSES = np.array([0] * 4 + [0.04] * 6)
ALIDADE = {"reading_rad": dms(59, 17), "eccentricity_m": 0.001, "radius_m": 1, "phase_rad": dms(48, 43)}
RESECTION = (4610, 5050, dms(120), dms(28, 15), dms(32))
# His base is AC, so his A and C are the solver's B and C, and his BC and AB its b and c.
TRIANGLE = {"side_a_m": 8368.2, "angle_b_rad": dms(31, 30, 25), "angle_c_rad": dms(28, 29, 35)}


def test_1_vernier():
    assert angles.vernier_reading(59, 8, 30, 90) == pytest.approx(dms(59, 16), abs=0.01 * SECOND)


def test_2_vernier_of_the_96_division():
    assert angles.vernier_reading(63, 8, 32, 96) == pytest.approx(dms(59, 17, 48.8), abs=0.1 * SECOND)


def test_3_screw():
    assert angles.screw_reading(59, 7.18 * dms(0.1), 90) == pytest.approx(
        dms(59, 16, 55.2), abs=0.01 * SECOND
    )


def test_4_chord():
    assert angles.chord_angle(0.01745, 1) == seconds(3600, within=1)


def test_5_pitches():
    assert angles.screw_pitches(dms(1), EXCESSES) == seconds(np.repeat([351.56, 365.62], [4, 6]), within=0.01)


def test_6_screw_run():
    assert angles.screw_run(7.18, dms(1), EXCESSES) == seconds(2568.91, within=0.05)


def test_7_eccentricity():
    centred = ALIDADE | {"eccentricity_m": 0}
    first_order = propagate(angles.eccentricity_correction, centred, {"eccentricity_m": 0.001}).limit
    assert first_order == seconds(41.19, within=0.03)
    assert angles.eccentricity_correction(**ALIDADE) == seconds(41.19, within=0.2)


def test_8_tilt_from_a_plumb_line():
    assert angles.axis_tilt(30 * SECOND, dms(5)) == seconds(342.7, within=0.3)


def test_9_tilt_correction():
    assert angles.tilt_correction(643 * SECOND, dms(5), dms(-4)) == seconds(100.8, within=0.5)


@pytest.mark.parametrize(("divider", "printed"), [(0.00015, 6.156), (0.00005, 2.06)])
def test_10_limit_of_the_eccentricity(divider, printed):
    errors = {"eccentricity_m": divider, "radius_m": divider}
    assert propagate(angles.eccentricity_correction, ALIDADE, errors).limit == seconds(printed, within=0.05)


def test_11_leaning_sights():
    assert angles.lean_correction(dms(0, 5), dms(0, -5), 0.5 - 0.1, 0.1 - 0.4, 2) == seconds(105, within=0.01)


def test_12_sloping_leg():
    assert reduced_length(500, dms(0, 40), dms(0, 14)) == pytest.approx(499.96, abs=0.005)


def test_13_scaling_from_a_plan():
    scaled = scaled_length(np.array([2.24, 0.5]), 0.5, 1000, 0.00015)
    assert scaled.length_m == pytest.approx([4480, 1000])
    assert scaled.limit_m == pytest.approx([3, 0.6], abs=1e-9)


def test_14_sides_of_a_triangle():
    assert triangle_from_adjacent_angles(**TRIANGLE)[1:3] == pytest.approx((5050, 4610), abs=0.5)


def test_15_sensitivities_of_the_sides():
    errors = dict.fromkeys(["angle_b_rad", "angle_c_rad"], dms(0, 2))
    results = propagate_each(triangle_from_adjacent_angles, TRIANGLE, errors)
    bc, ab = results["side_b_m"], results["side_c_m"]
    assert ab.contributions["angle_c_rad"] / ab.value == pytest.approx(0.0007361, abs=3e-7)
    assert bc.contributions["angle_b_rad"] / bc.value == pytest.approx(0.0006132, abs=3e-7)


def test_16_terms_of_the_resection():
    equation = unchecked_resection(*RESECTION)
    assert equation.first_term == pytest.approx(234.23, abs=0.005)
    assert equation.second_term == pytest.approx(-229.18166, abs=1e-5)


def test_17_term_of_the_observed_angles():
    assert unchecked_resection_limits(*RESECTION, 0, 0, 0, dms(0, 2)).ratio_change == pytest.approx(
        -0.0001517, abs=1e-7
    )


def test_18_mean_of_the_readings():
    readings = dms(59, np.array([16, 16, 18, 17]), np.array([55.2, 0, 2, 48.8]))
    assert mean(readings) == pytest.approx(dms(59, 17, 11.5), abs=0.01 * SECOND)


def test_19_corrected_angle():
    angle = total(np.array([dms(59, 17, 11.9), 100.8 * SECOND, 41.19 * SECOND, -14.15 * SECOND]))
    assert angle == pytest.approx(dms(59, 19, 19.74), abs=0.01 * SECOND)
