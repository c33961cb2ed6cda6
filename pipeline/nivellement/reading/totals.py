"""Rows such as `Total` and `Mean`, which a spreadsheet puts among the observations."""

import numpy as np

from nivellement.arrays import Bools
from nivellement.reading.cells import mask_of, matches
from nivellement.reading.table import Input

_TOTAL = r"(?i)(?:(?:grand |sub)?totals?|sum|summe|summa|gesamt|Σ|mean|average|mittel|mittelwert|moyenne):?"


def total_rows(given: Input) -> Bools:
    """Rows that do not say where or when they were observed, and have such a word instead."""
    where_and_when = [
        column.name
        for column in given.table.columns
        if column.needed and not column.unit and (column.filled or column.kind in ("date", "timestamp"))
    ]
    is_total = np.zeros(len(given.frame), dtype=bool)
    for name in where_and_when:
        rows = np.flatnonzero(given.frame[name].isna())
        if not len(rows):
            continue
        cells = given.cells[name].take(rows)
        is_total[rows] |= matches(cells, _TOTAL)
        for beside in (given.sheet.columns[0], *(given.cells[other] for other in where_and_when)):
            is_total[rows] |= mask_of(cells.is_null()) & matches(beside.take(rows), _TOTAL)
    return is_total
