"""The plain steps between a book's formulas, so that a worked example can follow it figure by figure."""

import numpy as np

from nivellement.arrays import Floats, refuse


def total(value: Floats) -> float:
    """The sum. A value with a minus sign makes it a difference."""
    return float(np.sum(value))


def mean(value: Floats, weight: Floats | float = 1.0) -> float:
    """The mean, with one weight for each value if any are given."""
    refuse(np.size(weight) not in (1, np.size(value)), "there must be as many weights as values")
    refuse(weight <= 0, "the weight is not positive")
    return float(np.average(value, weights=np.broadcast_to(weight, np.shape(value))))


def quotient(value: Floats, divisor: Floats) -> Floats:
    """One value over another. A length over a radius is an angle in radians."""
    refuse(divisor == 0, "the divisor is zero")
    return value / divisor


def count_smaller(value: Floats, other: Floats) -> float:
    """How many of the values are smaller in size than their partners, whatever their signs."""
    unknown = np.isnan(value + other).any()
    return np.nan if unknown else float(np.sum(np.abs(value) < np.abs(other)))
