"""The array functions that a campaign's calculations.csv may call, each by its own name."""

from collections.abc import Callable
from typing import Any

from nivellement.reduction import zenith

METHODS: tuple[Callable[..., Any], ...] = (
    zenith.reciprocal_height_difference,
    zenith.reciprocal_refraction,
    zenith.one_sided_height_difference,
    zenith.one_sided_refraction,
    zenith.refraction_change,
)
