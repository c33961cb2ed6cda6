"""Columns for the state of the air. A value that no air has is most often in the wrong unit."""

from nivellement.schemas.declaration import POSITIVE, Column, Rule, between

HUMIDITY = Column(
    "humidity",
    "Relative humidity, from 0 to 1. By default the air is dry.",
    rules=(between(0, 1, "must be from 0 to 1, not in per cent"),),
)


def pressure(name: str, meaning: str) -> Column:
    earthly = Rule(
        "must be from 100 to 1500 hPa; check its unit", lambda pa: (pa <= 0) | pa.between(10_000, 150_000)
    )
    return Column(name, meaning, rules=(POSITIVE, earthly))


def temperature(name: str, meaning: str) -> Column:
    return Column(name, meaning, rules=(between(-90, 60, "must be from -90 to 60 °C; check its unit"),))
