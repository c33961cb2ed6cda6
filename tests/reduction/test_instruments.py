import numpy as np
import pytest

from nivellement.reduction.instruments import KINDS, instrument_limit, screw_limit, tilt_limit
from nivellement.units import ARCSEC_RAD

C, RADIUS, FOCUS, POWER, LOUPE, MARK, POINT = 1.0, 0.8, 2, 20, 6, 0.00012, 0.00003
POINTING, READING, DIVIDERS = MARK / (POWER * FOCUS), MARK / LOUPE, 2 * (MARK / LOUPE + POINT)
CHORD, TANGENT = 2 * RADIUS * np.sin(C / 2), RADIUS * np.tan(C)


def limit(kind):
    return instrument_limit(KINDS[kind], C, RADIUS, FOCUS, POWER, LOUPE, MARK, POINT)


@pytest.mark.parametrize(
    ("kind", "printed"),
    [
        ("circle", 2 * POINTING + 2 * READING / RADIUS / np.cos(C / 2)),
        ("compass", 2 * POINTING + 4 * READING / RADIUS / np.cos(C / 2)),
        ("protractor", 2 * READING / RADIUS / np.cos(C / 2)),
        ("hadley_octant", POINTING + 2 * READING / RADIUS / np.cos(C / 4)),
        ("sector", 2 * POINTING + 2 * np.tan(C / 2) * (2 * READING / CHORD + DIVIDERS / RADIUS)),
        ("range_finder", 2 * POINTING + np.sin(2 * C) / 2 * (2 * READING / TANGENT + DIVIDERS / RADIUS)),
    ],
)
def test_the_book_limit_is_his_formula(kind, printed):
    assert limit(kind).book_limit_rad == pytest.approx(printed)


@pytest.mark.parametrize(
    ("kind", "pointings", "readings", "angle"),
    [
        ("circle", 2, 2, lambda slip, radius: C + slip / RADIUS),
        ("compass", 2, 4, lambda slip, radius: C + slip / RADIUS),
        ("hadley_octant", 1, 2, lambda slip, radius: 2 * (C / 2 + slip / RADIUS)),
        ("goniometer", 2, 2, lambda slip, radius: 2 * np.arcsin((CHORD + slip) / (2 * radius))),
        ("wide_field_tube", 2, 2, lambda slip, radius: np.arctan((TANGENT + slip) / radius)),
    ],
)
def test_simulated_observers_just_reach_the_limit(kind, pointings, readings, angle):
    signs = np.random.default_rng(1789).choice([-1, 1], (pointings + readings + 1, 20_000))
    measured = angle(READING * signs[pointings:-1].sum(axis=0), RADIUS + DIVIDERS * signs[-1])
    misses = measured + POINTING * signs[:pointings].sum(axis=0) - C
    assert abs(misses).max() == pytest.approx(limit(kind).limit_rad, rel=1e-3)
    assert misses.std() == pytest.approx(limit(kind).rss_rad, rel=0.02)


def test_his_limits_of_screw_and_tilt_once_his_slips_are_mended():
    assert screw_limit(7, 10.24, 0.01745, 1, 0.00015) / ARCSEC_RAD == pytest.approx(
        43.38 * 10.16 / 10.24, abs=0.01
    )
    five, four = np.radians([5, 4])
    expected = 6e-6 / np.tan(five) * (np.tan(five) + np.tan(four))
    assert tilt_limit(30 * ARCSEC_RAD, 6e-6, five, five, -four) == pytest.approx(expected, rel=1e-5)
