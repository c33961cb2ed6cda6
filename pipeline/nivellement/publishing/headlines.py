"""The few results that the command's summary, the report and the UI put first."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from nivellement.publishing import figures
from nivellement.schemas.adjustment import HEIGHTS
from nivellement.schemas.declaration import Column
from nivellement.schemas.sea_level import SEA_LEVEL_SUMMARY
from nivellement.settings import Settings
from nivellement.units import ARCSEC_RAD, DEGREE_RAD

_MOST_GAUGES = 4
_LONGEST_LIST_OF_YEARS = 40


@dataclass(frozen=True)
class Headline:
    """One result.

    Attributes:
        name: The same from run to run, and different for a different point or gauge.
        table: The table that it comes from.
        value: Always finite, and in `unit`: that of its column, or empty for a count or a pure number.
        text: The value for people, with its uncertainty and in the campaign's own unit too.
    """

    name: str
    table: str
    label: str
    value: float
    unit: str
    text: str


# A headline but for its table: name, label, value, unit and text.
_Found = Iterator[tuple[str, str, float, str, str]]
_Finder = Callable[[pd.DataFrame, Settings], _Found]


def headlines(tables: Mapping[str, pd.DataFrame], settings: Settings) -> list[Headline]:
    """Those of whichever tables are given. Each depends on its own table and the settings alone."""
    return [
        Headline(name, table, label, float(value), unit, text)
        for table, find in _FINDERS.items()
        if table in tables
        for name, label, value, unit, text in find(tables[table], settings)
        if pd.notna(value)
    ]


def end_point(points: pd.DataFrame, settings: Settings) -> Any:
    """The row of the point that the settings name, or else of the last one that is not held fixed."""
    named = points[points["station"] == settings.end_point]
    free = points[~points["fixed"]] if "fixed" in points else points[points["on_route"]]
    return next((rows.iloc[-1] for rows in (named, free, points) if len(rows)), None)


def _carried_height(traverse: pd.DataFrame, settings: Settings) -> _Found:
    if (point := end_point(traverse, settings)) is None:
        return
    error_m = point["probable_error_m"]
    text = figures.length(point["height_m"], figures.own_unit(HEIGHTS["height_m"], settings), error_m)
    text += "; ± is the probable error" if error_m > 0 else ""
    label = f"Height of {point['station']}, as carried"
    yield f"carried_height:{point['station']}", label, point["height_m"], "m", text


def _adjusted_height(heights: pd.DataFrame, settings: Settings) -> _Found:
    if (point := end_point(heights, settings)) is None:
        return
    text = figures.length(point["height_m"], figures.own_unit(HEIGHTS["height_m"], settings), point["sd_m"])
    text += ", held fixed" if point["fixed"] else "; ± is the sd" if point["sd_m"] > 0 else ""
    label = f"Height of {point['station']}, by least squares"
    yield f"adjusted_height:{point['station']}", label, point["height_m"], "m", text


def _variance_factor(adjustment_summary: pd.DataFrame, settings: Settings) -> _Found:
    for fit in adjustment_summary.itertuples():
        freedom = figures.counted(fit.degrees_of_freedom, "degree of freedom", "degrees of freedom")
        test = "test passed" if fit.variance_test == "passed" else fit.variance_test
        text = f"{fit.variance_factor:.2f} on {freedom}, {test}; {figures.counted(fit.outliers, 'outlier')}"
        yield "variance_factor", "Variance factor", fit.variance_factor, "", text


def _sea_levels(sea_level_summary: pd.DataFrame, settings: Settings) -> _Found:
    unit = figures.own_unit(SEA_LEVEL_SUMMARY["mean_level_m"], settings)
    gauges = sea_level_summary.dropna(subset="mean_level_m")
    shown = gauges.sort_values("months", ascending=False, kind="stable").head(_MOST_GAUGES)
    for gauge in shown.itertuples():
        text = f"{figures.level(gauge.mean_level_m, unit)}, from {_record(gauge)}"
        yield f"mean_level:{gauge.gauge}", f"Mean level at {gauge.gauge}", gauge.mean_level_m, "m", text
        trend = gauge.trend_mm_per_year
        text = f"{figures.with_sd(trend, gauge.trend_sd_mm_per_year, 2)} mm/year"
        yield f"trend:{gauge.gauge}", f"Trend at {gauge.gauge}", trend, "mm/year", text
    if not 0 < len(shown) == len(sea_level_summary):
        text = f"{len(gauges):,} of {len(sea_level_summary):,}; all are in sea_level_summary"
        yield "gauges", "Gauges with a mean level", len(gauges), "", text


def _record(gauge: Any) -> str:
    if not gauge.years:
        return figures.counted(gauge.months, "month")
    listed = len(gauge.years_counted) <= _LONGEST_LIST_OF_YEARS
    return gauge.years_counted if listed else figures.counted(gauge.years, "year")


def _mean_k(refraction_summary: pd.DataFrame, settings: Settings) -> _Found:
    for k in refraction_summary[refraction_summary["by"] == "all"].itertuples():
        text = f"{figures.number(k.mean, 4)}, from {figures.counted(k.n, 'determination')}"
        yield "mean_k", "Mean coefficient of refraction k", k.mean, "", text


def _alpha(refraction_law: pd.DataFrame, settings: Settings) -> _Found:
    constant_error = refraction_law.loc[refraction_law["model"] == "constant", "prediction_error"].min()
    for alpha in refraction_law[refraction_law["parameter"] == "alpha"].itertuples():
        days = figures.counted(alpha.days, "day")
        text = f"{figures.with_sd(alpha.estimate, alpha.sd, 4)}, from {alpha.n:,} values of k on {days}"
        text += "; a constant k predicts better" if constant_error < alpha.prediction_error else ""
        yield "alpha", "α in the law k = αb", alpha.estimate, "", text


def _object_height(objects: pd.DataFrame, settings: Settings) -> _Found:
    for found in objects.dropna(subset="height_m").tail(1).itertuples():
        name = found.object if pd.notna(found.object) else f"object {found.id}"
        unit = figures.own_unit(HEIGHTS["height_m"], settings)
        text = figures.length(found.height_m, unit, getattr(found, "sd_m", 0))
        text += f"; the last of {len(objects):,} sightings" if len(objects) > 1 else ""
        yield f"object_height:{found.file}:{found.id}", f"Height of {name}", found.height_m, "m", text


def _greatest_refraction(star_refraction: pd.DataFrame, settings: Settings) -> _Found:
    for star in star_refraction.nlargest(1, "refraction_rad").itertuples():
        text = f"{star.refraction_rad / ARCSEC_RAD:.1f}″, {star.z_rad / DEGREE_RAD:.2f}° from the zenith"
        yield "greatest_refraction", "Greatest refraction of a star", star.refraction_rad, "rad", text


def _last_with_limit(label: str, key: str, result: str, limit: str) -> _Finder:
    """For a table of Späth's: the last result, with its error limit."""

    def find(results: pd.DataFrame, settings: Settings) -> _Found:
        column = Column(result, label)
        for row in results.dropna(subset=result).tail(1).to_dict("records"):
            if column.unit == "m":
                text = figures.length(row[result], figures.own_unit(column, settings), row[limit])
            elif column.unit == "rad":
                text = figures.angle(row[result], row[limit])
            else:
                text = f"{figures.with_sd(row[result], row[limit], 2)} m²"
            text += "; ± is the error limit" if row[limit] > 0 else ""
            name = label.lower().replace(" ", "_")
            yield f"{name}:{row[key]}", f"{label} {row[key]}", row[result], column.unit or "", text

    return find


