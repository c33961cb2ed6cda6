"""Writing an angle the way that a cell of the user's table is written."""

import math
import re
from dataclasses import dataclass

from nivellement.reading.cells import MINUS_SIGNS
from nivellement.units import ARCSEC_RAD, DMS, Unit

_ANGLE = re.compile(rf"([{MINUS_SIGNS}+]?) *((?:\d+[^\d.,·eE]+){{0,2}})\d+(?:([.,·])(\d*))?(\D*)")


@dataclass(frozen=True)
class Notation:
    """`between` holds what stands after each number but the last; each number counts sixties of the next."""

    resolution_rad: float
    decimals: int
    between: tuple[str, ...] = ()
    decimal_mark: str = "."
    ending: str = ""
    padded: bool = False
    minus: str = "-"
    plus: str = ""

    @property
    def leading_unit_rad(self) -> float:
        return self.resolution_rad * 10**self.decimals * 60 ** len(self.between)

    def write(self, angle_rad: float) -> str:
        """The angle is rounded before it is split, so 59.999″ never becomes 60″."""
        steps = round(abs(angle_rad) / self.resolution_rad)
        whole, fraction = divmod(steps, 10**self.decimals)
        text = f"{self.decimal_mark}{fraction:0{self.decimals}}" if self.decimals else ""
        for mark in reversed(self.between):
            whole, part = divmod(whole, 60)
            text = f"{mark}{part:0{2 if self.padded else 1}}{text}"
        sign = "" if not steps else self.minus if angle_rad < 0 else self.plus
        return f"{sign}{whole}{text}{self.ending}"


def notation_of(text: str, resolution_rad: float, unit: Unit) -> Notation:
    """That of a readable cell, or the plain one if the cell's is out of the ordinary."""
    match = _ANGLE.fullmatch(text)
    if not match:
        return plain_notation(resolution_rad, unit, "," if "," in text else ".")
    sign, leading, decimal_mark, decimals, ending = match.groups("")
    between = tuple(re.findall(r"\D+", leading))
    return Notation(
        resolution_rad,
        len(decimals),
        between,
        decimal_mark or ".",
        ending,
        padded=bool(re.search(r"\d[^\d.,·]+0\d|\d[:-]\d\d[:-]\d\d", text)),
        minus=sign.strip("+") or "-",
        plus="+" if sign == "+" else "",
    )


def plain_notation(resolution_rad: float, unit: Unit, decimal_mark: str = ".") -> Notation:
    """`89 7 29.61`, or a bare number of `unit`, at least as fine as the resolution."""
    size = ARCSEC_RAD if unit == DMS else unit.size
    decimals = max(math.ceil(round(math.log10(size / resolution_rad), 6)), 0)
    return Notation(size / 10**decimals, decimals, (" ", " ") if unit == DMS else (), decimal_mark)
