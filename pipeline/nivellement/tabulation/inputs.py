"""Input tables: read, corrected, parsed and checked, with all of a file's errors at once."""

from bisect import bisect
from collections.abc import Collection, Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from nivellement.campaign import SETTINGS_FILE, Campaign
from nivellement.errors import MOST_PROBLEMS_SHOWN, BadDataError, Problem, nearest, quote
from nivellement.findings import Findings
from nivellement.proofreading.corrections import apply_corrections, names_file, unguarded
from nivellement.reading.cells import AmbiguousError
from nivellement.reading.encoding import refusal
from nivellement.reading.files import read_sheet
from nivellement.reading.headers import (
    choose_layout,
    folded,
    match_headers,
    near_misses,
    stem_of,
    unit_setting,
)
from nivellement.reading.table import Input, parse_table
from nivellement.schemas.audit import CORRECTIONS
from nivellement.schemas.common import ENDS, ZENITH_RANGE
from nivellement.schemas.declaration import Column, Table
from nivellement.schemas.survey import DISPENSABLE
from nivellement.schemas.validation import validate
from nivellement.settings import Settings
from nivellement.tabulation.step import Step

_MOST_NAMES_COMPARED = 20_000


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
        return given.frame

    def repairs(campaign: Campaign, settings: Settings, findings: Findings) -> pd.DataFrame:
        corrections = unguarded(read(campaign, settings, findings, CORRECTIONS.empty()))
        _refuse_unknown_tables(corrections, campaign)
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
            campaign, settings, findings, corrections, set(stations["station"]) if lists_all else None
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
    return Step(along_lines if _is_sighted(table) else between_stations, (table,), when, validates=True)


def _is_sighted(table: Table) -> bool:
    return any(ZENITH_RANGE in column.rules for column in table.columns)


def known_stations(stations: pd.DataFrame, given_lines: pd.DataFrame) -> set[str]:
    return {*stations["station"], *given_lines["from_station"], *given_lines["to_station"]}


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
    table = choose_layout(sheet, layouts, settings)
    sources = match_headers(sheet, table, settings)
    if table.observations and not len(sheet.lines):
        raise refusal(sheet.file, "has a header but no rows")
    sheet, repairs, misfits = apply_corrections(sheet, table, sources, corrections)
    given = parse_table(sheet, table, sources, settings)
    if repairs and any(column.name == "repairs" for column in table.columns):
        given.frame["repairs"] = pd.Series(repairs, dtype="str").reindex(given.frame.index)

    errors = [BadDataError(misfits), *_schema_errors(given)]
    errors += [_cell_error(given, name, _fatal_faults(given, name)) for name in given.faults]
    if stations is not None:
        errors += [_unknown_stations(given, end.name, stations) for end in ENDS]
    if any(error.total for error in errors):
        raise BadDataError.of_all([error for error in errors if error.total])

    for name, faults in given.faults.items():
        if len(faults):
            _doubt_unreadable(given, table[name], findings)
    for header, name in near_misses(sheet, table, sources).items():
        place = pd.DataFrame({"file": [sheet.file], "line": sheet.header_line})
        findings.add(place, header, f"is not read; if it is the column {quote(name)}, rename it")
    return given


def _fatal_faults(given: Input, name: str) -> pd.Series:
    """A slip in a table of observations is only a finding, unless it is the rule in its column."""
    faults, column = given.faults[name], given.table[name]
    if not given.table.observations or column.filled:
        return faults
    cells = given.text[name]
    if len(faults) > max(1, (len(cells) - cells.null_count) / 2) or len(faults) == len(cells):
        setting = unit_setting(column) or (
            "date_order" if column.kind in ("date", "timestamp") else "decimal_mark"
        )
        hint = f" (most of this column is unreadable; see `{setting}` and [columns] in {SETTINGS_FILE})"
        shown = faults.head(MOST_PROBLEMS_SHOWN)
        return pd.concat(
            [
                shown.map(lambda error: f"{error}{'' if SETTINGS_FILE in str(error) else hint}"),
                faults[len(shown) :],
            ]
        )
    return faults[[isinstance(error, AmbiguousError) for error in faults]] if len(faults) else faults


