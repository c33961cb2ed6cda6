"""A table file of any type becomes a `Sheet`."""

from collections.abc import Sequence
from pathlib import Path

from nivellement.reading.delimited import delimited_sheet
from nivellement.reading.encoding import read_utf8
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
