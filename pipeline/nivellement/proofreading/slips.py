"""The usual slips of a compositor, a scanner or a typist, and how rare each is."""

import re
from typing import NamedTuple

from nivellement.reading.cells import split_sign


class Slip(NamedTuple):
    """`cost` is the negative logarithm of a rough chance, so the costs of several slips add."""

    name: str
    cost: float


_WRONG_SIGN = Slip("wrong sign", 2)
_LOST_COMMA = Slip("lost comma", 2)
_WRONG_MINUTE = Slip("wrong minute", 3)
_SWAPPED_DIGITS = Slip("swapped digits", 3.5)
_ONE_DIGIT = Slip("one wrong digit", 4)
_LOST_DIGIT = Slip("lost digit", 4)
_STRAY_DIGIT = Slip("stray digit", 5)
_TWO_DIGITS = Slip("two wrong digits", 8.5)
NO_USUAL_SLIP = Slip("", 13)


def slip_between(read: str, meant: str) -> Slip:
    """What turned one figure into the other. The marks between degrees, minutes and seconds do not count."""
    slips = [_WRONG_SIGN] if (split_sign(read)[0] < 0) != (split_sign(meant)[0] < 0) else []
    read, meant = _digits(read), _digits(meant)
    if "." in meant and "." not in read:
        slips.append(_LOST_COMMA)
        meant = meant.replace(".", "")
    if _unpadded(read) != _unpadded(meant):
        readings = (_slip_of_digits(read, meant), _slip_of_digits(_unpadded(read), _unpadded(meant)))
        slips.append(min(readings, key=lambda slip: slip.cost))
    cost = sum(slip.cost for slip in slips)
    return Slip(", ".join(slip.name for slip in slips), cost) if cost < NO_USUAL_SLIP.cost else NO_USUAL_SLIP


def _digits(text: str) -> str:
    return " ".join(re.findall(r"[0-9.]+", re.sub("[,·]", ".", text)))


def _unpadded(digits: str) -> str:
    return re.sub(" 0(?=[0-9])", " ", digits)


def _slip_of_digits(read: str, meant: str) -> Slip:
    if _is_next_minute(read.split(), meant.split()):
        return _WRONG_MINUTE
    read, meant = _differing_parts(read, meant)
    match len(read), len(meant):
        case 1, 1:
            return _ONE_DIGIT
        case 0, 1:
            return _LOST_DIGIT
        case 1, 0:
            return _STRAY_DIGIT
        case (1, 2) | (2, 1):
            return _TWO_DIGITS
    if len(read) == len(meant) and sum(one != other for one, other in zip(read, meant, strict=True)) == 2:
        swapped = read == meant[::-1] and len(read.replace(".", "")) == 2
        return _SWAPPED_DIGITS if swapped else _TWO_DIGITS
    return NO_USUAL_SLIP


def _is_next_minute(read: list[str], meant: list[str]) -> bool:
    if not (len(read) == len(meant) == 3 and read[::2] == meant[::2] and (read[1] + meant[1]).isdigit()):
        return False
    return abs(float(read[1]) - float(meant[1])) == 1


def _differing_parts(one: str, other: str) -> tuple[str, str]:
    while one and one[0] == other[:1]:
        one, other = one[1:], other[1:]
    while one and one[-1] == other[-1:]:
        one, other = one[:-1], other[:-1]
    return one, other
