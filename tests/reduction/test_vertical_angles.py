"""Each case is observed in a scene built from coordinates, and must give the scene back."""

import numpy as np
import pytest
from numpy import radians

from nivellement.arrays import DomainError
from nivellement.reduction import vertical_angles as va
from tests.scenes import PLAN, angle, elevation, length

COUNT = 300
FIRST = np.zeros((COUNT, 3))


def points(seed, x, y, z):
    random = np.random.default_rng(seed)
    return np.column_stack([random.uniform(*bounds, COUNT) for bounds in (x, y, z)])


TOP = points(1, (200, 900), (0, 0), (20, 300))
FOOT = TOP - points(2, (0, 0), (0, 0), (5, 400))


def test_a_measured_distance_gives_the_height_above_the_instrument():
    assert va.object_height(TOP[:, 0], elevation(FIRST, TOP)) == pytest.approx(TOP[:, 2])


def test_a_sloping_distance_to_a_foot_above_or_below_the_station():
    assert (FOOT[:, 2] > 0).any()
    assert (FOOT[:, 2] < 0).any()
    distance = va.distance_along_slope(length(FOOT), elevation(FIRST, FOOT))
    height = va.object_height(distance, elevation(FIRST, TOP), elevation(FIRST, FOOT))
    assert height == pytest.approx(length(TOP - FOOT))


BASES_IN_LINE = {
    "level": points(3, (-150, -20), (0, 0), (0, 0)),
    "rising or falling": points(4, (-150, -20), (0, 0), (-60, 60)),
    "on one slope with the foot": -0.2 * FOOT,
    "two windows": points(5, (0, 0), (0, 0), (3, 12)),
    "toward the object": points(6, (20, 150), (0, 0), (-30, 30)),
}


@pytest.mark.parametrize("second", BASES_IN_LINE.values(), ids=BASES_IN_LINE)
def test_a_base_in_line_with_the_object(second):
    slope = np.arctan2(second[:, 2], -second[:, 0])
    found = va.distances_in_line(length(second), elevation(FIRST, TOP), elevation(second, TOP), slope)
    assert found.first_m == pytest.approx(TOP[:, 0])
    assert found.second_m == pytest.approx((TOP - second)[:, 0])


@pytest.mark.parametrize("second", BASES_IN_LINE.values(), ids=BASES_IN_LINE)
def test_four_vertical_angles_give_the_slope_of_the_base(second):
    slope = va.base_slope(*(elevation(station, end) for station in (FIRST, second) for end in (TOP, FOOT)))
    assert np.sin(slope) == pytest.approx(second[:, 2] / length(second), abs=1e-9)
    assert np.cos(slope) == pytest.approx(-second[:, 0] / length(second), abs=1e-9)


def test_mayers_own_formula_for_a_sloping_base():
    alpha, beta, gamma, delta = radians([24, 7, 15, 4])
    his = 80 * np.sin(gamma + delta) * np.sin(alpha + beta) / (np.cos(beta) * np.sin(alpha - gamma))
    distance = va.distances_in_line(80, alpha, gamma, delta).first_m
    assert va.object_height(distance, alpha, -beta) == pytest.approx(his)


ACROSS = points(7, (-300, 600), (50, 400), (-15, 15))


def test_a_base_across_with_horizontal_angles():
    top, second = TOP * PLAN, ACROSS * PLAN
    found = va.distances_by_horizontal_angles(
        length(second), angle(FIRST, top, second), angle(second, top, FIRST)
    )
    assert found.first_m == pytest.approx(length(top))
    assert found.second_m == pytest.approx(length(top - second))


def test_a_base_across_with_oblique_angles():
    distance = va.distance_by_oblique_angles(
        length(ACROSS), elevation(FIRST, TOP), angle(FIRST, TOP, ACROSS), angle(ACROSS, TOP, FIRST)
    )
    assert distance == pytest.approx(TOP[:, 0])


def test_two_elevations_and_the_horizontal_angle_at_the_nearer_station():
    second = points(8, (-300, 10), (150, 400), (0, 0))
    distance = va.distance_by_two_elevations(
        length(second), elevation(FIRST, TOP), elevation(second, TOP), angle(FIRST, TOP * PLAN, second)
    )
    assert distance == pytest.approx(TOP[:, 0])


def test_from_the_summit_with_a_horizontal_or_an_oblique_angle():
    second = ACROSS * PLAN
    elevations = elevation(FIRST, TOP), elevation(second, TOP)
    horizontal = angle(TOP * PLAN, FIRST, second)
    oblique = angle(TOP, FIRST, second)
    assert va.distance_from_summit_oblique(length(second), *elevations, oblique) == pytest.approx(TOP[:, 0])
    assert va.distance_from_summit(length(second), *elevations, horizontal) == pytest.approx(TOP[:, 0])


@pytest.mark.parametrize(
    ("function", "base", "degrees", "cause"),
    [
        (va.object_height, 0, [10], "distance is not positive"),
        (va.object_height, 50, [90], "90° or more"),
        (va.distances_in_line, -1, [20, 10], "base is not positive"),
        (va.distances_in_line, 50, [20, 20], "parallel"),
        (va.distances_in_line, 50, [10, 20], "behind a station"),
        (va.distance_by_base_on_plan, 50, [20, 10, 90], "no length on plan"),
        (va.distances_by_horizontal_angles, 50, [100, 80], "never meet"),
        (va.distances_by_horizontal_angles, 50, [0, 80], "between 0° and 180°"),
        (va.distance_by_two_elevations, 50, [10, 12, 30], "two objects fit"),
        (va.distance_by_two_elevations, 50, [10, 30, 60], "no object fits"),
        (va.distance_by_two_elevations, 50, [10, 12, 150], "no object fits"),
        (va.distance_from_summit, 50, [10, -12, 30], "not above both"),
        (va.distance_from_summit_oblique, 50, [10, 30, 5], "cannot meet at this angle"),
    ],
)
def test_impossible_geometry_is_refused(function, base, degrees, cause):
    with pytest.raises(DomainError, match=cause):
        function(base, *radians(degrees))


def test_impossible_angles_alone_are_refused():
    with pytest.raises(DomainError, match="top is not above the foot"):
        va.base_slope(*radians([5, 10, 4, 2]))


def test_the_refusal_names_the_rows_and_a_missing_angle_is_no_fault():
    with pytest.raises(DomainError) as refusal:
        va.distances_in_line(50, radians([20, np.nan, 5, 20]), radians([10, 10, 10, 10]))
    assert refusal.value.rows.tolist() == [2]
