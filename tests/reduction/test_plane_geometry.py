"""Triangles, areas and resections against coordinates, and against differentials derived by hand."""

import numpy as np
import pytest

from nivellement.arrays import DomainError
from nivellement.reduction import areas, triangles
from nivellement.reduction.propagation import propagate_each
from nivellement.reduction.resection import resect, resection_obstacles


def points(count, size=2000):
    random = np.random.default_rng(1789)
    return random.uniform(-1000, 1000, (count, size)) + 1j * random.uniform(-1000, 1000, (count, size))


def turn(start, corner, end):
    """Anticlockwise at `corner`, from 0 to 2π."""
    return np.angle((end - corner) / (start - corner)) % (2 * np.pi)


def shoelace(*corners):
    corners = np.array(corners)
    return (corners.conj() * np.roll(corners, -1, axis=0)).imag.sum(axis=0) / 2


def test_the_differentials_that_he_gives_falsely():
    sides = {"side_a_m": 5, "side_b_m": 7, "side_c_m": 9}
    results = propagate_each(triangles.triangle_from_sides, sides, dict.fromkeys(sides, 1))
    a, b, c = np.arccos([105 / 126, 57 / 90, -7 / 70])
    area = 63 * np.sin(a) / 2
    by_angle, by_area = (list(results[name].sensitivities.values()) for name in ("angle_a_rad", "area_m2"))
    assert by_angle == pytest.approx(5 / (2 * area) * np.array([1, -np.cos(c), -np.cos(b)]))
    assert by_area == pytest.approx(np.array([5, 7, 9]) / np.tan([a, b, c]) / 2)


def test_quadrilaterals_convex_or_not_against_coordinates():
    a, b, c, d = points(4)
    at_a, at_b, at_c, at_d = turn(b, a, d), turn(c, b, a), turn(d, c, b), turn(a, d, c)
    simple = np.isclose(at_a + at_b + at_c + at_d, 2 * np.pi)
    parts = np.array([abs(b - a), abs(d - c), abs(a - d), at_a, at_b, at_d])
    ab, cd, da, at_a, at_b, at_d = parts[:, simple]
    assert (at_a > np.pi).any()
    assert areas.area_from_three_sides(ab, cd, da, at_a, at_d) == pytest.approx(shoelace(a, b, c, d)[simple])
    assert areas.area_from_three_angles(ab, da, at_a, at_b, at_d) == pytest.approx(
        shoelace(a, b, c, d)[simple]
    )
    with pytest.raises(DomainError, match="cross") as refusal:
        areas.area_from_three_sides(*parts[[0, 1, 2, 3, 5]])
    assert refusal.value.rows.tolist() == np.flatnonzero(~simple).tolist()


def test_trapezoid_against_coordinates():
    assert areas.trapezoid_area(10, 6, 5, np.arctan2(4, 3)) == pytest.approx(shoelace(0, 10, 9 + 4j, 3 + 4j))


def test_an_inner_offset_is_one_error_for_both_its_strips():
    strip = areas.strip_area(np.array([10, 20]), np.array([1, 3, 2]), 0.5, 0.1)
    terms = [2 * 0.5, 2.5 * 0.5, 5 * 0.1, 15 * 0.1, 10 * 0.1]
    assert strip == pytest.approx((70, sum(terms), np.linalg.norm(terms)))


def test_resection_finds_any_station_off_the_circle():
    a, b, c, d = points(4)
    figure = np.array([abs(b - a), abs(c - b), turn(a, b, c), turn(b, d, a), turn(c, d, b)])
    sound = (figure[3:] < np.pi).all(axis=0) & (abs(figure[2:].sum(axis=0) - np.pi) > np.radians(5))
    station = resect(*figure[:, sound])
    local = ((d - a) / (b - a) * abs(b - a))[sound]
    assert sound.sum() > 200
    assert (station.along_m, station.across_m) == (pytest.approx(local.real), pytest.approx(abs(local.imag)))
    for distance, known in zip(station[1:4], (a, b, c), strict=True):
        assert distance == pytest.approx(abs(d - known)[sound])


def test_a_resection_is_accepted_just_when_a_point_sees_its_angles():
    random = np.random.default_rng(1789)
    ab, bc = random.uniform(100, 1000, (2, 3000))
    at_b, adb, bdc = random.uniform(0.01, np.pi - 0.01, (3, 3000)) * [[2], [1], [1]]
    a, c = ab + 0j, bc * np.exp(1j * at_b)
    # With B at 0, the other crossing of the two circles is B's mirror image in the line of their centres.
    first, second = a / 2 * (1 + 1j / np.tan(adb)), c / 2 * (1 - 1j / np.tan(bdc))
    d = first - (second - first) * (first / (second - first)).conj()
    fits = np.isclose(turn(0, d, a), adb) & np.isclose(turn(c, d, 0), bdc)
    assert 300 < fits.sum() < 2700
    assert resection_obstacles(ab, bc, at_b, adb, bdc, 0).no_fit.tolist() == (~fits).tolist()


def test_his_resection_is_refused_on_both_counts():
    figure = (4610, 5050, *np.radians([120, 28.25, 32]))
    assert resection_obstacles(*figure, np.radians(5)).near_circle
    with pytest.raises(DomainError, match="no point sees"):
        resect(*figure)


def test_a_station_on_the_circle_is_refused_without_any_margin():
    with pytest.raises(DomainError, match="danger circle"):
        resect(1, 1, *np.radians([90, 45, 45]))