def _cell_error(given: Input, name: str, causes: pd.Series, total: int = 0) -> BadDataError:
    problems = [
        Problem(
            given.sheet.file,
            str(cause),
            int(given.sheet.lines[row]),
            given.header[name],
            given.text[name][row].as_py(),
        )
        for row, cause in causes.head(MOST_PROBLEMS_SHOWN).items()
    ]
    return BadDataError(problems, max(total, len(causes)))


def _schema_errors(given: Input) -> list[BadDataError]:
    """A cell that is empty only because it is unreadable is not reported twice."""
    lost = [faults.index for name, faults in given.faults.items() if given.table[name].filled and len(faults)]
    try:
        validate(given.table, given.frame.drop(np.concatenate(lost)) if lost else given.frame, given.written)
    except BadDataError as error:
        header = {given.table[name].header: text for name, text in given.header.items()}
        problems = [
            replace(problem, column=header.get(problem.column or "", problem.column))
            for problem in error.problems
        ]
        return [BadDataError(problems, error.total)]
    return []


def _unknown_stations(given: Input, name: str, stations: Collection[str]) -> BadDataError:
    """Each unknown name is reported once, where it first stands."""
    names = given.frame[name]
    unknown = [station for station in names.dropna().unique() if station not in stations]
    if not unknown:
        return BadDataError([])
    firsts = names[names.isin(unknown[:MOST_PROBLEMS_SHOWN])].drop_duplicates()
    known = sorted(stations)
    advice = "; list it in stations.csv" + (" or lines.csv" if _is_sighted(given.table) else "")
    causes = firsts.map(
        lambda station: f"unknown station{nearest(station, _neighbours(station, known)) or advice}"
    )
    return _cell_error(given, name, causes, len(unknown))


def _neighbours(name: str, ordered: list[str]) -> list[str]:
    """Comparing names is slow, so a large network offers only those that sort near this one."""
    start = max(0, bisect(ordered, name) - _MOST_NAMES_COMPARED // 2)
    return ordered[start : start + _MOST_NAMES_COMPARED]


def _doubt_unreadable(given: Input, column: Column, findings: Findings) -> None:
    """A default must not stand in for a figure that was given, so most cells take their observation along."""
    faults, frame = given.faults[column.name], given.frame
    costly = column.name not in DISPENSABLE
    if costly and not column.needed:
        observed = [other.name for other in given.table.columns if other.needed and other.kind == "number"]
        frame.loc[faults.index, observed] = np.nan
    findings.add(
        frame.loc[faults.index],
        given.header[column.name],
        faults.map(str),
        severity="error" if costly else "warning",
        value=given.text[column.name].take(pa.array(faults.index)).to_pylist(),
    )


def _refuse_unknown_tables(corrections: pd.DataFrame, campaign: Campaign) -> None:
    files = [
        *(path for stem, path in campaign.tables.items() if stem != CORRECTIONS.file),
        *campaign.gauges.values(),
    ]
    labels = [campaign.label(path) for path in files]
    stray = corrections
    for label in labels:
        stray = stray[~names_file(stray, label)]
    problems = [
        Problem(
            fix.file,
            f"the campaign has no such table{nearest(fix.table, map(stem_of, labels))}",
            int(fix.line),
            "table",
            fix.table,
        )
        for fix in stray.head(MOST_PROBLEMS_SHOWN).itertuples()
    ]
    if problems:
        raise BadDataError(problems, len(stray))


def refuse_misnamed_files(campaign: Campaign, stems: Collection[str]) -> None:
    """A file whose name is nearly that of a table would be passed over in silence."""
    absent = [stem for stem in stems if stem not in campaign.tables]
    problems = [
        Problem(path.name, f"is not read under this name; did you mean {quote(alike[0] + path.suffix)}?")
        for stem, path in campaign.tables.items()
        if stem not in stems and (alike := get_close_matches(folded(stem), absent, n=1, cutoff=0.8))
    ]
    if problems:
        raise BadDataError(problems)
