"""A sheet of text becomes a declared table in SI."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from nivellement.reading.cells import (
    DITTO_MARKS,
    Parsed,
    Text,
    blocks,
    bytes_of,
    faults_at,
    joined,
    last_above,
    mask_of,
    read_distinct,
)
from nivellement.reading.dates import Times, parse_dates, parse_timestamps, read_month
from nivellement.reading.figures import Figures, parse_figures
from nivellement.reading.headers import Source
from nivellement.reading.numbers import decimal_mark_of, read_number
from nivellement.reading.sheet import Sheet
from nivellement.schemas.common import ZENITH_RANGE
from nivellement.schemas.declaration import Column, Table
from nivellement.settings import Settings

_NO_VALUE = ("-", "–", "—", "--", "?", "NA", "N/A", "n/a", "NaN", "nan", "null", "NULL", "None")
_TRUTH = dict.fromkeys(("true", "yes", "y", "x", "1", "wahr", "ja"), 1) | dict.fromkeys(
    ("false", "no", "n", "0", "falsch", "nein"), 0
)
_QUOTING_COLUMNS = ("was", "now")


@dataclass(frozen=True)
class Input:
    """A file, read. Row i of `frame` is row i of everything else here.

    Attributes:
        text: For each declared column that the file has, its cells with ditto marks written out.
        header: What the file calls each of those columns.
        figures: The number columns as they are written, so also in the second face.
        faults: For each column, by row, the `ValueError` of each cell that could not be read.
        conventions: What was decided from the file as a whole: its decimal mark, date order and zones.
    """

    table: Table
    sheet: Sheet
    frame: pd.DataFrame
    text: dict[str, Text]
    header: dict[str, str]
    figures: dict[str, Figures]
    faults: dict[str, pd.Series]
    conventions: tuple[object, ...]

    def written(self, column: Column, row: int) -> str | None:
        return self.text[column.name][row].as_py() if column.name in self.text else None


def parse_table(sheet: Sheet, table: Table, sources: Mapping[str, Source], settings: Settings) -> Input:
    """No cell is judged here: one that cannot be read is empty in the frame, and listed in `faults`."""
    text, faults, figures = {}, {}, {}
    for name, source in sources.items():
        text[name], faults[name] = _written_out(sheet.columns[source.position], table[name])
    mark = decimal_mark_of(
        (text[name] for name in text if table[name].kind == "number"), sheet.delimiter, settings
    )
    columns: dict[str, object] = {}
    conventions: list[object] = [mark]
    for name, source in sources.items():
        if table[name].kind in ("text", "label"):
            columns[name] = _as_text(text[name], table[name])
            continue
        parsed = _parse(text[name], table[name], source, mark, settings)
        columns[name] = _first_face(parsed.values) if ZENITH_RANGE in table[name].rules else parsed.values
        faults[name] = joined([faults[name], parsed.faults])
        if isinstance(parsed, Figures):
            figures[name] = parsed
        if isinstance(parsed, Times):
            conventions += [parsed.order, parsed.zoned]
    columns |= _provenance(sheet, table, text.get("id")) | _extra_columns(sheet, table, sources)
    frame = table.conform(pd.DataFrame(columns, index=pd.RangeIndex(len(sheet.lines)), copy=False))
    header = {name: sheet.headers[source.position] for name, source in sources.items()}
    return Input(table, sheet, frame, text, header, figures, faults, tuple(conventions))


def _written_out(cells: pa.ChunkedArray, column: Column) -> tuple[Text, pd.Series]:
    """Ditto marks take the cell above, and the usual ways to write `nothing` become empty."""
    blanks = () if column.kind in ("text", "label") else _NO_VALUE
    if column.name in _QUOTING_COLUMNS or not _holds_any(cells, DITTO_MARKS + blanks):
        return cells, joined([])
    ditto = mask_of(pc.is_in(cells, pa.array(DITTO_MARKS)))
    blank = mask_of(pc.is_in(cells, pa.array(blanks, pa.string())))
    source = last_above(~ditto)
    empty = (source < 0) | (blank | mask_of(cells.is_null()))[source]
    orphans = faults_at(ditto & empty, ValueError("is a ditto mark with nothing above it"))
    return cells.take(pa.array(source, mask=empty)), orphans


def _holds_any(cells: Text, words: tuple[str, ...]) -> bool:
    """Few files do, and a look at each cell's first byte mostly shows it."""
    opens_one = np.zeros(256, dtype=bool)
    opens_one[[word.encode()[0] for word in words]] = True
    for _, block in blocks(cells):
        data, bounds = bytes_of(block)
        suspect = opens_one[data.take(bounds[:-1], mode="clip")] if len(data) else opens_one[:0]
        if suspect.any() and pc.any(pc.is_in(block.filter(suspect), pa.array(words))).as_py():
            return True
    return False


