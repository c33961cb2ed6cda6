import numpy as np
import pytest

from nivellement.arrays import DomainError
from nivellement.reduction.temperature_gradient import isothermal_refraction, temperature_gradient


@pytest.mark.parametrize(("hpa", "celsius"), [(1013.25, 15), (850, -10), (1030, 30)])
def test_it_inverts_the_surveyors_textbook_formula(hpa, celsius):
    gradient = np.array([-0.2, -0.0098, -0.0065, 0, 0.1])
    k = 503 * hpa / (celsius + 273.15) ** 2 * (0.0343 + gradient)
    # Its two constants have three figures and vary with the colour of the light.
    assert temperature_gradient(k, hpa * 100, celsius) == pytest.approx(gradient, rel=0.005, abs=0.0002)


def test_a_ray_is_straight_where_the_air_cools_by_34_kelvin_a_kilometre():
    assert temperature_gradient(np.array([0.0])) == pytest.approx(-0.0342, abs=0.00005)


def test_standard_air_is_the_default():
    assert isothermal_refraction() == pytest.approx(503 * 1013.25 / 288.15**2 * 0.0343, rel=0.01)


def test_hectopascals_in_place_of_pascals_are_refused():
    with pytest.raises(DomainError, match="check its unit"):
        temperature_gradient(np.array([0.13]), 1013.25)