def _calculations(calculation_results: pd.DataFrame, settings: Settings) -> _Found:
    count = calculation_results["id"].nunique()
    yield "calculations", "Calculations worked", count, "", f"{count:,}"


def _agreement(printed_vs_computed: pd.DataFrame, settings: Settings) -> _Found:
    verdicts = printed_vs_computed["verdict"].value_counts()
    agreeing = verdicts.get("agrees", 0)
    others = [
        figures.counted(verdicts[verdict], *words)
        for verdict, words in {
            "differs": ("differs", "differ"),
            "circular": ("is circular", "are circular"),
            "illegible": ("is illegible", "are illegible"),
        }.items()
        if verdict in verdicts
    ]
    text = "; ".join(filter(None, (f"{agreeing:,} of {len(printed_vs_computed):,}", ", ".join(others))))
    yield "printed_figures_agreeing", "Printed figures that agree", agreeing, "", text


def _open_findings(findings: pd.DataFrame, settings: Settings) -> _Found:
    counts = findings["severity"].value_counts().sort_index()
    text = ", ".join(figures.counted(count, severity) for severity, count in counts.items())
    yield "open_findings", "Open findings", len(findings), "", text or "none"


_FINDERS: dict[str, _Finder] = {
    "traverse": _carried_height,
    "heights": _adjusted_height,
    "adjustment_summary": _variance_factor,
    "sea_level_summary": _sea_levels,
    "refraction_summary": _mean_k,
    "refraction_law": _alpha,
    "object_heights": _object_height,
    "meteor_heights": _object_height,
    "star_refraction": _greatest_refraction,
    "corrected_angles": _last_with_limit("Angle", "id", "angle_rad", "angle_limit_rad"),
    "base_lengths": _last_with_limit("Length of base", "base", "length_m", "limit_m"),
    "solved_triangles": _last_with_limit("Area of triangle", "id", "area_m2", "area_limit_m2"),
    "quadrilateral_areas": _last_with_limit("Area of quadrilateral", "id", "area_m2", "area_limit_m2"),
    "resected_stations": _last_with_limit("BD in resection", "id", "distance_bd_m", "distance_bd_limit_m"),
    "calculation_results": _calculations,
    "printed_vs_computed": _agreement,
    "findings": _open_findings,
}
