"""What tests share: small campaigns written on the spot, and the bundled ones."""

from functools import cache
from pathlib import Path
from textwrap import dedent

import pytest

from nivellement import BadDataError, tabulate

ROOT = Path(__file__).parents[1]
RAW_DATA = ROOT / "raw_data"
BOOKS = sorted(path.parent.name for path in RAW_DATA.glob("*/campaign.toml"))

# Written out, so that a slip in the package's own figures would show.
ARCSEC = 4.84813681109536e-6
TOISE_M = 1.949036


def write_campaign(folder, *, settings=None, gauges=None, **tables):
    """Each keyword is a table's CSV text; `gauges` maps file names to theirs."""
    files = {f"{name}.csv": text for name, text in tables.items()}
    files |= {f"gauges/{name}": text for name, text in (gauges or {}).items()}
    if settings is not None:
        files["campaign.toml"] = settings
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(dedent(text).lstrip("\n"), encoding="utf-8")
    return folder


def tables_of(folder, **files):
    return tabulate(write_campaign(folder, **files))


@cache
def bundled(name):
    """The tables of a bundled campaign. They are shared between tests, so leave them unchanged."""
    return tabulate(RAW_DATA / name)


def write_levelling(folder, dh=2.5, **tables):
    """The smallest campaign with a result: B is `dh` above A, which is at 10 m."""
    levelling = {"stations": "station,height\nA,10\n", "height_differences": f"from,to,dh\nA,B,{dh}\n"}
    return write_campaign(folder, **levelling | tables)


def contents(folder):
    return {
        file.relative_to(folder).as_posix(): file.read_bytes() for file in folder.rglob("*") if file.is_file()
    }


def refused(function, *arguments, **options):
    with pytest.raises(BadDataError) as refusal:
        function(*arguments, **options)
    return str(refusal.value)
