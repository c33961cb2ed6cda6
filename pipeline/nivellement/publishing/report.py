"""A campaign on one self-contained page."""

import base64
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import jinja2
import pandas as pd

from nivellement.campaign import Campaign
from nivellement.publishing import figures
from nivellement.publishing.caveats import caveats
from nivellement.publishing.headlines import headlines
from nivellement.publishing.listing import Listing, listing
from nivellement.publishing.plots.catalogue import PLOTS
from nivellement.schemas.audit import CORRECTIONS, FINDINGS, PRINTED_VS_COMPUTED
from nivellement.settings import Settings
from nivellement.tabulation.plan import TABLES

_HEADINGS = {
    "heights": "Heights",
    "refraction": "Refraction",
    "sea_level": "Sea level",
    "methods": "Calculations",
    "inputs": "Observations",
    "audit": "Audit",
}
_ENDS = {"from_station": "From", "to_station": "To"}
_PLACE = {"file": "File", "line": "Line"}

# The result tables that are shown: each one's heading, its columns' labels, and a column of remarks.
_RESULTS: dict[str, tuple[str, dict[str, str], str | None]] = {
    "traverse": (
        "Heights as carried",
        {"station": "Point", "height_m": "Height", "probable_error_m": "Probable error"}
        | {"misclosure_m": "Misclosure", "method": "Method", "worked_back": "Worked back"},
        None,
    ),
    "heights": (
        "Heights by least squares",
        {"station": "Point", "height_m": "Height", "sd_m": "sd", "fixed": "Fixed", "legs": "Legs"},
        None,
    ),
    "lines": (
        "Reciprocal lines",
        _ENDS | {"n": "Pairs", "distance_m": "Distance", "dh_m": "Rise", "sd_m": "sd", "k": "k"},
        None,
    ),
    "adjusted_legs": (
        "Legs that others check, the worst fit first",
        _ENDS
        | {"method": "Method", "dh_m": "Rise", "residual_m": "Residual"}
        | {"standardised_residual": "Standardised", "outlier": "Outlier"},
        None,
    ),
    "barometric_differences": (
        "Barometric height differences",
        _ENDS
        | {"plain_m": "Plain rule", "de_luc_m": "De Luc", "hypsometric_m": "Hypsometric", "rule": "Used"},
        None,
    ),
    "refraction_law": (
        "Laws of refraction",
        {"model": "Law", "parameter": "Parameter", "estimate": "Estimate", "sd": "sd"}
        | {"low": "95% from", "high": "to", "prediction_error": "Error on a day left out"},
        None,
    ),
    "refraction_summary": (
        "The distribution of k",
        {"category": "Class", "n": "Values", "mean": "Mean", "sd": "sd"}
        | {"least": "Least", "median": "Median", "greatest": "Greatest"},
        None,
    ),
    "sea_level_summary": (
        "Gauges",
        {"gauge": "Gauge", "mean_level_m": "Mean level", "years_counted": "Years counted", "months": "Months"}
        | {"trend_mm_per_year": "Trend", "trend_sd_mm_per_year": "sd", "annual_amplitude_m": "Annual term"},
        "note",
    ),
    "gauge_comparisons": (
        "Gauges compared",
        {"gauge": "Gauge", "other_gauge": "Minus", "n": "In common", "period": "Period", "offset_m": "Offset"}
        | {"scatter_m": "Scatter", "correlation": "Correlation", "disagreements": "Disagreements"},
        None,
    ),
    "object_heights": (
        "Heights from vertical angles",
        {"id": "Row", "object": "Object", "case": "Case", "distance_m": "Distance"}
        | {"flat_height_m": "Flat earth", "height_m": "Height", "k": "k"},
        None,
    ),
    "meteor_heights": (
        "Objects seen from two places",
        {"id": "Row", "object": "Object", "height_m": "Height", "sd_m": "sd"}
        | {"misclosure_rad": "Misclosure", "consistent": "The same object"},
        None,
    ),
    "star_refraction": (
        "Stars",
        {"id": "Row", "star": "Star", "model": "Model", "z_rad": "Apparent z", "true_z_rad": "True z"}
        | {"refraction_rad": "Refraction"},
        None,
    ),
}
_VERDICTS = {
    "differs": "Figures that differ",
    "illegible": "Figures that cannot be compared, for what is illegible",
    "circular": "Figures from which an input was worked back",
    "agrees": "Figures that agree",
}
_MOST_RECORDS = 500


@dataclass(frozen=True)
class _Section:
    heading: str
    pictures: list[tuple[str, str]]
    listings: list[Listing]
    text: str = ""


