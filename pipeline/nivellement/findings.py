"""Doubts about single cells. They are collected as the steps run and never stop a campaign."""

from pathlib import PurePosixPath
from typing import Literal

import pandas as pd
from numpy.typing import ArrayLike

from nivellement.schemas.audit import FINDINGS


class Findings:
    """The findings of one step."""

    def __init__(self) -> None:
        self._parts: list[pd.DataFrame] = []

    def add(
        self,
        rows: pd.DataFrame,
        column: ArrayLike | None,
        message: ArrayLike,
        *,
        severity: Literal["error", "warning"] | ArrayLike = "warning",
        value: ArrayLike | None = None,
        suggestion: ArrayLike | None = None,
    ) -> None:
        """Doubt a cell in each of `rows`, which have `file`, `line` and, if not the line, `id`.

        The other arguments are one text for all rows, or one for each.
        """
        if rows.empty:
            return
        files = rows["file"].astype("str")
        stems = {file: str(PurePosixPath(file).with_suffix("")) for file in files.dropna().unique()}
        part = rows[["line"]].assign(
            file=files,
            table=files.map(stems),
            id=rows["id"] if "id" in rows else rows["line"].astype("str"),
            column=column,
            value=value,
            suggestion=suggestion,
            severity=severity,
            message=message,
        )
        self._parts.append(part)

    def include(self, found: pd.DataFrame) -> None:
        """Take over rows of another's `table`."""
        self._parts.append(found)

    def table(self) -> pd.DataFrame:
        return FINDINGS.conform(pd.concat(self._parts)) if self._parts else FINDINGS.empty()
