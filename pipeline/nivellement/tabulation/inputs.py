"""Input tables: read, corrected, parsed and checked, with all of a file's errors at once."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import pandas as pd
from numpy.typing import ArrayLike

from nivellement.campaign import Campaign
from nivellement.errors import BadDataError
from nivellement.findings import Findings
from nivellement.proofreading.corrections import (
    apply_corrections,
    names_file,
    refuse_unknown_tables,
    unguarded,
)
from nivellement.reading.checks import doubt_missing, doubt_spellings, doubt_unreadable, errors_in
from nivellement.reading.encoding import refusal
from nivellement.reading.files import read_sheet, read_sheet_parts
from nivellement.reading.headers import choose_layout, match_headers, near_misses, split_figures
from nivellement.reading.sheet import Sheet
from nivellement.reading.table import Input, parse_table
from nivellement.reading.totals import total_rows
from nivellement.schemas.audit import CORRECTIONS
from nivellement.schemas.common import ENDS, REPAIRS
from nivellement.schemas.declaration import Table
from nivellement.schemas.survey import is_sighted
from nivellement.settings import Settings
from nivellement.tabulation.step import Step

Summary = TypeVar("Summary")
PART_BYTES = 2**23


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


def read_input(
    campaign: Campaign,
    path: Path,
    layouts: Sequence[Table],
    settings: Settings,
    findings: Findings,
    corrections: pd.DataFrame,
    stations: Collection[str] | None = None,
) -> Input:
    """A file as the first of `layouts` that it fits. The frame has passed its schema.

    Args:
        stations: The names that the columns `from` and `to` may hold; by default any.
    """
    sheet = read_sheet(path, campaign.label(path), layouts, settings)
    return check_sheet(sheet, layouts, settings, findings, corrections, stations)


def check_sheet(
    sheet: Sheet,
    layouts: Sequence[Table],
    settings: Settings,
    findings: Findings,
    corrections: pd.DataFrame,
    stations: Collection[str] | None = None,
) -> Input:
    """What `read_input` does once the file is a sheet. A format with a reader of its own starts here."""
    table = choose_layout(sheet, layouts, settings)
    sources = match_headers(sheet, table, settings)
    if table.observations and not len(sheet.lines):
        raise refusal(sheet.file, "has a header but no rows")
    sheet, repairs, misfits = apply_corrections(sheet, table, sources, corrections)
    given = parse_table(sheet, table, sources, settings)
    is_total = total_rows(given)
    if is_total.any() and not is_total.all():
        _doubt_lines(sheet, sheet.lines[is_total], None, "is a total or a mean, and is left out", findings)
        given = parse_table(sheet.where(~is_total), table, sources, settings)
    if repairs and REPAIRS in table.columns:
        accounts = pd.Series(list(repairs.values()), sheet.lines[list(repairs)], dtype="str")
        given.frame[REPAIRS.name] = accounts.reindex(given.sheet.lines).array
    errors = errors_in(given, stations)
    if misfits or errors:
        raise BadDataError.of_all([BadDataError(misfits), *errors])
    doubt_unreadable(given, findings)
    for doubts in (near_misses, split_figures):
        for header, message in doubts(sheet, table, sources).items():
            _doubt_lines(sheet, [sheet.header_line], header, message, findings)
    return given


def _doubt_lines(
    sheet: Sheet, lines: ArrayLike, header: str | None, message: str, findings: Findings
) -> None:
    findings.add(pd.DataFrame({"file": sheet.file, "line": lines}), header, message)


def read_in_parts(
    campaign: Campaign,
    path: Path,
    layouts: Sequence[Table],
    settings: Settings,
    findings: Findings,
    corrections: pd.DataFrame,
    summarise: Callable[[Input], Summary],
) -> list[Summary]:
    """`read_input` for a file too long to hold as text: `summarise` of each run of rows, in order.

    The file is read whole, as one run, wherever the runs could come out differently: if it has
    corrections or errors, is not UTF-8, or is not written alike throughout. So `summarise` may see
    rows twice, and must only return. The layouts can have no key and no carried-down angles.
    """
    label = campaign.label(path)
    is_long = path.suffix.lower() != ".xlsx" and path.is_file() and path.stat().st_size > PART_BYTES
    if is_long and not names_file(corrections, label).any():
        with suppress(BadDataError):
            summaries: list[Summary] = []
            conventions, doubts = set(), Findings()
            for sheet in read_sheet_parts(path, label, layouts, settings, PART_BYTES):
                given = check_sheet(sheet, layouts, settings, doubts, corrections)
                conventions.add(given.conventions)
                may_continue = summaries and any(0 in faults.index for faults in given.faults.values())
                if len(conventions) > 1 or may_continue:
                    break
                summaries.append(summarise(given))
            else:
                findings.include(doubts.table().drop_duplicates())
                return summaries
    return [summarise(read_input(campaign, path, layouts, settings, findings, corrections))]
