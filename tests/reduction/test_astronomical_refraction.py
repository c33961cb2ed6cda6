from functools import partial

import numpy as np
import pytest
from numpy import radians

from nivellement.arrays import DomainError
from nivellement.reduction import astronomical_refraction as astro
from nivellement.units import ARCSEC_RAD, UNITS

OLD_PA = 28 * UNITS["paris_inch_hg"].size
LIMITS_DEG = {
    astro.tobias_mayer_refraction: 90,
    astro.lambert_refraction: 90,
    astro.erfa_refraction: 80,
    astro.ray_trace_refraction: 90,
}


def arcsec(model, degrees, *air, **more):
    return model(radians(degrees), *air, **more) / ARCSEC_RAD


def test_tobias_mayers_horizontal_refraction_and_its_scaling():
    assert arcsec(astro.tobias_mayer_refraction, 90, OLD_PA, 0) == pytest.approx(1979.88)
    assert arcsec(astro.tobias_mayer_refraction, 90, 0.9 * OLD_PA, 25) == pytest.approx(
        1979.88 * 0.9 / 1.092**1.5
    )


@pytest.mark.parametrize("degrees", [20, 60, 85, 89])
def test_tobias_mayers_formula_is_lamberts_ruler_and_compass_construction(degrees):
    c = 1 + 0.0046 * 16
    horizontal = 1979.88 / c**1.5
    centre = 16.5 / np.sqrt(c) * horizontal
    across = arcsec(astro.tobias_mayer_refraction, degrees, OLD_PA, 20)
    assert np.hypot(across, centre + across / np.tan(radians(degrees))) == pytest.approx(
        np.hypot(centre, horizontal), rel=1e-12
    )


def test_lamberts_circle():
    circle = astro.lambert_circle(OLD_PA, 0)
    assert circle.ag == pytest.approx(0.0360522, abs=3e-7)
    assert [circle.ak, circle.kg, circle.ab] == pytest.approx([0.54073096, 0.54193150, 0.00120050], abs=5e-8)


def test_the_sound_rows_of_lamberts_table():
    printed = {90: 1980, 88: 1146, 84: 541, 83: 472, 82: 419, 75: 227, 45: 62}
    assert arcsec(astro.lambert_refraction, list(printed), OLD_PA, 0) == pytest.approx(
        list(printed.values()), abs=1
    )


def test_lamberts_scaling_is_a_square_root_at_the_horizon_and_linear_aloft():
    density = 0.9 / 1.092
    ratio = arcsec(astro.lambert_refraction, [90, 10], 0.9 * OLD_PA, 25) / arcsec(
        astro.lambert_refraction, [90, 10], OLD_PA, 0
    )
    assert ratio == pytest.approx([np.sqrt(density), density], rel=3e-4)


def test_the_ray_trace_against_slalibs():
    slalib = {45: 57.03, 70: 155.51, 80: 312.60, 85: 578.50, 88: 1064.53, 90: 1974.59}
    assert arcsec(astro.ray_trace_refraction, list(slalib), 101_325, 15) == pytest.approx(
        list(slalib.values()), rel=0.001
    )


def test_moist_air_against_the_table_in_erfas_manual():
    air = {"humidity": 0.8, "wavelength_m": 0.574e-6}
    degrees = [10, 45, 70, 80]
    traced = arcsec(astro.ray_trace_refraction, degrees, 100_500, 7, latitude_rad=radians(50), **air)
    assert traced == pytest.approx([10.27, 58.16, 158.63, 319.13], rel=5e-4)
    two_terms = arcsec(astro.erfa_refraction, degrees, 100_500, 7, **air)
    assert two_terms == pytest.approx([10.27, 58.18, 158.68, 318.55], rel=5e-4)


def test_on_a_mountain_the_ray_trace_agrees_with_erfa_where_that_holds():
    traced = arcsec(astro.ray_trace_refraction, [30, 60, 75], 61_500, -5, height_m=4200)
    assert traced == pytest.approx(arcsec(astro.erfa_refraction, [30, 60, 75], 61_500, -5), abs=0.06)


@pytest.mark.parametrize(("model", "limit"), LIMITS_DEG.items())
@pytest.mark.parametrize("air", [(101_325, 15), (106_000, -60), (55_000, 40)])
def test_from_apparent_to_true_and_back(model, limit, air):
    z = radians(np.append(np.linspace(0, limit, 40), np.nan))
    refraction = partial(model, pressure_pa=air[0], temperature_celsius=air[1])
    assert refraction(z)[0] == 0
    assert (np.diff(refraction(z[:-1])) > 0).all()
    back = astro.apparent_zenith_distance(z + refraction(z), refraction, radians(limit))
    assert back == pytest.approx(z, abs=1e-10, nan_ok=True)


@pytest.mark.parametrize(("model", "limit"), LIMITS_DEG.items())
def test_outside_its_range_no_model_gives_a_number(model, limit):
    with pytest.raises(DomainError, match=f"more than {limit}°") as refusal:
        model(radians([45, limit + 0.001]), 101_325, 15)
    assert refusal.value.rows.tolist() == [1]
    with pytest.raises(DomainError, match="negative"):
        model(-0.1, 101_325, 15)
    with pytest.raises(DomainError, match="pressure is zero"):
        model(1, 0, 15)
    with pytest.raises(DomainError, match="temperature"):
        model(1, 101_325, 288)
    with pytest.raises(DomainError, match="would appear"):
        astro.apparent_zenith_distance(radians(limit + 0.6), lambda z: model(z, 101_325, 15), radians(limit))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"humidity": 80}, "humidity"),
        ({"wavelength_m": 0.59}, "wavelength"),
        ({"height_m": 12_000}, "height"),
        ({"pressure_pa": 150_000, "temperature_celsius": -80}, "too cold and dense"),
    ],
)
def test_air_that_the_ray_trace_cannot_model_is_refused(arguments, cause):
    with pytest.raises(DomainError, match=cause):
        astro.ray_trace_refraction(1, **{"pressure_pa": 1e5, "temperature_celsius": 10} | arguments)
