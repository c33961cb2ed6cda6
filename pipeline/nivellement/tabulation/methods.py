"""The array functions that a campaign's calculations.csv may call, each by its own name."""

from collections.abc import Callable
from typing import Any

from nivellement.reduction import (
    arithmetic,
    base_figure,
    curvature,
    daily_refraction,
    sea_horizon,
    temperature_gradient,
    thermal_expansion,
    unknown_refraction,
    zenith,
)

METHODS: tuple[Callable[..., Any], ...] = (
    zenith.reciprocal_height_difference,
    zenith.reciprocal_refraction,
    zenith.one_sided_height_difference,
    zenith.one_sided_refraction,
    zenith.refraction_change,
    curvature.horizon_distance,
    sea_horizon.height_from_horizon,
    sea_horizon.distance_from_horizon,
    sea_horizon.refraction_from_horizon,
    sea_horizon.longest_sight,
    sea_horizon.lowest_visible_height,
    sea_horizon.shore_distance,
    unknown_refraction.station_height_from_two_targets,
    unknown_refraction.target_height_from_two_stations,
    unknown_refraction.two_target_heights_from_two_stations,
    base_figure.adjust_base_figure,
    thermal_expansion.depth_for_rise,
    daily_refraction.expected_refraction,
    temperature_gradient.temperature_gradient,
    temperature_gradient.isothermal_refraction,
    arithmetic.total,
    arithmetic.mean,
    arithmetic.quotient,
    arithmetic.count_smaller,
)
