"""Which files make up a campaign. Nothing is opened here, and nothing heavy is imported."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from nivellement.errors import BadDataError, Problem, refusal

SETTINGS_FILE = "campaign.toml"
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
GAUGES_FOLDER = "gauges"
_PROSE_SUFFIXES = (".md", ".pdf", ".rst")
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")
_BUNDLED = Path(__file__).parent / "raw_data"


@dataclass(frozen=True)
class Campaign:
    """A campaign folder, or a single gauge or network file.

    Attributes:
        path: The folder or file, as the user named it.
        tables: The table files by their stem in lower case.
        gauges: The gauge files by the gauge's name.
        network: A GNU Gama file that stands for the stations and height differences.
        others: The folder's other files and folders, which are not read.
    """

    path: Path
    settings: Path | None = None
    tables: dict[str, Path] = field(default_factory=dict)
    gauges: dict[str, Path] = field(default_factory=dict)
    network: Path | None = None
    others: tuple[Path, ...] = ()

    @property
    def name(self) -> str:
        return campaign_name(self.path)

    @property
    def files(self) -> list[Path]:
        found = [self.settings, *self.tables.values(), *self.gauges.values(), self.network]
        return [path for path in found if path]

    def label(self, file: Path) -> str:
        """What messages and outputs call one of the campaign's files."""
        return file.name if file == self.path else file.relative_to(self.path).as_posix()


def campaign_name(path: Path) -> str:
    """The name of the campaign's output folder: always one ordinary path component."""
    name = path.resolve().name if path.name in ("", "..") else path.name if path.is_dir() else path.stem
    return name.lstrip(".") or "campaign"


def bundled_campaigns() -> list[Path]:
    return sorted(settings.parent.resolve() for settings in _BUNDLED.glob(f"*/{SETTINGS_FILE}"))


def campaign_path(path: Path) -> Path:
    """The settings file stands for its folder."""
    return path.parent if path.name.lower() == SETTINGS_FILE else path


def find_campaign(path: Path) -> Campaign:
    path = campaign_path(path)
    if path.is_dir():
        campaign = _in_folder(path)
    elif path.suffix.lower() in (".gkf", ".xml"):
        campaign = Campaign(path, network=path)
    else:
        campaign = Campaign(path, gauges={path.stem: path})
    _refuse_undecodable(
        [campaign.name, *map(campaign.label, campaign.files)] if path.is_dir() else [path.name]
    )
    return campaign


def _in_folder(path: Path) -> Campaign:
    entries = _visible(path)
    files = [entry for entry in entries if not entry.is_dir()]
    networks = _by_name(path, (("network", file) for file in files if file.suffix.lower() == ".gkf"))
    gauges = [
        file
        for folder in entries
        if folder.name.lower() == GAUGES_FOLDER
        for file in _visible(folder)
        if not file.is_dir() and file.suffix.lower() not in _PROSE_SUFFIXES
    ]
    campaign = Campaign(
        path,
        settings=next((file for file in files if file.name.lower() == SETTINGS_FILE), None),
        tables=_by_name(
            path, ((file.stem.lower(), file) for file in files if file.suffix.lower() in TABLE_SUFFIXES)
        ),
        gauges=_by_name(path, ((file.stem, file) for file in gauges if file.stem.lower() != "readme")),
        network=networks.get("network"),
    )
    read = set(campaign.files)
    return replace(campaign, others=tuple(entry for entry in entries if entry not in read))


def _visible(folder: Path) -> list[Path]:
    """Without hidden files, and the locks and backups that editors leave."""
    if not folder.is_dir():
        return []
    return sorted(
        file
        for file in folder.iterdir()
        if file.name.lower() not in _SYSTEM_FILES
        and not file.name.startswith((".", "~$", "#"))
        and not file.name.endswith(("~", ".bak", ".tmp", ".swp"))
    )


def _by_name(folder: Path, named: Iterable[tuple[str, Path]]) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for name, file in named:
        if name in files:
            cause = f"stands for the same table as {files[name].name}; keep one of them"
            raise refusal(file.relative_to(folder).as_posix(), cause)
        files[name] = file
    return files


def _refuse_undecodable(names: Iterable[str]) -> None:
    """Names go into the outputs. Python keeps a name's bytes that are not UTF-8 as lone surrogates."""
    problems = [
        Problem(legible, "has a name that is not UTF-8; rename it")
        for name in names
        if (legible := re.sub(r"[\ud800-\udfff]", "?", name)) != name
    ]
    if problems:
        raise BadDataError(problems)
