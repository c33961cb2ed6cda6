"""How commands speak. A user's text never reaches the terminal as control codes."""

import re
import sys

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


class WrongCallError(Exception):
    """The arguments cannot be carried out, whatever the data."""


def say(text: object) -> None:
    print(_printable(text), flush=True)


def complain(text: object) -> None:
    print(_printable(text), file=sys.stderr, flush=True)


def _printable(text: object) -> str:
    return _CONTROL.sub(lambda code: f"\\x{ord(code[0]):02x}", str(text))
