import numpy as np
import pytest

from nivellement.arrays import DomainError
from nivellement.reduction import barometer
from nivellement.units import TOISE_M, UNITS

LINE_PA = UNITS["paris_line_hg"].size
REAUMUR = 1.25


def test_mayers_plain_rule():
    heights = barometer.plain_height_difference(
        np.array([332, 336]) * LINE_PA, np.array([316, 335]) * LINE_PA
    )
    assert heights / TOISE_M == pytest.approx([214.51, 12.945], abs=0.001)


def test_mayers_lower_barometer_at_one_in_the_afternoon():
    found = barometer.interpolated_reading(328 * LINE_PA, 332 * LINE_PA, 8 * 3600, 15 * 3600, 13 * 3600)
    assert found / LINE_PA == pytest.approx(27 * 12 + 6 + 6 / 7)


def test_mayers_example_of_de_lucs_rule():
    temperatures = np.array([18, 7]) * REAUMUR
    columns = barometer.de_luc_column(np.array([328.5, 314.7]) * LINE_PA, temperatures)
    assert columns / LINE_PA == pytest.approx([327.9, 314.9], abs=0.05)
    unrounded = (1 - 4.25 / 215) * 10_000 * np.log10(328.5 * (1 - 8 / 4320) / (314.7 * (1 + 3 / 4320)))
    assert barometer.de_luc_height_difference(*columns, *temperatures) / TOISE_M == pytest.approx(unrounded)


def test_the_us_standard_atmosphere_at_one_and_two_kilometres():
    heights = barometer.hypsometric_height_difference(
        101_325, np.array([89_876.3, 79_501.4]), 15, np.array([8.501, 2.004]), latitude_rad=np.radians(45.54)
    )
    assert heights == pytest.approx([1000, 2000], rel=2.5e-4)


def test_mercury_barometers_give_the_height_that_true_pressures_do():
    pressures, heights, celsius = np.array([89_876.3, 79_501.4]), np.array([1000, 2000]), np.array([8.5, 2])
    columns = pressures * (1 + heights / 6_371_000) ** 2 * (1 + 0.0001818 * celsius)
    reduced = barometer.column_at_freezing(columns, celsius)
    found = barometer.hypsometric_height_difference(*reduced, *celsius, height_from_m=1000, mercury=True)
    assert found == pytest.approx(1000, abs=0.15)


def test_saturated_air_at_20_degrees_is_as_light_as_dry_air_at_22_6():
    moist = barometer.hypsometric_height_difference(100_500, 99_500, 20, 20, humidity=1)
    assert moist == pytest.approx(
        barometer.hypsometric_height_difference(100_500, 99_500, 22.6, 22.6), rel=2e-4
    )


def test_the_height_is_greater_at_the_equator_as_gravity_is_less():
    equator, pole = barometer.hypsometric_height_difference(1e5, 9e4, 5, 5, latitude_rad=np.radians([0, 90]))
    assert equator / pole == pytest.approx(9.83219 / 9.78033, rel=1e-5)


def test_the_sd_is_that_of_simulated_observations():
    noise = np.random.default_rng(5).normal(size=(3, 20_000))
    celsius = 10 + 1.5 * noise[2]
    heights = barometer.hypsometric_height_difference(
        100_000 + 30 * noise[0], 93_000 + 30 * noise[1], celsius, celsius
    )
    assert barometer.barometric_sd(100_000, 93_000, 10, 30, 1.5) == pytest.approx(heights.std(), rel=0.02)


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        (barometer.plain_height_difference, (1e5, 0), "zero or negative"),
        (barometer.plain_height_difference, (1013, 950), "check its unit"),
        (barometer.de_luc_height_difference, (1e5, 9e4, 288, 280), "check its unit"),
        (barometer.hypsometric_height_difference, (1e5, 9e4, 10, 5, 80), "humidity"),
        (barometer.interpolated_reading, (1e5, 1e5, 0, 100, 101), "not between"),
    ],
)
def test_impossible_readings_are_refused(function, arguments, cause):
    with pytest.raises(DomainError, match=cause):
        function(*arguments)
