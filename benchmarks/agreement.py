"""A time counts only if the result is right. Each function raises `AssertionError` if ours is not."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.sparse.linalg import splu

_within_a_micrometre = partial(assert_allclose, rtol=0, atol=1e-6, equal_nan=False)
_to_seven_digits = partial(assert_allclose, rtol=1e-7, atol=1e-12, equal_nan=False)


def monthly_means(outputs: Path, baseline: Path) -> None:
    """All but the last month, which ends in the middle of a day: we weigh days alike, and not readings."""
    ours = pd.read_parquet(outputs / "sea_level_monthly.parquet")["level_m"]
    _within_a_micrometre(ours[:-1], pd.read_csv(baseline)["level"][:-1])


def pair_heights(outputs: Path, baseline: Path) -> None:
    expected = pd.read_csv(baseline)
    for table in ("traverse", "heights"):
        ours = pd.read_parquet(outputs / f"{table}.parquet").set_index("station")["height_m"]
        _within_a_micrometre(ours[expected["to"]], expected["height"])


def dense_adjustment(outputs: Path, baseline: Path) -> None:
    heights, expected = pd.read_parquet(outputs / "heights.parquet"), np.load(baseline)
    standardised = pd.read_parquet(outputs / "adjusted_legs.parquet")["standardised_residual"]
    _within_a_micrometre(heights["height_m"], expected["height"])
    _to_seven_digits(heights["sd_m"], expected["sd"])
    assert_allclose(standardised, expected["standardised"], atol=1e-5, equal_nan=False)


def sparse_adjustment(outputs: Path, folder: Path) -> None:
    """Where no dense inverse fits, SciPy's LU gives every height, and the sd of twenty points."""
    stations = pd.read_csv(folder / "stations.csv", index_col="station").index
    legs = pd.read_csv(folder / "height_differences.csv")
    identity = sparse.eye_array(len(stations), format="csr")
    design = identity[stations.get_indexer(legs["to"])] - identity[stations.get_indexer(legs["from"])]
    design = sparse.diags_array(1 / legs["sd"].to_numpy()) @ design[:, 1:]
    observed, normal = (legs["dh"] / legs["sd"]).to_numpy(), splu((design.T @ design).tocsc())
    height_m = normal.solve(design.T @ observed)
    height_m += normal.solve(design.T @ (observed - design @ height_m))
    some = np.linspace(0, len(height_m) - 1, 20).astype(int)
    variance = normal.solve(identity[1:, 1:][:, some].toarray())[some].diagonal()

    heights = pd.read_parquet(outputs / "heights.parquet")[1:]
    _within_a_micrometre(heights["height_m"], height_m)
    _to_seven_digits(heights["sd_a_priori_m"].iloc[some], np.sqrt(variance))


def same_files(one: Path, other: Path) -> None:
    """A data package holds the hash of each file of its campaign."""
    packages = [
        {file.parent.name: file.read_bytes() for file in out.glob("*/datapackage.json")}
        for out in (one, other)
    ]
    assert packages[0], f"{one} is empty"
    assert packages[0] == packages[1], f"{one} and {other} differ"
