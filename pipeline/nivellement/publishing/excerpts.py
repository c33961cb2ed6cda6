"""Which result tables the report shows, and which of their rows and columns."""

from collections.abc import Callable

import pandas as pd

_Rows = Callable[[pd.DataFrame], pd.DataFrame]


class Excerpt:
    """Some columns of a table, each given as `name="Label"`.

    Args:
        rows: Chooses and orders the rows.
        remark: A column of text that stands under its row.
    """

    def __init__(
        self, table: str, heading: str, /, rows: _Rows = lambda rows: rows, remark: str = "", **labels: str
    ) -> None:
        self.table, self.heading, self.rows, self.remark, self.labels = table, heading, rows, remark, labels


def _worst_first(adjusted_legs: pd.DataFrame) -> pd.DataFrame:
    checked = adjusted_legs.dropna(subset="standardised_residual")
    return checked.sort_values("standardised_residual", key=abs, ascending=False, kind="stable")


def _to_eight_digits(calculation_results: pd.DataFrame) -> pd.DataFrame:
    """They have no common scale."""
    return calculation_results.assign(value=calculation_results["value"].map("{:.8g}".format, "ignore"))


# fmt: off
EXCERPTS = (
    Excerpt(
        "traverse", "Heights as carried along the route", lambda points: points[points["on_route"]],
        station="Point", height_m="Height", probable_error_m="Probable error", tied_height_m="After a tie",
        worked_back="Worked back",
    ),
    Excerpt(
        "traverse", "Heights as carried to other points", lambda points: points[~points["on_route"]],
        station="Point", height_m="Height", misclosure_m="Misclosure", method="Method", carried_from="From",
        worked_back="Worked back",
    ),
    Excerpt(
        "heights", "Heights by least squares",
        station="Point", height_m="Height", sd_m="sd", fixed="Fixed", legs="Legs",
    ),
    Excerpt(
        "lines", "Reciprocal lines",
        from_station="From", to_station="To", n="Pairs", distance_m="Distance", dh_m="Rise", sd_m="sd", k="k",
    ),
    Excerpt(
        "adjusted_legs", "Legs that others check, the worst fit first", _worst_first,
        from_station="From", to_station="To", method="Method", dh_m="Rise", residual_m="Residual",
        standardised_residual="Standardised", outlier="Outlier",
    ),
    Excerpt(
        "error_budget", "What each source adds to a line's sd",
        from_station="From", to_station="To", from_angle_m="Angle", from_distance_m="Distance",
        from_refraction_m="Refraction",
    ),
    Excerpt(
        "barometric_differences", "Barometric height differences",
        from_station="From", to_station="To", plain_m="Plain rule", de_luc_m="De Luc",
        hypsometric_m="Hypsometric", rule="Used",
    ),
    Excerpt(
        "refraction_law", "Laws of refraction",
        model="Law", parameter="Parameter", estimate="Estimate", sd="sd", low="95% from", high="to",
        prediction_error="Error on a day left out",
    ),
    Excerpt(
        "refraction_summary", "The distribution of k",
        category="Class", n="Values", mean="Mean", sd="sd", least="Least", median="Median", greatest="Most",
    ),
    Excerpt(
        "sea_level_summary", "Gauges", remark="note",
        gauge="Gauge", mean_level_m="Mean level", years_counted="Years counted", months="Months",
        trend_mm_per_year="Trend", trend_sd_mm_per_year="sd", annual_amplitude_m="Annual term",
    ),
    Excerpt(
        "gauge_comparisons", "Gauges compared",
        gauge="Gauge", other_gauge="Minus", n="In common", period="Period", offset_m="Offset",
        scatter_m="Scatter", correlation="Correlation", disagreements="Disagreements",
    ),
    Excerpt(
        "gauge_disagreements", "Where two gauges disagree",
        gauge="Gauge", other_gauge="Minus", year="Year", month="Month", departure_m="Beyond the usual",
    ),
    Excerpt("datum_jumps", "Suspected jumps of a gauge's zero", gauge="Gauge", date="Date", size_m="Size"),
    Excerpt(
        "object_heights", "Heights from vertical angles",
        id="Row", object="Object", case="Case", distance_m="Distance", flat_height_m="Flat earth",
        height_m="Height", k="k",
    ),
    Excerpt(
        "meteor_heights", "Objects seen from two places",
        id="Row", object="Object", height_m="Height", sd_m="sd", misclosure_rad="Misclosure",
        consistent="The same object",
    ),
    Excerpt(
        "star_refraction", "Stars",
        id="Row", star="Star", model="Model", z_rad="Apparent z", true_z_rad="True z",
        refraction_rad="Refraction",
    ),
    Excerpt(
        "corrected_angles", "Corrected angles",
        id="Row", name="Angle", reading_rad="Reading", angle_rad="Corrected", angle_limit_rad="Error limit",
        mean_angle_rad="Mean",
    ),
    Excerpt(
        "instrument_limits", "What the instruments can do",
        id="Row", kind="Instrument", angle_rad="Angle", limit_rad="Error limit", rss_rad="In quadrature",
        book_limit_rad="By Späth's rule",
    ),
    Excerpt(
        "base_lengths", "Base lines",
        base="Base", legs="Legs", measured_m="Measured", length_m="Reduced", limit_m="Error limit",
    ),
    Excerpt(
        "solved_triangles", "Triangles",
        id="Row", side_a_m="a", side_b_m="b", side_c_m="c", angle_a_rad="A", angle_b_rad="B", angle_c_rad="C",
        area_m2="Area",
    ),
    Excerpt(
        "quadrilateral_areas", "Quadrilaterals",
        id="Row", area_m2="Area", area_limit_m2="Error limit", area_rss_m2="In quadrature",
    ),
    Excerpt(
        "resected_stations", "Resections", remark="reason",
        id="Row", status="Status", from_circle_rad="From the danger circle", distance_bd_m="BD",
        distance_bd_limit_m="Error limit",
    ),
    Excerpt(
        "calculation_results", "Worked examples", _to_eight_digits,
        id="Calculation", method="Method", result="Result", value="Value in SI",
    ),
)
# fmt: on
