import numpy as np
import pytest
from scipy.optimize import least_squares

from nivellement.arrays import DomainError
from nivellement.reduction.base_figure import adjust_base_figure
from nivellement.units import ARCSEC_RAD

BASE_M = 30.0
# P, a and b as points of the complex plane, with A at 0 and B at the end of the base.
POINTS = np.array([16 + 8j, 17.5 + 21j, 17 + 22j])


def angles(p, a, b):
    at_first = np.angle(b / np.array([a, p, BASE_M]))
    at_second = np.angle(-BASE_M / (np.array([p, b, a]) - BASE_M))
    at_station = np.angle(-p / (np.array([b, a, BASE_M]) - p)) % (2 * np.pi)
    return np.concatenate([at_first, at_second, at_station])


def distances(p, a, b):
    return np.abs(np.array([0, BASE_M, a, b]) - p)


def test_true_angles_need_no_correction():
    figure = adjust_base_figure(BASE_M, *np.split(angles(*POINTS), 3))
    assert figure.correction_rad == pytest.approx(0, abs=1e-12)
    assert figure.distance_m == pytest.approx(distances(*POINTS))


def test_the_conditions_give_what_an_adjustment_of_coordinates_gives():
    observed = angles(*POINTS) + np.random.default_rng(1835).normal(0, 15 * ARCSEC_RAD, 9)
    fit = least_squares(lambda xy: (angles(*xy.view(complex)) - observed) / ARCSEC_RAD, POINTS.view(float))
    figure = adjust_base_figure(BASE_M, *np.split(observed, 3))
    assert figure.correction_rad / ARCSEC_RAD == pytest.approx(fit.fun, abs=0.01)
    assert figure.distance_m == pytest.approx(distances(*fit.x.view(complex)), abs=1e-5)


def test_a_figure_that_cannot_be_drawn_is_refused():
    first, second, station = np.split(angles(*POINTS), 3)
    with pytest.raises(DomainError, match="five triangles"):
        adjust_base_figure(BASE_M, first[::-1], second, station)
    with pytest.raises(DomainError, match="three angles"):
        adjust_base_figure(BASE_M, first[:2], second, station)
    with pytest.raises(DomainError, match="one positive length"):
        adjust_base_figure(np.array([BASE_M, BASE_M]), first, second, station)
