"""A campaign on one self-contained page."""

import base64
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2
import pandas as pd

from nivellement.campaign import Campaign
from nivellement.publishing import figures
from nivellement.publishing.caveats import caveats
from nivellement.publishing.excerpts import EXCERPTS
from nivellement.publishing.headlines import headlines
from nivellement.publishing.listing import Listing, listing
from nivellement.publishing.plots.catalogue import PLOTS
from nivellement.schemas.audit import CORRECTIONS, FINDINGS, PRINTED_VS_COMPUTED
from nivellement.settings import Settings
from nivellement.tabulation.plan import TABLES
from nivellement.units import ARCSEC_RAD

_HEADINGS = {
    "heights": "Heights",
    "refraction": "Refraction",
    "sea_level": "Sea level",
    "methods": "Calculations",
    "inputs": "Observations",
    "audit": "Audit",
}
_VERDICTS = {
    "differs": "Figures that differ",
    "illegible": "Figures that cannot be compared, for what is illegible",
    "circular": "Figures from which an input was worked back",
    "agrees": "Figures that agree",
}
_MOST_FIGURES = 1000
_MOST_RECORDS = 500


@dataclass(frozen=True)
class _Section:
    heading: str
    text: str = ""
    listings: Sequence[Listing] = ()
    pictures: Sequence[tuple[str, str]] = ()


def render_report(
    campaign: Campaign, settings: Settings, tables: Mapping[str, pd.DataFrame], pictures: Mapping[str, bytes]
) -> str:
    """The page as HTML, with no script and nothing to fetch. `pictures` holds each plot's PNG by its name."""
    sections = [
        *_result_sections(settings, tables, pictures),
        _repairs(settings, tables.get("corrections", CORRECTIONS.empty())),
        _findings(settings, tables.get("findings", FINDINGS.empty())),
    ]
    return _template().render(
        title=settings.title or campaign.name,
        citation=settings.citation,
        headlines=headlines(tables, settings),
        caveats=caveats(tables, settings),
        sections=[section for section in sections if section.pictures or section.listings or section.text],
        tables=[(table, len(tables[name])) for name, table in TABLES.items() if name in tables],
    )


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = files("nivellement.publishing").joinpath("report.html.jinja").read_text(encoding="utf-8")
    return environment.from_string(template)


def _result_sections(
    settings: Settings, tables: Mapping[str, pd.DataFrame], pictures: Mapping[str, bytes]
) -> Iterator[_Section]:
    listings = [*_results(settings, tables), *_audit(settings, tables)]
    for group, heading in _HEADINGS.items():
        yield _Section(
            heading,
            pictures=[
                (base64.b64encode(pictures[plot.name]).decode(), plot.caption)
                for plot in PLOTS
                if plot.name in pictures and TABLES[plot.arguments[0]].group == group
            ],
            listings=[shown for shown in listings if shown.total and TABLES[shown.table].group == group],
        )


def _results(settings: Settings, tables: Mapping[str, pd.DataFrame]) -> Iterator[Listing]:
    for excerpt in EXCERPTS:
        if excerpt.table in tables:
            table, rows = TABLES[excerpt.table], excerpt.rows(tables[excerpt.table])
            yield listing(excerpt.heading, table, rows, excerpt.labels, settings, remark=excerpt.remark)


def _audit(settings: Settings, tables: Mapping[str, pd.DataFrame]) -> Iterator[Listing]:
    compared = tables.get("printed_vs_computed", PRINTED_VS_COMPUTED.empty())
    labels = {"section": "Section", "item": "Figure", "printed": "Printed", "computed": "Computed"}
    labels |= {"difference": "Difference", "tolerance": "Tolerance", "unit": "Unit"}
    for verdict, heading in _VERDICTS.items():
        rows = compared[compared["verdict"] == verdict]
        shown = rows.head(_MOST_FIGURES)
        yield listing(
            heading,
            PRINTED_VS_COMPUTED,
            rows.assign(**pd.DataFrame(map(_as_written, shown.itertuples()), shown.index)),
            labels,
            settings,
            remark="note",
            most=_MOST_FIGURES,
            folded=verdict != "differs",
        )


def _as_written(figure: Any) -> dict[str, str]:
    """A row's figures to one digit more than its tolerance, and the printed one as the book has it."""
    decimals = min(max(1 - math.floor(math.log10(figure.tolerance)), 0), 12) if figure.tolerance > 0 else 6
    texts = {
        name: figures.number(value, decimals) if pd.notna(value := getattr(figure, name)) else ""
        for name in ("printed", "computed", "difference", "tolerance")
    }
    written = figure.printed_text if pd.notna(figure.printed_text) else ""
    if " " in written and figure.unit == "arcsec" and texts["computed"]:
        texts["computed"] = figures.dms(figure.computed * ARCSEC_RAD, decimals)
    elif " " in written and figure.unit != "arcsec":
        written += f" = {texts['printed']}"
    unit = "" if pd.isna(figure.unit) or figure.unit == "1" else figures.unit_name(figure.unit)
    return texts | {"printed": written, "unit": unit}


def _repairs(settings: Settings, corrections: pd.DataFrame) -> _Section:
    if corrections.empty:
        return _Section("Repairs")
    labels = {"table": "Table", "id": "Row", "column": "Column", "was": "Reads", "now": "Should read"}
    repairs = listing(
        "Repaired cells", CORRECTIONS, corrections, labels, settings, remark="reason", most=_MOST_RECORDS
    )
    return _Section(
        "Repairs", "The input files keep what the source reads; the results use these.", [repairs]
    )


def _findings(settings: Settings, findings: pd.DataFrame) -> _Section:
    if findings.empty:
        return _Section("Findings", "The checks left no cell in doubt.")
    labels = {"severity": "Severity", "file": "File", "line": "Line", "column": "Column"}
    doubts = listing(
        "Cells in doubt, errors first",
        FINDINGS,
        findings.sort_values("severity", kind="stable"),
        labels | {"value": "Reads", "suggestion": "Perhaps"},
        settings,
        remark="message",
        most=_MOST_RECORDS,
        folded=False,
    )
    return _Section(
        "Findings", "A row with an error is left out of the results; one with a warning is not.", [doubts]
    )
