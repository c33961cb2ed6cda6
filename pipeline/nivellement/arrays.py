"""What every method shares: array types, and the way to refuse impossible input."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


class DomainError(ValueError):
    """Some elements of the input describe something that cannot exist."""

    def __init__(self, cause: str, rows: Ints) -> None:
        super().__init__(cause, rows)
        self.cause = cause
        self.rows = rows

    def __str__(self) -> str:
        return self.cause


def refuse(impossible: ArrayLike, cause: str) -> None:
    """Raise `DomainError` for the elements where `impossible` holds.

    State the impossible case, not the valid one: comparisons with NaN are false, so a missing
    value then passes through to a missing result.
    """
    rows = np.flatnonzero(impossible)
    if rows.size:
        raise DomainError(cause, rows)
