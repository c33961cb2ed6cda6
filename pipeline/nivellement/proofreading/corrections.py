"""Repairs to the text of input tables. Each must find the very cell that it describes."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from nivellement.errors import MOST_PROBLEMS_SHOWN, BadDataError, Problem, nearest, quote
from nivellement.reading.cells import Text, mask_of
from nivellement.reading.headers import Source, folded, stem_of
from nivellement.reading.sheet import Sheet
from nivellement.reading.table import row_ids
from nivellement.schemas.declaration import Table

COLUMNS = ["table", "id", "column", "was", "now", "reason"]

# A spreadsheet runs a cell that starts like this, unless an apostrophe stands before it.
_FORMULA = r"'*[=+\-@]"
_SIGNED_FIGURE = re.compile(r"[+-][\d.,: °′″]*")
_MOST_IDS_COMPARED = 5000


def corrections_csv(corrections: pd.DataFrame) -> str:
    """The text of a corrections.csv in which no cell is a formula."""
    text = io.StringIO()
    rows = corrections[COLUMNS].astype(object).fillna("").itertuples(index=False)
    csv.writer(text, lineterminator="\n").writerows(
        [COLUMNS, *([_guarded(str(cell)) for cell in row] for row in rows)]
    )
    return text.getvalue()


def _guarded(cell: str) -> str:
    cell = cell.strip().replace("\r", "\n")
    return f"'{cell}" if re.match(_FORMULA, cell) and not _SIGNED_FIGURE.fullmatch(cell) else cell


def unguarded(corrections: pd.DataFrame) -> pd.DataFrame:
    """Without the apostrophes that `corrections_csv` adds."""
    return corrections.assign(
        **{name: corrections[name].str.replace(f"^'({_FORMULA})", r"\1", regex=True) for name in COLUMNS}
    )


def names_file(corrections: pd.DataFrame, label: str) -> pd.Series:
    return corrections["table"].str.casefold().isin([stem_of(label), label.casefold()])


def refuse_unknown_tables(corrections: pd.DataFrame, labels: Sequence[str]) -> None:
    """`labels` are the files that can be corrected."""
    stray = corrections
    for label in labels:
        stray = stray[~names_file(stray, label)]
    problems = [
        _misfit(fix, "table", f"the campaign has no such table{nearest(fix.table, map(stem_of, labels))}")
        for fix in stray.head(MOST_PROBLEMS_SHOWN).itertuples()
    ]
    if problems:
        raise BadDataError(problems, len(stray))


def _misfit(fix: Any, column: str, cause: str) -> Problem:
    return Problem(fix.file, cause, int(fix.line), column, getattr(fix, column))


def apply_corrections(
    sheet: Sheet, table: Table, sources: Mapping[str, Source], corrections: pd.DataFrame
) -> tuple[Sheet, dict[int, str], list[Problem]]:
    """The corrected sheet, an account of the repairs by row, and the corrections that do not fit."""
    mine = corrections[names_file(corrections, sheet.file)] if len(corrections) else corrections
    if mine.empty:
        return sheet, {}, []
    positions = {folded(header): position for position, header in enumerate(sheet.headers) if header}
    positions |= {folded(table[name].header): source.position for name, source in sources.items()}
    ids = row_ids(sheet, sheet.columns[positions["id"]] if "id" in positions else None)
    rows_of = _rows_of(ids, mine["id"])
    edits: dict[int, dict[int, str]] = defaultdict(dict)
    repairs, misfits = defaultdict(list), []
    for fix in mine.fillna({"was": "", "now": ""}).itertuples():
        position = positions.get(folded(fix.column))
        if position is None:
            cause = f"{sheet.file} has no such column{nearest(fix.column, sheet.headers)}"
            misfits.append(_misfit(fix, "column", cause))
        elif fix.id not in rows_of:
            compared = ids[: _MOST_IDS_COMPARED if len(misfits) < MOST_PROBLEMS_SHOWN else 0].to_pylist()
            what = f"id{nearest(fix.id, compared)}" if "id" in positions else "line number"
            misfits.append(_misfit(fix, "id", f"{sheet.file} has no row with this {what}"))
        else:
            cells = {row: sheet.columns[position][row].as_py() or "" for row in rows_of[fix.id]}
            fitting = [row for row, cell in cells.items() if cell == fix.was]
            if len(fitting) == 1 and fitting[0] not in edits[position]:
                edits[position][fitting[0]] = fix.now
                repairs[fitting[0]].append(f"{fix.column}: {fix.was or '(empty)'} → {fix.now or '(empty)'}")
            else:
                misfits.append(_misfit(fix, "was", _mismatch(sheet, cells, fitting)))
    columns = tuple(_edited(column, edits[position]) for position, column in enumerate(sheet.columns))
    return replace(sheet, columns=columns), {row: "; ".join(made) for row, made in repairs.items()}, misfits


def _rows_of(ids: Text, wanted: pd.Series) -> dict[str, list[int]]:
    is_wanted = mask_of(pc.is_in(ids, pa.array(wanted.tolist(), pa.string())))
    rows = defaultdict(list)
    for name, row in zip(ids.filter(is_wanted).to_pylist(), np.flatnonzero(is_wanted).tolist(), strict=True):
        rows[name].append(row)
    return rows


def _mismatch(sheet: Sheet, cells: dict[int, str], fitting: list[int]) -> str:
    if len(fitting) > 1:
        return f"fits both line {sheet.lines[fitting[0]]} and line {sheet.lines[fitting[1]]} of {sheet.file}"
    if fitting:
        return "an earlier row corrects the same cell"
    row, cell = next(iter(cells.items()))
    return f"no longer matches: {sheet.file}, line {sheet.lines[row]}, reads {quote(cell)}"


def _edited(column: pa.ChunkedArray, edits: dict[int, str]) -> pa.ChunkedArray:
    if not edits:
        return column
    rows = sorted(edits)
    where = np.zeros(len(column), dtype=bool)
    where[rows] = True
    replacements = pa.array([edits[row] or None for row in rows], pa.string())
    return pa.chunked_array([pc.replace_with_mask(column.combine_chunks(), where, replacements)])