def render_report(
    campaign: Campaign, settings: Settings, tables: Mapping[str, pd.DataFrame], pictures: Mapping[str, bytes]
) -> str:
    """The page as HTML, with no script and nothing to fetch. `pictures` holds each plot's PNG by its name."""
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = files("nivellement.publishing").joinpath("report.html.jinja").read_text(encoding="utf-8")
    sections = [*_result_sections(settings, tables, pictures), *_record_sections(settings, tables)]
    return environment.from_string(template).render(
        title=settings.title or campaign.name,
        citation=settings.citation,
        headlines=headlines(tables, settings),
        caveats=caveats(tables, settings),
        sections=[section for section in sections if section.pictures or section.listings or section.text],
        tables=[(table, len(tables[name])) for name, table in TABLES.items() if name in tables],
    )


def _result_sections(
    settings: Settings, tables: Mapping[str, pd.DataFrame], pictures: Mapping[str, bytes]
) -> Iterator[_Section]:
    listings = [*_results(settings, tables), *_audit(settings, tables)]
    for group, heading in _HEADINGS.items():
        yield _Section(
            heading,
            [
                (base64.b64encode(pictures[plot.name]).decode(), plot.caption)
                for plot in PLOTS
                if plot.name in pictures and TABLES[plot.arguments[0]].group == group
            ],
            [shown for shown in listings if shown.total and TABLES[shown.table].group == group],
        )


def _results(settings: Settings, tables: Mapping[str, pd.DataFrame]) -> Iterator[Listing]:
    for name, (heading, labels, remark) in _RESULTS.items():
        if name in tables:
            rows = _worst_first(tables[name]) if name == "adjusted_legs" else tables[name]
            yield listing(heading, TABLES[name], rows, labels, settings, remark=remark)
    if (results := tables.get("calculation_results")) is not None:
        labels = {"id": "Calculation", "method": "Method", "result": "Result", "value": "Value in SI"}
        rows = results.assign(value=results["value"].map("{:.8g}".format, na_action="ignore"))
        yield listing("Results", TABLES["calculation_results"], rows, labels, settings, most=_MOST_RECORDS)


def _worst_first(adjusted_legs: pd.DataFrame) -> pd.DataFrame:
    checked = adjusted_legs.dropna(subset="standardised_residual")
    return checked.sort_values("standardised_residual", key=abs, ascending=False, kind="stable")


def _audit(settings: Settings, tables: Mapping[str, pd.DataFrame]) -> Iterator[Listing]:
    compared = tables.get("printed_vs_computed", PRINTED_VS_COMPUTED.empty())
    labels = {"section": "§", "item": "Figure", "printed": "Printed", "computed": "Computed"}
    labels |= {"difference": "Difference", "tolerance": "Tolerance", "unit": "Unit", "cause": "Cause"}
    for verdict, heading in _VERDICTS.items():
        rows = compared[compared["verdict"] == verdict]
        written = pd.DataFrame(
            map(_as_written, rows.head(_MOST_RECORDS).itertuples()), rows.index[:_MOST_RECORDS]
        )
        yield listing(
            heading,
            PRINTED_VS_COMPUTED,
            rows.assign(**written),
            labels,
            settings,
            remark="note",
            most=_MOST_RECORDS,
            folded=verdict != "differs",
        )


def _as_written(figure: Any) -> dict[str, str | None]:
    """A row's figures to one digit more than its tolerance, and the printed one as the book has it."""
    decimals = min(max(1 - math.floor(math.log10(figure.tolerance)), 0), 12) if figure.tolerance > 0 else 6
    texts = {
        name: figures.number(value, decimals) if pd.notna(value := getattr(figure, name)) else None
        for name in ("printed", "computed", "difference", "tolerance")
    }
    if pd.notna(text := figure.printed_text):
        is_compound = " " in text.strip() and texts["printed"]
        texts["printed"] = f"{text} = {texts['printed']}" if is_compound else text
    return texts | {
        "unit": None if pd.isna(figure.unit) or figure.unit == "1" else figure.unit.replace("_", " ")
    }


def _record_sections(settings: Settings, tables: Mapping[str, pd.DataFrame]) -> Iterator[_Section]:
    if len(corrections := tables.get("corrections", CORRECTIONS.empty())):
        labels = {"table": "Table", "id": "Row", "column": "Column", "was": "Reads", "now": "Should read"}
        repairs = listing(
            "Repaired cells", CORRECTIONS, corrections, labels, settings, remark="reason", most=_MOST_RECORDS
        )
        yield _Section("Repairs", [], [repairs], "The input files keep what the source reads.")
    findings = tables.get("findings", FINDINGS.empty()).sort_values("severity", kind="stable")
    if findings.empty:
        yield _Section("Findings", [], [], "The checks left no cell in doubt.")
        return
    labels = {"severity": "Severity", **_PLACE, "column": "Column", "value": "Reads", "suggestion": "Perhaps"}
    doubts = listing(
        "Cells in doubt, errors first",
        FINDINGS,
        findings,
        labels,
        settings,
        remark="message",
        most=_MOST_RECORDS,
    )
    yield _Section("Findings", [], [doubts], "An error costs its observation; a warning leaves it in use.")
