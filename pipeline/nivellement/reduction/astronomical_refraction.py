"""How much too high a star appears: Tobias Mayer's formula, Lambert's model, and two modern references.

`z_rad` is the apparent zenith distance, and the true one is greater by the refraction. The two old models
follow Lambert's Anmerkungen über die Stralenbrechung, whose p is the barometer over 28 Paris inches and
whose c is the air's volume over that at freezing.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nivellement.arrays import Bools, Floats, refuse
from nivellement.reduction.air import (
    CELSIUS_PER_REAUMUR,
    OLD_STANDARD_PRESSURE_PA,
    refuse_impossible_humidity,
    refuse_impossible_pressure,
    refuse_impossible_temperature,
)
from nivellement.reduction.curvature import LAMBERT_K
from nivellement.reduction.geodesy import MID_LATITUDE_RAD
from nivellement.reduction.ray_trace import bending, model_atmosphere
from nivellement.units import ARCSEC_RAD, DEGREE_RAD

HORIZON_RAD = 90 * DEGREE_RAD
# ERFA's two terms are 0.6″ low here, and 23″ low at 85°.
ERFA_LIMIT_RAD = 80 * DEGREE_RAD
YELLOW_LIGHT_M = 0.59e-6
# Far below any observation (0.0000002″), yet above what converting a unit can round.
NEGLIGIBLE_RAD = 1e-12
# Ordinary air takes 15 steps at the horizon, and the densest that any model accepts about 110.
MOST_STEPS = 200


class LambertCircle(NamedTuple):
    """Lambert's construction, in earth radii, with his letters.

    A ray's first and last tangents meet at a distance Ag from the observer A. He takes these points to lie
    on a circle about K, below A, which meets the horizon at G and the vertical at B.
    """

    refractivity: Floats
    ag: Floats
    ak: Floats
    kg: Floats
    ab: Floats
    bkg_rad: Floats


def tobias_mayer_refraction(z_rad: Floats, pressure_pa: Floats, temperature_celsius: Floats) -> Floats:
    """Tobias Mayer's formula. At the horizon it goes as p / c^(3/2)."""
    _refuse_outside(z_rad, HORIZON_RAD)
    p, c = _weight_and_warmth(pressure_pa, temperature_celsius)
    u = 16.5 * np.cos(z_rad) / np.sqrt(c)
    return 70.71 * ARCSEC_RAD * 28 * p * np.sin(z_rad) / c**1.5 * (np.hypot(1, u) - u)


def lambert_circle(pressure_pa: Floats, temperature_celsius: Floats) -> LambertCircle:
    """The circle for a state of the air.

    His three constants are a refractivity of 0.0003, a level ray of 7 earth radii and 33′ at the horizon.
    They go as p/c, as c and as √(p/c).
    """
    p, c = _weight_and_warmth(pressure_pa, temperature_celsius)
    refractivity = 0.0003 * p / c
    ray_radius = c / LAMBERT_K
    horizontal_rad = 33 * 60 * ARCSEC_RAD * np.sqrt(p / c)
    ag = refractivity / np.sin(horizontal_rad) + np.tan(horizontal_rad / 2)
    ak = 1 + (
        0.5 / np.cos(horizontal_rad / 2) ** 2
        - refractivity * np.cos(horizontal_rad) / np.sin(horizontal_rad) ** 2
    ) / (ray_radius - 1)
    kg = np.hypot(ag, ak)
    return LambertCircle(refractivity, ag, ak, kg, kg - ak, np.arctan2(ag, ak))


def lambert_tangent(z_rad: Floats, pressure_pa: Floats, temperature_celsius: Floats) -> Floats:
    """Lambert's Ag: how far along the line of sight his circle lies, in earth radii."""
    _refuse_outside(z_rad, HORIZON_RAD)
    circle = lambert_circle(pressure_pa, temperature_celsius)
    return np.hypot(circle.ag, circle.ak * np.cos(z_rad)) - circle.ak * np.cos(z_rad)


def lambert_refraction(z_rad: Floats, pressure_pa: Floats, temperature_celsius: Floats) -> Floats:
    """Lambert's model. At the horizon it goes as √(p/c).

    His root of the quadratic is rearranged, since as printed it is 0/0 at the zenith.
    """
    reach = np.cos(z_rad) + lambert_tangent(z_rad, pressure_pa, temperature_celsius)
    twice_refractivity = 2 * lambert_circle(pressure_pa, temperature_celsius).refractivity
    root = np.sqrt(reach**2 - twice_refractivity * np.sin(z_rad) ** 2)
    return twice_refractivity * np.sin(z_rad) / (reach + root)


