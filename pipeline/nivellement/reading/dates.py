"""Dates and timestamps. Results are in the Gregorian calendar, also before 1582."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from nivellement.arrays import Ints
from nivellement.errors import quote
from nivellement.reading.cells import (
    AmbiguousError,
    CellReader,
    Parsed,
    Text,
    blocks,
    bytes_of,
    cast_whole,
    faults_at,
    joined,
    mask_of,
    matches,
    text_of,
    where_true,
)
from nivellement.reading.clock import read_clock, split_zone
from nivellement.settings import Settings
from nivellement.units import DAY_S

_MONTH_NAMES = (
    "i january januar jänner janvier",
    "ii february februar février fevrier",
    "iii march märz maerz mrz mars",
    "iv april avril",
    "v may mai",
    "vi june juni juin",
    "vii july juli juillet",
    "viii august août aout",
    "ix september septembre septbr",
    "x october oktober octobre octbr",
    "xi november novembre novbr",
    "xii december dezember décembre decembre decbr",
)
_THREE_FIELDS = re.compile(
    r"(\w+?)(?:st|nd|rd|th)?([-/., ]+)(\w+?)(?:(?<=\d)(?:st|nd|rd|th))?[-/., ]+(\d+)\.?"
)
_MONTH_ONLY = re.compile(r"(\d{4})[-/](\d\d?)|(\d\d?|[^\W\d]{3,9})[-/. ]{1,2}(\d{4}|(?<=\D-)\d\d)")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)")
_COMPACT_WITH_TIME = r"(\d{8})T?(\d\d)(\d\d)(?:00)?"
_DAY_NUMBER = re.compile(r"-?(\d{1,5})(?:[.,]\d+)?", re.ASCII)
_DAY_ZERO = {"spreadsheet": (1899, 12, 30), "spreadsheet_1904": (1904, 1, 1), "mjd": (1858, 11, 17)}
_NOT_A_DATE = "is not a date; write it as 1835-08-04"
_EPOCH = date(1970, 1, 1).toordinal()
_SAMPLE_ROWS = 64


@dataclass(frozen=True)
class Times(Parsed):
    """Timestamps, with what was decided for their whole column."""

    order: str | None
    zoned: bool


def read_month(text: str) -> int:
    """A number, a Roman numeral, or three letters or more of a name in English, German or French."""
    word = text.casefold().removesuffix(".")
    if word.isascii() and word.isdigit():
        return int(word)
    months = [
        number
        for number, (numeral, *names) in enumerate(map(str.split, _MONTH_NAMES), 1)
        if word == numeral or (len(word) >= 3 and any(name.startswith(word) for name in names))
    ]
    if len(months) != 1:
        raise ValueError("is not a month")
    return months[0]


def full_year(year: str, settings: Settings) -> int:
    if len(year) > 2:
        return int(year)
    start = settings.century_starts
    if start is None:
        raise AmbiguousError("has a year of two digits; set `century_starts` in campaign.toml")
    return start + (int(year) - start) % 100


def _counted_days(number: re.Match[str], settings: Settings) -> float:
    """Days since 1970, to the second."""
    if not settings.day_numbers:
        advice = 'may be a count of days; if so, set `day_numbers` in campaign.toml, as to "spreadsheet"'
        raise ValueError(advice if len(number[1]) == 5 else _NOT_A_DATE)
    seconds = round(float(number[0].replace(",", ".")) * DAY_S)
    return _day_number(*_DAY_ZERO[settings.day_numbers], "gregorian") + seconds / DAY_S


def _fields(text: str) -> tuple[str, str, str, str]:
    """Three fields as they are written, and what follows the first."""
    text = re.sub(r"(?<=\d)T$", "", text.strip(" ,"))
    if compact := _COMPACT.fullmatch(text):
        return compact[1], compact[2], compact[3], ""
    match = _THREE_FIELDS.fullmatch(text) if len(text) < 40 else None
    if not match:
        raise ValueError(_NOT_A_DATE)
    return match[1], match[3], match[4], match[2]


class _DateReader:
    """Reads the dates of one column, in the one order of day and month that the column allows.

    In a column of months, each stands for its first day. Among days, a month is a date that lost its day.
    """

    def __init__(self, distinct: list[str], settings: Settings) -> None:
        self._settings = settings
        self.order, self._doubt = (settings.date_order, "") if settings.date_order else _order_of(distinct)
        if sum(bool(_MONTH_ONLY.fullmatch(text)) for text in distinct) > len(distinct) / 2:
            self.order = "months"

    def __call__(self, text: str) -> tuple[float]:
        """Days since 1970."""
        if number := _DAY_NUMBER.fullmatch(text):
            return (_counted_days(number, self._settings),)
        if self.order == "months" and (match := _MONTH_ONLY.fullmatch(text)):
            year, month, day = match[1] or match[4], match[2] or match[3], "1"
        else:
            year, month, day = self._arranged(*_fields(text)[:3])
        if not (day.isdecimal() and year.isdecimal() and len(day) <= 2 and len(year) in (2, 4)):
            raise ValueError(_NOT_A_DATE)
        settings = self._settings
        return (_day_number(full_year(year, settings), read_month(month), int(day), settings.calendar),)

    def _arranged(self, first: str, second: str, third: str) -> tuple[str, str, str]:
        if first.isdecimal() and (len(first) > 2 or (self.order == "year_first" and len(third) <= 2)):
            return first, second, third
        if not first.isdecimal():
            return third, first, second
        if not second.isdecimal():
            return third, second, first
        if len(third) == 2 and not self._settings.date_order:
            raise AmbiguousError(
                "has a year of two digits; set `date_order` and `century_starts` in campaign.toml"
            )
        if self.order == "month_first":
            return third, first, second
        if self.order != "day_first" and int(first) != int(second):
            raise AmbiguousError(f"{self._doubt or 'has its year last'}; set `date_order` in campaign.toml")
        return third, second, first


def _order_of(distinct: list[str]) -> tuple[str | None, str]:
    """The order that the column shows, or why it shows none. With points, the day comes first."""
    witnesses: dict[str, str] = {}
    dotted = True
    for text in distinct:
        try:
            first, second, _, separator = _fields(text)
        except ValueError:
            continue
        if first.isdecimal() and second.isdecimal() and len(first) <= 2:
            dotted &= "." in separator
            if int(second) <= 12 < int(first) <= 31:
                witnesses.setdefault("day_first", text)
            elif int(first) <= 12 < int(second) <= 31:
                witnesses.setdefault("month_first", text)
    if len(witnesses) == 2:
        day, month = (quote(witnesses[order].strip()) for order in ("day_first", "month_first"))
        return None, f"stands in a column with the day first in {day} and the month first in {month}"
    return next(iter(witnesses), "day_first" if dotted else None), "may have the day or the month first"


def _day_number(year: int, month: int, day: int, calendar: str) -> int:
    try:
        if calendar == "gregorian":
            return date(year, month, day).toordinal() - _EPOCH
        # The years 1 to 4 of either calendar hold one leap day, and every Julian four years are like them.
        cycles, year_in_cycle = divmod(year - 1, 4)
        return 1461 * cycles + date(year_in_cycle + 1, month, day).toordinal() - 2 - _EPOCH
    except (ValueError, OverflowError):
        raise ValueError(f"is no day of the {calendar.capitalize()} calendar (setting `calendar`)") from None


def _read_time_of_day(text: str, settings: Settings) -> tuple[float, float]:
    """Seconds since midnight in Greenwich if the time names a zone, and whether it does."""
    clock, ahead_s = split_zone(text.lstrip("T ,"))
    seconds = read_clock(clock, settings)[0] if text else 0
    if not 0 <= seconds <= DAY_S:
        raise ValueError("has a time outside 0:00 to 24:00")
    return (seconds, 0) if np.isnan(ahead_s) else (seconds - ahead_s, 1)


def _halves(text: Text) -> Iterator[tuple[Ints, pa.Array, pa.Array]]:
    """Filled cells, cut two bytes before their first colon. Dates and times repeat; their pairs do not."""
    for span, block in blocks(text):
        filled = mask_of(block.is_valid())
        block = where_true(block, filled)
        if not len(block):
            continue
        data, bounds = bytes_of(block)
        colon = np.asarray(pc.find_substring(block, ":"))
        cuts = np.repeat(bounds, 2)[:-1]
        cuts[1::2] = np.where(colon < 0, bounds[1:], bounds[:-1] + np.maximum(colon - 2, 0))
        pieces = text_of(data, cuts, pa.binary()).dictionary_encode()
        codes = np.asarray(pieces.indices)
        yield (
            span.start + np.flatnonzero(filled),
            *(_recoded(codes[half::2], pieces.dictionary) for half in (0, 1)),
        )


def _recoded(codes: np.ndarray, dictionary: pa.Array) -> pa.Array:
    used = np.bincount(codes, minlength=len(dictionary)) > 0
    renumbered = (np.cumsum(used) - 1).astype(np.min_scalar_type(-int(used.sum())))
    return pa.DictionaryArray.from_arrays(renumbered[codes], dictionary.filter(used), safe=False)


def parse_timestamps(text: Text, settings: Settings) -> Times:
    """Dates with or without a time. Times that name their zone become UTC."""
    if matches(text[:_SAMPLE_ROWS], _COMPACT_WITH_TIME).any():
        text = pc.replace_substring_regex(text, f"^{_COMPACT_WITH_TIME}$", r"\1 \2:\3")
    return _iso_timestamps(text, settings) or _any_timestamps(text, settings)


def _iso_timestamps(text: Text, settings: Settings) -> Times | None:
    shortest = pc.min(pc.binary_length(text)).as_py() or 0
    if settings.calendar == "gregorian" and shortest >= len("1835-08-04 20:27"):
        for zone in (None, "UTC"):
            if (stamps := cast_whole(text, pa.timestamp("ms", zone))) is not None:
                return Times(
                    np.asarray(stamps).copy(), joined([]), settings.date_order or "day_first", bool(zone)
                )
    return None


def _any_timestamps(text: Text, settings: Settings) -> Times:
    halves = list(_halves(text))
    distinct = dict.fromkeys(day for _, days, _ in halves for day in days.dictionary.to_pylist())
    dates = _DateReader([day.decode(errors="replace") for day in distinct], settings)
    read_days = CellReader(dates, 1)
    read_times = CellReader(partial(_read_time_of_day, settings=settings), 2)
    values = np.full(len(text), np.datetime64("NaT"), "datetime64[ms]")
    zoned = np.zeros(len(text), dtype=bool)
    for rows, days, times in halves:
        seconds, has_zone = read_times(times, rows)
        values[rows] = np.rint((read_days(days, rows)[0] * DAY_S + seconds) * 1000).astype(values.dtype)
        zoned[rows] = has_zone == 1
    unzoned = ~zoned & ~np.isnat(values) & zoned.any()
    values[unzoned] = np.datetime64("NaT")
    mixed = faults_at(unzoned, ValueError("names no time zone, though others in its column do"))
    return Times(values, joined([read_days.faults, read_times.faults, mixed]), dates.order, bool(zoned.any()))


def parse_dates(text: Text, settings: Settings) -> Times:
    """A spreadsheet's `00:00` may follow a date. Any other time would be lost, and is refused."""
    stamps = parse_timestamps(text, settings)
    timed = (stamps.values.astype("datetime64[D]") != stamps.values) & ~np.isnat(stamps.values)
    stamps.values[timed] = np.datetime64("NaT")
    error = AmbiguousError("has a time after the date; give that in a column `time`")
    return replace(stamps, faults=joined([stamps.faults, faults_at(timed, error)]))


def civil_time(frame: pd.DataFrame, settings: Settings) -> pd.Series:
    """`date` and `time_s` as one time, in days that start at midnight. Empty if either is."""
    start_s = DAY_S / 2 if settings.day_starts == "noon" else 0
    since_midnight = np.rint((frame["time_s"].to_numpy() + start_s) * 1000).astype("timedelta64[ms]")
    return frame["date"] + since_midnight


def since_1970(times: pd.Series) -> pd.Series:
    """In a unit coarse enough for any century, which pandas' nanoseconds are not."""
    return times - pd.Timestamp(0, unit="s")
