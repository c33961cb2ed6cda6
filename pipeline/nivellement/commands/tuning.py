"""What a process of ours sets before it imports anything heavy."""

import atexit
import gc
import os

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000


def tune_process() -> None:
    # The last digits of an adjustment depend on the number of BLAS threads, and more than one gain nothing.
    # Child processes inherit this, and Dask starts its workers with the same.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # Left alone, the collector spends over a second on the libraries' own objects, and more on the way out.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
