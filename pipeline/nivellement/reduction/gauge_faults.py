"""What may be wrong in a gauge's record: markers, spikes, fragments of days and jumps of the datum.

Every limit is a multiple of the record's own scatter, so that it serves a tideless sea and a tide of
ten metres alike.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nivellement.arrays import Bools, Floats, Ints
from nivellement.normal_errors import SD_PER_MEDIAN_DEVIATION

_STRAY_SD = 8
_LEAST_SPIKE_M = 0.2
_MOST_JUMPS = 20
_SPIKE_LIMIT = 6  # times what nine in ten readings keep within
_CHUNK = 1 << 16  # readings whose working arrays stay in the processor's cache

_LEAST_FILL_VALUE = 1e15
_ALWAYS_MARKERS = (-9999, -99999, -999999, 99999, 999999)
_NINES = [round((10**digits - 1) / 10**places, places) for digits in range(2, 9) for places in range(digits)]
_POSSIBLE_MARKERS = np.array([*(nines for nines in _NINES if nines > 9), 32767, 32768])


def markers(written: Floats, unit_m: float, stated: Sequence[float] = ()) -> Bools:
    """The figures that stand for a missing level.

    The `stated` ones, -9999, ±99999, ±999999 and fill values such as 1e20 always do. Another figure of
    nines alone, or ±32767, does if it lies over half a metre outside the record's range: 9999 mm is a high
    tide in some places.
    """
    size = np.abs(written)
    found = size >= _LEAST_FILL_VALUE
    for figure in (*stated, *_ALWAYS_MARKERS):
        found |= (written > figure - 1e-7) & (written < figure + 1e-7)

    every = slice(None, None, len(written) // 10_000 + 1)
    sample = written[every][np.isfinite(written[every]) & ~found[every]]
    sample = sample[~_is_among(np.abs(sample), _POSSIBLE_MARKERS)]
    low, high = (sample.min(), sample.max()) if sample.size else (np.inf, -np.inf)
    (rare,) = np.nonzero(((written < low - 0.5 / unit_m) | (written > high + 0.5 / unit_m)) & ~found)
    found[rare] = _is_among(size[rare], _POSSIBLE_MARKERS)
    return found


def _is_among(values: Floats, figures: Floats) -> Bools:
    return np.isin(values.round(7), figures)


def spikes(time: Ints, level_m: Floats) -> Bools:
    """The readings that stand far off their neighbours. Times must rise, and no level may be missing."""
    found = np.zeros(len(time), dtype=bool)
    edges = np.linspace(0, len(time), max(len(time) // _CHUNK, 1) + 1).astype(np.intp)
    for start, stop in pairwise(edges):
        if stop - start >= 10:
            found[start:stop] = _out_of_range(level_m, start, stop)
            around = np.arange(max(start - 4, 0), min(stop + 4, len(time)))
            around = around[~found[around]]
            found[around[_off_the_curve(time[around], level_m[around])]] = True
    return found


def _out_of_range(level_m: Floats, start: int, stop: int) -> Bools:
    """Up to six readings in a row that are far outside the range of the tide, at any spacing."""
    chunk = level_m[start:stop]
    middle = np.median(_sample(chunk))
    limit = max(_SPIKE_LIMIT * _nine_in_ten(np.abs(_sample(chunk) - middle)), _LEAST_SPIKE_M)
    far = np.abs(chunk - middle) > limit
    far[far] = (
        np.abs(chunk[far] - np.median(_windows(level_m, start + np.flatnonzero(far), 13), axis=1)) > limit
    )
    return far


def _off_the_curve(time: Ints, level_m: Floats) -> Ints:
    """Single readings off the cubic through two neighbours a side, which follows a tide read hourly."""
    if len(time) < 9:
        return np.empty(0, dtype=np.intp)
    miss = np.pad(_cubic_miss(time, level_m), 2)
    limit = max(_SPIKE_LIMIT * _nine_in_ten(np.abs(_sample(miss))), _LEAST_SPIKE_M)
    rows = 4 + np.flatnonzero(np.abs(miss[4:-4]) > limit)
    usual_gap = _nine_in_ten(np.diff(_windows(time, rows, 101)))
    rows = rows[np.diff(_windows(time, rows, 5)).max(axis=1) < 1.5 * usual_gap]
    # Put back on its curve, a spike lets its neighbours fit theirs. A step or a surge does not.
    mended = _windows(level_m, rows, 9)
    mended[:, 4] -= miss[rows]
    rows = rows[np.abs(_cubic_miss(_windows(time, rows, 9), mended)).max(axis=1) < 0.3 * np.abs(miss[rows])]
    return rows[np.abs(miss[rows]) > _SPIKE_LIMIT / 2 * _nine_in_ten(np.abs(_windows(miss, rows, 101)))]


def _cubic_miss(time: Ints, level_m: Floats) -> Floats:
    """By how much each reading but the outer two exceeds the cubic through its four neighbours."""
    if not np.diff(time, 2).any():
        return np.diff(level_m, 4) / 6
    divided, spans = level_m, []
    for order in range(1, 5):
        spans.append((time[..., order:] - time[..., :-order]).astype(np.float64))
        divided = np.diff(divided) / spans[-1]
    return divided * spans[0][..., 1:-2] * spans[0][..., 2:-1] * spans[1][..., :-2] * spans[1][..., 2:]


def _sample(values: Floats) -> Floats:
    """A few thousand values, at an odd stride that does not keep step with the clock."""
    return values[:: 13 if len(values) > _CHUNK // 2 else 1]


def _nine_in_ten(sizes: Floats) -> Floats:
    return np.quantile(sizes, 0.9, axis=-1, method="lower")


def _windows(values: NDArray[Any], rows: Ints, width: int) -> NDArray[Any]:
    """The values around each of `rows`; at the ends the window moves inwards."""
    width = min(width, len(values))
    return values[np.clip(rows - width // 2, 0, len(values) - width)[:, None] + np.arange(width)]


def may_be_surges(time_ms: Ints, level_m: Floats) -> Bools:
    """The readings that a storm or flood could explain: over three hours from the next, and within 5 m."""
    alone = np.diff(time_ms) > 3 * 3_600_000
    return np.append(alone, True) & np.append(True, alone) & (np.abs(level_m - np.nanmedian(level_m)) < 5)


def strays(level_m: Floats) -> tuple[Floats, Bools]:
    """How far each monthly or annual mean lies above the median of the 25 around it, and which stray."""
    if len(level_m) < 8:
        return np.zeros(len(level_m)), np.zeros(len(level_m), dtype=bool)
    departure_m = level_m - np.median(_windows(level_m, np.arange(len(level_m)), 25), axis=1)
    return departure_m, np.abs(departure_m) > stray_limit(departure_m)


def stray_limit(departure_m: Floats) -> float:
    return max(_STRAY_SD * robust_sd(departure_m), _LEAST_SPIKE_M)


def robust_sd(departures: Floats) -> float:
    """An sd that a few gross errors leave alone, widened where it may be small by chance for want of data."""
    sizes = np.abs(departures[np.isfinite(departures)])
    return SD_PER_MEDIAN_DEVIATION * np.median(sizes) * (1 + 10 / len(sizes))


def fragments(readings: Ints) -> Bools:
    """The days with under half the readings that are usual both before and after them.

    The mean of a few hours is a piece of the tide, and no mean level. Usual is the lower quartile of 15
    days with readings, so a gauge may change its spacing.
    """
    days = np.arange(len(readings))
    before, after = (np.quantile(_windows(readings, days + shift, 15), 0.25, axis=1) for shift in (-8, 8))
    return 2 * readings < np.minimum(before, after)


class Jump(NamedTuple):
    step: int
    size_m: float


def jumps(level_m: Floats, window: int, limit: float, least_m: float) -> list[Jump]:
    """Where the level of an evenly spaced series with gaps shifts by over `limit` robust sd and `least_m`.

    Each of the `window` levels after a step is set against the one `window` steps before it, so whatever
    repeats in that time drops out. The sd is judged with the jump itself taken away.
    """
    found: list[Jump] = []
    change = level_m[window:] - level_m[:-window]
    if np.isfinite(change).sum() < 1.5 * window:
        return found
    while len(found) < _MOST_JUMPS:
        sums, counts = (
            _running_sum(values, window) for values in (np.nan_to_num(change), np.isfinite(change))
        )
        first = int(np.argmax(np.where(2 * counts >= window, sums**2 / np.maximum(counts, 1), 0)))
        if 2 * counts[first] < window:
            break
        size_m = float(np.nanmedian(change[first : first + window]))
        change[first : first + window] -= size_m
        sd = robust_sd(change) / np.sqrt(2)
        if abs(size_m) <= max(limit * sd, least_m):
            break
        found.append(Jump(first + window, size_m))
    return sorted(found)


def _running_sum(values: Floats | Bools, window: int) -> Floats:
    total = np.append(0.0, np.cumsum(values))
    return total[window:] - total[:-window]
