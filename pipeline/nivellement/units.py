"""Every unit that a table may name, with its size in SI."""

import math
from dataclasses import dataclass
from typing import Literal

Dimension = Literal["length", "area", "angle", "pressure", "temperature", "time", "number"]


@dataclass(frozen=True)
class Unit:
    """A value v in this unit is v × size + zero in m, m², rad, Pa, °C or s."""

    name: str
    dimension: Dimension
    size: float
    zero: float = 0.0


# The law of 1799 fixed the metre at 443.296 Paris lines.
PARIS_LINE_M = 1 / 443.296
TOISE_M = 864 * PARIS_LINE_M
PRUSSIAN_FOOT_M = 139.13 * PARIS_LINE_M
DEGREE_RAD = math.pi / 180
ARCSEC_RAD = DEGREE_RAD / 3600
MERCURY_PA_PER_M = 133_322.387415

_SIZES: dict[Dimension, dict[str, float]] = {
    "length": {
        "m": 1,
        "mm": 0.001,
        "cm": 0.01,
        "dm": 0.1,
        "km": 1000,
        "foot": 0.3048,
        "inch": 0.0254,
        "fathom": 6 * 0.3048,
        "toise": TOISE_M,
        "paris_foot": 144 * PARIS_LINE_M,
        "paris_inch": 12 * PARIS_LINE_M,
        "paris_line": PARIS_LINE_M,
        "prussian_foot": PRUSSIAN_FOOT_M,
        "prussian_inch": PRUSSIAN_FOOT_M / 12,
        "prussian_line": PRUSSIAN_FOOT_M / 144,
        "prussian_rod": 12 * PRUSSIAN_FOOT_M,
        "prussian_mile": 24_000 * PRUSSIAN_FOOT_M,
        "rhineland_foot": PRUSSIAN_FOOT_M,
    },
    "area": {"m2": 1},
    "angle": {
        "rad": 1,
        "deg": DEGREE_RAD,
        "gon": math.pi / 200,
        "arcmin": 60 * ARCSEC_RAD,
        "arcsec": ARCSEC_RAD,
    },
    "pressure": {
        "pa": 1,
        "hpa": 100,
        "mmhg": MERCURY_PA_PER_M / 1000,
        "paris_inch_hg": 12 * PARIS_LINE_M * MERCURY_PA_PER_M,
        "paris_line_hg": PARIS_LINE_M * MERCURY_PA_PER_M,
    },
    "temperature": {"celsius": 1, "reaumur": 1.25},
    "time": {"s": 1, "minute": 60, "hour": 3600},
    "number": {"1": 1},
}

UNITS = {
    name: Unit(name, dimension, size) for dimension, sizes in _SIZES.items() for name, size in sizes.items()
} | {"fahrenheit": Unit("fahrenheit", "temperature", 5 / 9, zero=-160 / 9)}
