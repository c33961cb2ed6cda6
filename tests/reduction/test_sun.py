import warnings

import erfa
import numpy as np
import pytest

from nivellement.reduction.sun import solar_day

BERLIN = np.radians(52.5), np.radians(13.4)


def seconds(*moments):
    return np.array(moments, "datetime64[s]").astype(float)


def test_baeyers_example_of_4_august():
    """§32: the day lasts 15.33 hours, true noon is at 0:06, and 7:14 in the morning is 0.634."""
    day = solar_day(seconds("1835-08-04T07:14"), *BERLIN)
    assert day.day_length_s / 3600 == pytest.approx([15.33], abs=0.05)
    assert day.from_noon_s / 3600 == pytest.approx([-4.86], abs=0.01)
    assert day.half_day_arc == pytest.approx([0.634], abs=0.002)


@pytest.mark.parametrize("year", [1650, 1835, 2026])
def test_true_noon_is_when_erfa_has_the_sun_on_the_meridian(year):
    mean_noons = seconds(*(f"{year}-{month:02d}-15T12:00" for month in range(1, 13)))
    true_noons = mean_noons - solar_day(mean_noons, 0.9, 0.0).from_noon_s
    date = 2440587.5, true_noons / 86_400
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", erfa.ErfaWarning)
        earth, _ = erfa.epv00(*date)
    right_ascension, _ = erfa.c2s(erfa.rxp(erfa.pnm06a(*date), -earth["p"]))
    hour_angle = erfa.anpm(erfa.gst06a(*date, *date) - right_ascension)
    assert np.abs(hour_angle).max() / (2 * np.pi) * 86_400 < 6


def test_polar_day_lasts_all_day_and_polar_night_has_no_arc():
    day = solar_day(seconds("1883-06-21T18:00", "1883-12-21T12:00"), np.radians(78), 0.0)
    assert day.day_length_s[0] == 86_400
    assert np.isnan(day.half_day_arc[1])