def erfa_refraction(
    z_rad: Floats,
    pressure_pa: Floats,
    temperature_celsius: Floats,
    humidity: Floats | float = 0.0,
    wavelength_m: Floats | float = YELLOW_LIGHT_M,
) -> Floats:
    """ERFA's A tan z + B tan³ z, which holds to 80°."""
    import erfa

    _refuse_outside(z_rad, ERFA_LIMIT_RAD)
    _refuse_impossible_light(pressure_pa, temperature_celsius, wavelength_m)
    refuse_impossible_humidity(humidity)
    with np.errstate(invalid="ignore"):  # A missing reading gives a missing result.
        a, b = erfa.refco(pressure_pa / 100, temperature_celsius, humidity, wavelength_m * 1e6)
    return a * np.tan(z_rad) + b * np.tan(z_rad) ** 3


def ray_trace_refraction(
    z_rad: Floats,
    pressure_pa: Floats,
    temperature_celsius: Floats,
    humidity: Floats | float = 0.0,
    wavelength_m: Floats | float = YELLOW_LIGHT_M,
    latitude_rad: Floats | float = MID_LATITUDE_RAD,
    height_m: Floats | float = 0.0,
) -> Floats:
    """The ray traced through a standard atmosphere, which holds to the horizon."""
    _refuse_outside(z_rad, HORIZON_RAD)
    _refuse_impossible_light(pressure_pa, temperature_celsius, wavelength_m)
    air = model_atmosphere(pressure_pa, temperature_celsius, humidity, wavelength_m, latitude_rad, height_m)
    return bending(z_rad, air)


def apparent_zenith_distance(
    true_z_rad: Floats, refraction: Callable[[Floats], Floats], limit_rad: float = HORIZON_RAD
) -> Floats:
    """Where a star appears, given its refraction as a function of the apparent z up to `limit_rad`."""
    refuse(true_z_rad < 0, "the zenith distance is negative")
    lowest_true_z_rad = limit_rad + refraction(np.full(np.shape(true_z_rad), limit_rad))
    refuse(beyond(true_z_rad, lowest_true_z_rad), f"the star would appear {_past(limit_rad)}")
    # Refraction changes more slowly than z does, so each step takes the error down by their ratio.
    z_rad = np.minimum(true_z_rad, limit_rad)
    for _ in range(MOST_STEPS):
        previous_rad, z_rad = z_rad, np.minimum(true_z_rad - refraction(z_rad), limit_rad)
        if not np.any(np.abs(z_rad - previous_rad) > NEGLIGIBLE_RAD):
            break
    return z_rad


def beyond(z_rad: Floats, limit_rad: Floats | float) -> Bools:
    """Whether a zenith distance is past a limit by more than rounding."""
    return z_rad > limit_rad + NEGLIGIBLE_RAD


def _weight_and_warmth(pressure_pa: Floats, temperature_celsius: Floats) -> tuple[Floats, Floats]:
    refuse_impossible_pressure(pressure_pa)
    refuse_impossible_temperature(temperature_celsius)
    return pressure_pa / OLD_STANDARD_PRESSURE_PA, 1 + 0.0046 * temperature_celsius / CELSIUS_PER_REAUMUR


def _refuse_outside(z_rad: Floats, limit_rad: float) -> None:
    refuse(z_rad < 0, "the zenith distance is negative")
    refuse(beyond(z_rad, limit_rad), f"the star appears {_past(limit_rad)}")


def _past(limit_rad: float) -> str:
    return f"more than {limit_rad / DEGREE_RAD:.0f}° from the zenith, where this model does not hold"


def _refuse_impossible_light(
    pressure_pa: Floats, temperature_celsius: Floats, wavelength_m: Floats | float
) -> None:
    refuse_impossible_pressure(pressure_pa)
    refuse_impossible_temperature(temperature_celsius)
    refuse((wavelength_m < 0.3e-6) | (wavelength_m > 2.5e-6), "the wavelength is outside 0.3 to 2.5 µm")
