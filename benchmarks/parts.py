"""One part of the product alone, in a process that has its imports behind it.

`reading TABLE SAMPLE PATH` and `adjusting FOLDER` print the seconds and the megabytes that it took.
"""

import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from nivellement.campaign import find_campaign
from nivellement.reduction.adjustment import Network, adjust
from nivellement.tabulation.workbench import Workbench


def reading(table: str, sample: str, path: str) -> None:
    """Up to the first checked table. A small sample goes first, to load what this format needs."""
    Workbench(find_campaign(Path(sample))).table(table)
    with _measured():
        Workbench(find_campaign(Path(path))).table(table)


def adjusting(folder: str) -> None:
    """The same stretch as the dense baseline times: from two frames to every sd and residual."""
    stations = pd.read_csv(f"{folder}/stations.csv", index_col="station")
    legs = pd.read_csv(f"{folder}/height_differences.csv")
    with _measured():
        ends = (stations.index.get_indexer(legs[end]) for end in ("from", "to"))
        fixed_m = stations["height"].to_numpy()
        adjust(Network(*ends, legs["dh"].to_numpy(), legs["sd"].to_numpy(), fixed_m, fixed_m), scale_sd=True)


@contextmanager
def _measured() -> Iterator[None]:
    before, started = _megabytes("VmRSS"), time.perf_counter()
    yield
    print(time.perf_counter() - started, _megabytes("VmHWM") - before)


def _megabytes(name: str) -> float:
    return int(re.findall(rf"{name}:\s+(\d+) kB", Path("/proc/self/status").read_text())[0]) * 1024 / 1e6


if __name__ == "__main__":
    {"reading": reading, "adjusting": adjusting}[sys.argv[1]](*sys.argv[2:])
