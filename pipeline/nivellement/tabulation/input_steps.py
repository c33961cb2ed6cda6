"""The step that reads one input table, and the stations that its rows may name."""

from collections.abc import Collection

import pandas as pd

from nivellement.campaign import Campaign
from nivellement.findings import Findings
from nivellement.proofreading.corrections import (
    refuse_unknown_tables,
    unguarded,
)
from nivellement.reading.checks import doubt_missing, doubt_spellings
from nivellement.schemas.audit import CORRECTIONS
from nivellement.schemas.common import ENDS
from nivellement.schemas.declaration import Table
from nivellement.schemas.survey import is_sighted
from nivellement.settings import Settings
from nivellement.tabulation.inputs import read_input
from nivellement.tabulation.step import Step


def input_step(table: Table) -> Step:
    """The step that reads a table's file. If its rows join two points, their names must be known."""

    def read(
        campaign: Campaign,
        settings: Settings,
        findings: Findings,
        corrections: pd.DataFrame,
        stations: Collection[str] | None = None,
    ) -> pd.DataFrame:
        path = campaign.tables[table.file or ""]
        given = read_input(campaign, path, [table], settings, findings, corrections, stations)
        doubt_missing(given, findings)
        if stations is None and table.observations and set(ENDS) <= set(table.columns):
            doubt_spellings(given, findings)
        return given.frame

    def repairs(campaign: Campaign, settings: Settings, findings: Findings) -> pd.DataFrame:
        corrections = unguarded(read(campaign, settings, findings, CORRECTIONS.empty()))
        files = [*campaign.tables.values(), *campaign.gauges.values()]
        refuse_unknown_tables(
            corrections, [campaign.label(path) for path in files if path != campaign.tables["corrections"]]
        )
        return corrections

    def plain(
        campaign: Campaign, settings: Settings, findings: Findings, corrections: pd.DataFrame
    ) -> pd.DataFrame:
        return read(campaign, settings, findings, corrections)

    def between_stations(
        campaign: Campaign,
        settings: Settings,
        findings: Findings,
        corrections: pd.DataFrame,
        stations: pd.DataFrame,
    ) -> pd.DataFrame:
        # A file of fixed points alone does not claim to list every point.
        lists_all = stations["height_m"].isna().any()
        return read(
            campaign,
            settings,
            findings,
            corrections,
            set(stations["station"].tolist()) if lists_all else None,
        )

    def along_lines(
        campaign: Campaign,
        settings: Settings,
        findings: Findings,
        corrections: pd.DataFrame,
        stations: pd.DataFrame,
        given_lines: pd.DataFrame,
    ) -> pd.DataFrame:
        return read(campaign, settings, findings, corrections, known_stations(stations, given_lines))

    when = (f"file:{table.file}",)
    if table is CORRECTIONS:
        return Step(repairs, (table,), when, validates=True)
    if not set(ENDS) <= set(table.columns):
        return Step(plain, (table,), when, validates=True)
    return Step(along_lines if is_sighted(table) else between_stations, (table,), when, validates=True)


def known_stations(stations: pd.DataFrame, given_lines: pd.DataFrame) -> set[str]:
    return set(
        pd.concat([stations["station"], given_lines["from_station"], given_lines["to_station"]]).tolist()
    )
