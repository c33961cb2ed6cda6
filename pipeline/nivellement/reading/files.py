"""A table file of any type becomes a `Sheet`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from nivellement.reading.delimited import delimited_sheet, rows_under
from nivellement.reading.encoding import count_lines, read_utf8, utf8_parts
from nivellement.reading.headers import header_likeness, with_unit_row
from nivellement.reading.sheet import Sheet, tidy
from nivellement.reading.workbook import workbook_sheet
from nivellement.schemas.declaration import Table
from nivellement.settings import Settings


def read_sheet(path: Path, label: str, layouts: Sequence[Table], settings: Settings) -> Sheet:
    """`layouts` are the tables that the file may hold; they tell its header from the titles above it."""
    likeness = header_likeness(label, layouts, settings)
    if path.suffix.lower() == ".xlsx":
        sheet = workbook_sheet(path, label, likeness, settings)
    else:
        sheet = delimited_sheet(read_utf8(path, label, settings), label, likeness)
    return with_unit_row(tidy(sheet), settings)


def read_sheet_parts(
    path: Path, label: str, layouts: Sequence[Table], settings: Settings, part_bytes: int
) -> Iterator[Sheet]:
    """The rows of a UTF-8 text file, a run at a time."""
    parts = utf8_parts(path, label, part_bytes)
    data = next(parts)
    sheet = delimited_sheet(data, label, header_likeness(label, layouts, settings))
    first = with_unit_row(tidy(sheet), settings)
    heading, headers, next_line = replace(sheet, columns=()), first.headers, count_lines(data) + 1
    yield first
    for data in parts:
        sheet = rows_under(heading, data, next_line)
        yield replace(tidy(sheet), headers=headers)
        next_line += count_lines(data)
