"""The first rows of a table as text, for the report."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pandas as pd

from nivellement.publishing import figures
from nivellement.publishing.parquet import own_unit
from nivellement.schemas.declaration import Column, Table
from nivellement.settings import Settings
from nivellement.units import ARCSEC_RAD, DEGREE_RAD

_LONGEST_CELL = 120
_LONGEST_REMARK = 700
_MOST_ROWS_UNFOLDED = 30


@dataclass(frozen=True)
class Cells:
    """One column as it is shown."""

    label: str
    meaning: str
    texts: list[str]
    numeric: bool = False
    unit: str = ""


@dataclass(frozen=True)
class Listing:
    """Some rows of `table`, out of `total`. A row's remark stands under it."""

    heading: str
    table: str
    columns: list[Cells]
    remarks: list[str]
    total: int
    folded: bool


def listing(
    heading: str,
    table: Table,
    rows: pd.DataFrame,
    labels: Mapping[str, str],
    settings: Settings,
    *,
    remark: str | None = None,
    most: int = 100,
    folded: bool | None = None,
) -> Listing:
    """The columns that `labels` names, but for those that are empty. By default a long listing is folded."""
    shown = rows.head(most)
    columns = [
        cells
        for name, label in labels.items()
        for cells in _cells(table[name], label, shown[name], settings)
        if any(cells.texts)
    ]
    remarks = _texts(shown[remark], _LONGEST_REMARK) if remark else [""] * len(shown)
    folded = len(shown) > _MOST_ROWS_UNFOLDED if folded is None else folded
    return Listing(heading, table.name, columns, remarks, len(rows), folded)


def _cells(column: Column, label: str, values: pd.Series, settings: Settings) -> Iterator[Cells]:
    """A figure that the caller has already made into text is left as it is."""
    if values.dtype == "float64":
        for unit, size, decimals in _scales(column, values, settings):
            texts = ["" if math.isnan(value) else figures.number(value / size, decimals) for value in values]
            yield Cells(label, column.meaning, texts, True, unit)
    elif column.kind == "boolean":
        yield Cells(label, column.meaning, ["yes" if value else "" for value in values.fillna(False)])
    else:
        yield Cells(
            label, column.meaning, _texts(values, _LONGEST_CELL), column.kind in ("integer", "number")
        )


def _scales(column: Column, values: pd.Series, settings: Settings) -> Iterator[tuple[str, float, int]]:
    """Each unit in which the column is shown, with its size and the decimals."""
    typical = values[values != 0].abs().median()
    if column.unit == "m":
        decimals = 1 if column.name.endswith("distance_m") else figures.metre_decimals(typical)
        yield "m", 1, decimals
        if unit := own_unit(column, settings):
            yield figures.unit_name(unit), unit.size, figures.decimals_in(unit, decimals)
    elif column.unit == "rad":
        yield ("°", DEGREE_RAD, 5) if typical > DEGREE_RAD else ("″", ARCSEC_RAD, 2)
    else:
        yield column.unit or "", 1, 4 if typical < 0.5 else 2


def _texts(values: pd.Series, longest: int) -> list[str]:
    texts = ("" if pd.isna(value) else str(value) for value in values)
    return [text if len(text) <= longest else text[:longest] + "…" for text in texts]
