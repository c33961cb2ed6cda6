"""Gauge records, and the sea level that follows from them. Levels are above the gauge's own zero."""

from dataclasses import replace

from nivellement.schemas.common import ID, PLACE, PROVENANCE
from nivellement.schemas.declaration import NOT_NEGATIVE, POSITIVE, Column, Rule, Table, between, one_of


def _level(name: str, meaning: str, *, filled: bool = False) -> Column:
    return Column(f"{name}_m", meaning, filled=filled, written_in="level_unit")


GAUGE = Column("gauge", "The gauge's name, which is the stem of its file.", "text", True)
YEAR = Column(
    "year", "The year.", "integer", True, (between(1, 9999),), headers=("year", "jahr", "yr", "yyyy")
)
MONTH = Column("month", "The month.", "integer", True, (between(1, 12),), headers=("month", "monat", "mo"))
LEVEL = replace(
    _level("level", "Mean level above the gauge's zero."),
    headers=(
        "level", "water_level", "sea_level", "mean_level", "mean_sea_level", "msl", "height", "value",
        "wasserstand", "pegelstand", "pegel",
    ),
)  # fmt: skip
_STATUS = Column(
    "status",
    "`read`; `restored` by a correction or by the source's own interpolation; or `missing`.",
    "text",
    True,
    (one_of("read", "restored", "missing"),),
)
_MONTHS = Column("months", "Months that have a mean.", "integer", True, (between(0, 12),))
_PLAIN_LEVEL = _level("plain_level", "Mean of the months with equal weights, as old books take it.")

GAUGE_LEVELS = Table(
    "gauge_levels",
    "inputs",
    "A gauge's checked level: a month or year as its file gives it, or the mean of one day's readings.",
    (
        GAUGE,
        replace(ID, meaning="The row's id or line number; for a day, that of its first reading."),
        Column("period", "`day`, `month` or `year`.", "text", True, (one_of("day", "month", "year"),)),
        YEAR,
        replace(MONTH, filled=False),
        Column("day", "The day of the month.", "integer", rules=(between(1, 31),)),
        LEVEL,
        _STATUS,
        Column(
            "used",
            "The level enters the means: it is no gross error, repeat or fragment of a day.",
            "boolean",
            True,
        ),
        Column("readings", "For a day, the readings in its mean.", "integer", rules=(NOT_NEGATIVE,)),
        Column("missing_days", "For a month, the days without readings, where the file says.", "integer"),
        Column("rounding_m", "For a month or year, half the last digit written.", rules=(NOT_NEGATIVE,)),
        *PROVENANCE,
    ),
)

GAUGE_CHECKS = Table(
    "gauge_checks",
    "inputs",
    "The source's own mean of a run of months, such as a year or half a year.",
    (
        ID,
        replace(GAUGE, needed=True),
        replace(YEAR, needed=True),
        Column("first_month", "The run's first month; by default 1.", "integer", rules=MONTH.rules),
        Column(
            "last_month",
            "Its last month; by default 12.",
            "integer",
            rules=(
                *MONTH.rules,
                Rule(
                    "must not be before first_month",
                    lambda rows: ~(rows["last_month"] < rows["first_month"]).fillna(False),
                    across=True,
                ),
            ),
        ),
        replace(LEVEL, needed=True),
        Column("rounding_m", "Half the last digit written.", derived=True),
        Column("written", "The level as it is written, after any correction.", "text", derived=True),
        *PROVENANCE,
    ),
    key=("id",),
    file="gauge_checks",
    observations=True,
)

SEA_LEVEL_MONTHLY = Table(
    "sea_level_monthly",
    "sea_level",
    "A gauge's month.",
    (
        GAUGE,
        YEAR,
        MONTH,
        replace(LEVEL, meaning="Mean of the daily means; empty where more than 15 days are missing."),
        _STATUS,
        Column("days", "Days with readings; all of them where the file does not say.", "integer", True),
        *PLACE,
    ),
    key=("gauge", "year", "month"),
)

SEA_LEVEL_CHECKS = Table(
    "sea_level_checks",
    "sea_level",
    "One of the source's own means, beside the months that it covers.",
    (
        replace(ID, meaning="The id of the row in `gauge_checks`."),
        GAUGE,
        YEAR,
        Column("first_month", "The run's first month.", "integer", True),
        Column("last_month", "Its last month.", "integer", True),
        _level("given_level", "The source's mean."),
        replace(_MONTHS, meaning="Months of the run that have a level."),
        replace(LEVEL, meaning="Their mean, weighted by their days."),
        _PLAIN_LEVEL,
        _level("difference", "The nearer of these two means minus the source's."),
        _level("tolerance", "What the rounding of the months and of the source's mean allows."),
        Column(
            "verdict",
            "`agrees`, `differs`, or `unchecked` where a month or the source's mean cannot be read.",
            "text",
            True,
            (one_of("agrees", "differs", "unchecked"),),
        ),
        *PLACE,
    ),
    key=("id",),
)

