"""An xlsx workbook. Cells become the text that a CSV file would hold."""

import datetime as dt
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from nivellement.errors import BadDataError, quote, refusal
from nivellement.reading.encoding import opened, plain
from nivellement.reading.limits import (
    LARGEST_UNPACKED_WORKBOOK_BYTES,
    LARGEST_WORKBOOK_EXPANSION,
    MOST_COLUMNS,
    MOST_TITLE_ROWS,
    MOST_WORKBOOK_CELLS,
    megabytes,
)
from nivellement.reading.sheet import Row, Sheet, columns_of_rows, headers_of
from nivellement.settings import Settings

_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_CELLS_OF_AN_EMPTY_ROW = 20
_SMALL_BYTES = 2**22


def workbook_sheet(
    path: Path, label: str, likeness: Callable[[Sequence[str]], int], settings: Settings
) -> Sheet:
    """The worksheet with the likeliest header; among equals, the one that is named like the file."""
    import openpyxl

    with opened(path, label) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        if not path.stat().st_size:
            raise refusal(label, "is empty")
        try:
            _inspect_archive(file, label)
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            return _best_sheet(book.worksheets, path.stem, label, likeness, settings.decimal_mark or ".")
        except BadDataError:
            raise
        except Exception as error:  # openpyxl passes on whatever zip and XML parsers raise.
            cause = "is not an xlsx workbook, or is damaged or cut off; save it again as .xlsx or .csv"
            raise refusal(label, cause) from error


def _inspect_archive(file: BinaryIO, label: str) -> None:
    with zipfile.ZipFile(file) as archive:
        members = archive.infolist()
        unpacked, packed = sum(m.file_size for m in members), sum(m.compress_size for m in members)
        if unpacked > min(
            LARGEST_UNPACKED_WORKBOOK_BYTES, max(_SMALL_BYTES, LARGEST_WORKBOOK_EXPANSION * packed)
        ):
            limits = (
                f"{megabytes(LARGEST_UNPACKED_WORKBOOK_BYTES)} or {LARGEST_WORKBOOK_EXPANSION} times its size"
            )
            raise refusal(label, f"unpacks to more than the limit of {limits}; save it as .csv")
        for member in members:
            if member.filename.startswith("xl/worksheets/"):
                with archive.open(member) as sheet:
                    _refuse_uncalculated(sheet, label)


def _refuse_uncalculated(sheet: Any, label: str) -> None:
    """A formula that was saved without its result would read as an empty cell."""
    tail = b""
    while block := sheet.read(_SMALL_BYTES):
        if formula := _UNCALCULATED.search(tail + block):
            cell = formula[1].decode()
            cause = f"cell {cell} is a formula with no result; open and save it in a spreadsheet program"
            raise refusal(label, cause, int(re.sub(r"\D", "", cell)))
        tail = block[-(2**14) :]


def _best_sheet(
    worksheets: list[Any], stem: str, label: str, likeness: Callable[[Sequence[str]], int], mark: str
) -> Sheet:
    candidates = []
    for worksheet in worksheets:
        if opening := list(islice(_rows(worksheet, label, mark), MOST_TITLE_ROWS + 1)):
            header = max(opening, key=lambda row: likeness(row[1]))
            candidates.append((likeness(header[1]), worksheet, header))
    if not candidates:
        raise refusal(label, "is empty")
    best = max(score for score, *_ in candidates)
    rivals = [candidate for candidate in candidates if candidate[0] == best]
    rivals = [rival for rival in rivals if rival[1].title.casefold() == stem.casefold()] or rivals
    if len(rivals) > 1 and best:
        titles = " and ".join(quote(worksheet.title) for _, worksheet, _ in rivals[:2])
        raise refusal(label, f"has the table on two sheets, {titles}; name the right one {quote(stem)}")
    _, worksheet, header = rivals[0]
    body = [row for row in _rows(worksheet, label, mark) if row[0] > header[0]]
    # A workbook's cells cannot slip, so a remark beside the table is harmless.
    width = max(len(cells) for _, cells in [header, *body])
    _refuse_span(width * len(body), label)
    headers = headers_of(label, (header[0], header[1] + [""] * (width - len(header[1]))))
    columns, lines = columns_of_rows(label, body, width)
    return Sheet(label, headers, header[0], tuple(columns), lines)


def _rows(worksheet: Any, label: str, mark: str) -> Iterator[Row]:
    """The rows that hold anything. The size that a worksheet claims for itself is not trusted."""
    worksheet.reset_dimensions()
    visited = 0
    for number, row in enumerate(worksheet.iter_rows(), 1):
        visited += max(len(row), _CELLS_OF_AN_EMPTY_ROW)
        _refuse_span(visited, label)
        cells = [_text(cell, mark) for cell in row]
        while cells and not cells[-1].strip():
            cells.pop()
        if len(cells) > MOST_COLUMNS:
            raise refusal(label, f"has more columns than the limit of {MOST_COLUMNS}", number)
        if cells:
            yield number, cells


def _refuse_span(cells: int, label: str) -> None:
    if cells > MOST_WORKBOOK_CELLS:
        raise refusal(label, f"spans more than the limit of {MOST_WORKBOOK_CELLS} cells; save it as .csv")


def _text(cell: Any, mark: str) -> str:
    match value := cell.value:
        case None:
            return ""
        case str():
            return value if value.isascii() else plain(value.encode()).decode()
        case bool():
            return str(value).lower()
        case int() | float():
            return _number(value, cell.number_format or "").replace(".", mark)
        case dt.timedelta():
            return _sexagesimal(value)
        case dt.datetime() if value.time() == dt.time():
            return value.date().isoformat()
        case _:
            return re.sub(r"(?<=\d\d:\d\d):00$|(\.\d*[1-9])0+$", r"\1", str(value))


def _number(value: float, number_format: str) -> str:
    """All digits that the number has, and the zeros that its format adds."""
    shown = re.search(r"0\.(0+)", number_format)
    whole, _, decimals = np.format_float_positional(value, 15, fractional=False, trim="-").partition(".")
    decimals = decimals.ljust(len(shown[1]) if shown else 0, "0")
    return f"{whole}.{decimals}" if decimals else whole


def _sexagesimal(duration: dt.timedelta) -> str:
    """A spreadsheet takes `89:07:29.61` for a duration."""
    minutes, seconds = divmod(abs(duration), dt.timedelta(minutes=1))
    sign = "-" if duration < dt.timedelta() else ""
    return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds.total_seconds():09.6f}".rstrip("0").rstrip(".")
