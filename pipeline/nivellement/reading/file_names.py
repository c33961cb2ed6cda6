"""Files that are meant to be read, and under their names would be passed over in silence."""

from collections.abc import Collection, Iterator
from difflib import get_close_matches

from nivellement.campaign import GAUGES_FOLDER, SETTINGS_FILE, Campaign
from nivellement.errors import BadDataError, Problem, quote, refusal
from nivellement.reading.headers import folded

_UNREAD_TABLE_SUFFIXES = ("", ".txt", ".tab", ".dat", ".xls", ".xlsm", ".xlsb", ".ods", ".numbers")


def refuse_misnamed_files(campaign: Campaign, stems: Collection[str]) -> None:
    """`stems` are the names of all the tables that a campaign can have."""
    if campaign.path in campaign.gauges.values() and campaign.path.stem.lower() in stems:
        cause = "is one of a campaign's tables, and only a gauge or a network runs alone; name its folder"
        raise refusal(campaign.path.name, cause)
    if problems := [*_misnamed_tables(campaign, stems), *_misnamed_others(campaign)]:
        raise BadDataError(problems)


def _misnamed_tables(campaign: Campaign, stems: Collection[str]) -> Iterator[Problem]:
    absent = [stem for stem in stems if stem not in campaign.tables]
    for stem, path in campaign.tables.items():
        if stem in ("gauge", GAUGES_FOLDER):
            yield _misnamed(path.name, f"{GAUGES_FOLDER}/NAME{path.suffix}")
        elif stem not in stems and (alike := get_close_matches(folded(stem), absent, n=1, cutoff=0.8)):
            yield _misnamed(path.name, alike[0] + path.suffix)
    for path in campaign.others:
        if folded(path.stem) in absent and path.suffix.lower() in _UNREAD_TABLE_SUFFIXES and path.is_file():
            yield Problem(path.name, "is not read with this ending; save it as .csv, .tsv or .xlsx")


def _misnamed_others(campaign: Campaign) -> Iterator[Problem]:
    for path in campaign.others:
        name = path.name.lower()
        if name == GAUGES_FOLDER and not path.is_dir():
            yield Problem(path.name, "must be a folder, or a link that leads to one")
        elif path.is_dir():
            if not campaign.gauges and name in ("gauge", "gages", "guages"):
                yield _misnamed(path.name, GAUGES_FOLDER)
        elif not campaign.settings and get_close_matches(name, [SETTINGS_FILE], cutoff=0.85):
            yield _misnamed(path.name, SETTINGS_FILE)


def _misnamed(name: str, meant: str) -> Problem:
    return Problem(name, f"is not read under this name; did you mean {quote(meant)}?")