def _as_text(cells: Text, column: Column | None = None) -> pd.api.extensions.ExtensionArray:
    if column and any(rule.text.startswith("must be one of") for rule in column.rules):
        cells = pc.utf8_lower(cells)
    return pd.array(cells.cast(pa.large_string()), dtype="str")


def _parse(cells: Text, column: Column, source: Source, mark: str | None, settings: Settings) -> Parsed:
    match column.kind:
        case "number":
            return parse_figures(
                cells, source.unit, settings, mark, large_angles=ZENITH_RANGE in column.rules
            )
        case "date":
            return parse_dates(cells, settings)
        case "timestamp":
            return parse_timestamps(cells, settings)
        case "boolean":
            numbers, faults = read_distinct(cells, _read_truth, 1)
        case _:
            numbers, faults = read_distinct(cells, lambda text: _read_integer(text, column, settings), 1)
    return Parsed(numbers[0], faults)


def _read_truth(text: str) -> tuple[int]:
    if text.casefold() not in _TRUTH:
        raise ValueError("must be true or false")
    return (_TRUTH[text.casefold()],)


def _read_integer(text: str, column: Column, settings: Settings) -> tuple[float]:
    if column.name.endswith("month") and text[0].isalpha():
        return (read_month(text),)
    value, _ = read_number(text, settings.decimal_mark or ".", settings)
    if not value.is_integer() or abs(value) > 1e15:
        raise ValueError("is not a whole number")
    return (value,)


def _first_face(z_rad: np.ndarray) -> np.ndarray:
    return np.where((z_rad > np.pi) & (z_rad < 2 * np.pi), 2 * np.pi - z_rad, z_rad)


def row_ids(sheet: Sheet, ids: Text | None) -> Text:
    """A row with no id goes by its line number."""
    if ids is not None and not ids.null_count:
        return ids
    numbers = pa.array(sheet.lines).cast(pa.string())
    return numbers if ids is None else pc.coalesce(ids, numbers)


def _provenance(sheet: Sheet, table: Table, ids: Text | None) -> dict[str, object]:
    count = len(sheet.lines)
    columns: dict[str, object] = {
        "file": pd.Categorical.from_codes(np.zeros(count, np.int8), [sheet.file]),
        "line": pd.arrays.IntegerArray(sheet.lines, np.zeros(count, dtype=bool)),
    }
    if any(column.name == "id" for column in table.columns):
        columns["id"] = _as_text(row_ids(sheet, ids))
    return columns


def _extra_columns(sheet: Sheet, table: Table, sources: Mapping[str, Source]) -> dict[str, object]:
    """Under their own headers, unless one is taken. Columns with neither header nor text are no columns."""
    used = {source.position for source in sources.values()}
    taken = {"file", "line", *(column.name for column in table.columns)}
    extras: dict[str, object] = {}
    for position, (header, cells) in enumerate(zip(sheet.headers, sheet.columns, strict=True)):
        if position not in used and (header or cells.null_count < len(cells)):
            name = header or f"column_{position + 1}"
            while name.casefold() in taken:
                name += "_given"
            taken.add(name.casefold())
            extras[name] = _as_text(cells)
    return extras
