"""The refraction to expect at a time of day (Baeyer §32)."""

from nivellement.arrays import Floats, refuse
from nivellement.reduction.sun import half_day_arc


def expected_refraction(alpha: Floats, from_noon_s: Floats, day_length_s: Floats) -> Floats:
    """The mean k by the law k = alpha × b: zero at true noon, and alpha at sunrise and sunset."""
    refuse(day_length_s <= 0, "the length of the day is not positive")
    arc = half_day_arc(from_noon_s, day_length_s)
    refuse(arc > 1, "the sun is down, and the law holds by day only")
    return alpha * arc
