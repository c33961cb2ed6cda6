"""Every plot, in the order of the report."""

from nivellement.publishing.plots import (
    adjustment,
    error_budget,
    profile,
    refraction,
    residuals,
    route,
    sea_level,
    stars,
)
from nivellement.publishing.plots.canvas import Plot

PLOTS: tuple[Plot, ...] = (
    # Heights
    profile.height_profile,
    route.route,
    residuals.line_residuals,
    adjustment.adjustment_residuals,
    error_budget.error_sources,
    # Refraction
    refraction.k_by_time_of_day,
    refraction.k_by_line,
    # Sea level
    sea_level.gauges_in_time,
    sea_level.seasonal_cycle,
    # Methods
    stars.star_refraction_models,
)