SEA_LEVEL_ANNUAL = Table(
    "sea_level_annual",
    "sea_level",
    "A gauge's year.",
    (
        GAUGE,
        YEAR,
        replace(LEVEL, meaning="Mean of at least 11 months, weighted by their days; or the source's own."),
        Column(
            "basis",
            "`months`; `given` where the level is the source's own annual mean; or `missing`.",
            "text",
            True,
            (one_of("months", "given", "missing"),),
        ),
        _MONTHS,
        _PLAIN_LEVEL,
    ),
    key=("gauge", "year"),
)

SEA_LEVEL_HALF_YEARS = Table(
    "sea_level_half_years",
    "sea_level",
    "A gauge's half-year.",
    (
        GAUGE,
        YEAR,
        Column("half", "1 for January to June, 2 for July to December.", "integer", True, (between(1, 2),)),
        replace(LEVEL, meaning="Mean of all six months, weighted by their days."),
        _MONTHS,
        _PLAIN_LEVEL,
    ),
    key=("gauge", "year", "half"),
)

SEA_LEVEL_SEASONAL = Table(
    "sea_level_seasonal",
    "sea_level",
    "A calendar month at a gauge, over all years.",
    (
        GAUGE,
        MONTH,
        Column("years", "Years in which this month has a mean.", "integer", True),
        replace(LEVEL, meaning="Mean of this month over those years."),
        _level("anomaly", "Mean of this month minus its year's mean, over the years with all twelve months."),
        _level("anomaly_sd", "Standard deviation of that mean."),
    ),
    key=("gauge", "month"),
)

DATUM_JUMPS = Table(
    "datum_jumps",
    "sea_level",
    "A lasting shift of a gauge's level, as if its zero had moved.",
    (
        GAUGE,
        Column("date", "About when the new level starts.", "date", True),
        _level("size", "The level after it minus the level before.", filled=True),
        *PLACE,
    ),
)

SEA_LEVEL_SUMMARY = Table(
    "sea_level_summary",
    "sea_level",
    "A gauge.",
    (
        GAUGE,
        _level("mean_level", "Mean of the annual means; where there is none, of the monthly means."),
        Column("years", "Years that have a mean.", "integer", True),
        Column("years_counted", "Those years, as `1901-1913, 1920`.", "text"),
        Column("years_given", "Those among them whose mean is the source's own.", "text"),
        replace(_MONTHS, rules=(NOT_NEGATIVE,)),
        _level("half_year_difference", "July to December minus January to June, over the full years."),
        Column("trend_mm_per_year", "Linear trend, fitted together with annual and half-year terms."),
        Column(
            "trend_sd_mm_per_year",
            "Its standard deviation, allowing for serial correlation and gaps.",
            rules=(NOT_NEGATIVE,),
        ),
        _level("annual_amplitude", "Amplitude of the annual term."),
        _level("annual_amplitude_sd", "Its standard deviation."),
        Column("annual_peak_month", "When the annual term is highest: 1.0 is mid-January, 1.5 its end."),
        _level("half_year_amplitude", "Amplitude of the half-year term."),
        _level("half_year_amplitude_sd", "Its standard deviation."),
        Column("serial_correlation", "Correlation of the residuals from one month, or year, to the next."),
        Column("note", "Why a figure is left empty, or what it rests on.", "text"),
    ),
    key=("gauge",),
)

_OTHER_GAUGE = Column("other_gauge", "The gauge that it is compared with.", "text", True)

GAUGE_COMPARISONS = Table(
    "gauge_comparisons",
    "sea_level",
    "Two gauges over the months that both have, or the years where they share too few months.",
    (
        GAUGE,
        _OTHER_GAUGE,
        Column("period", "`month` or `year`.", "text", True, (one_of("month", "year"),)),
        Column("n", "Months or years in common.", "integer", True, (POSITIVE,)),
        _level("offset", "Mean of the gauge's level minus the other's.", filled=True),
        _level("scatter", "Standard deviation of that difference.", filled=True),
        Column("correlation", "Correlation of the two gauges' levels."),
        Column("disagreements", "Its rows in `gauge_disagreements`.", "integer", True),
    ),
    key=("gauge", "other_gauge"),
)

GAUGE_DISAGREEMENTS = Table(
    "gauge_disagreements",
    "sea_level",
    "A month or year in which two gauges differ by far more than they usually do.",
    (
        GAUGE,
        _OTHER_GAUGE,
        YEAR,
        replace(MONTH, meaning="The month; empty where years are compared.", filled=False),
        _level("difference", "The gauge's level minus the other's.", filled=True),
        _level("departure", "That difference minus the pair's median difference.", filled=True),
    ),
)
