"""A campaign's output folder, and the one safe way to change it. Nothing heavy is imported.

A run writes its files to a stage, under a lock. Only when all are on disk are they renamed into place,
datapackage.json last. So every file is whole at any moment, and the package's hashes tell whether
they belong together.
"""

import json
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from nivellement.errors import OutputError
from nivellement.versions import code_version, file_hash

OUTPUT_FORMAT_VERSION = 1
PACKAGE = "datapackage.json"
STATE = ".nivellement"
_OUR_KIND_OF_PATH = re.compile(r"\w+\.parquet|plots/\w+\.png|report\.html|datapackage\.json")

Package = dict[str, Any]


class OutputFolder:
    def __init__(self, out: Path, name: str) -> None:
        self.path = out / name
        self._state = out / STATE / "campaigns" / name
        self._ledger = self._state / "written.json"

    def package(self) -> Package | None:
        """The last run's datapackage.json, if it is there and is ours."""
        try:
            package = json.loads((self.path / PACKAGE).read_bytes())
            version = int(package["nivellement"]["format_version"])
            if version > OUTPUT_FORMAT_VERSION:
                raise OutputError(
                    f"{self.path} is in output format {version}, and this nivellement knows up to "
                    f"{OUTPUT_FORMAT_VERSION}. Upgrade it, or choose another --out."
                )
            # A package that is damaged must fail here, and not where these are needed.
            _hashes(package["resources"])
            _hashes(package["sources"], "title")
        except (FileNotFoundError, NotADirectoryError, ValueError, LookupError, TypeError):
            return None
        return package

    def made_from(self) -> dict[str, str] | None:
        """The hashes of the last run's inputs."""
        package = self.package()
        return _hashes(package["sources"], "title") if package else None

    def is_current(self, inputs: dict[str, str]) -> bool:
        """Whether these inputs and this code made the files, and all of them are intact."""
        package = self.package()
        if not package or package["nivellement"].get("code_version") != code_version():
            return False
        files = _hashes(package["resources"])
        return (
            _hashes(package["sources"], "title") == inputs
            and all(self._holds(path, [expected]) for path, expected in files.items())
            and not any(
                self._holds(path, old)
                for path, old in self._written().items()
                if path not in {*files, PACKAGE}
            )
        )

    @contextmanager
    def replacing(self) -> Iterator[Path]:
        """An empty stage. Its files replace the last run's when the block ends without an error."""
        from filelock import FileLock

        stage = self._state / "stage"
        self._state.mkdir(parents=True, exist_ok=True)
        with FileLock(self._state / "lock"):
            shutil.rmtree(stage, ignore_errors=True)
            (stage / "plots").mkdir(parents=True)
            try:
                yield stage
                self._commit(stage)
            finally:
                shutil.rmtree(stage, ignore_errors=True)

    def _commit(self, stage: Path) -> None:
        new = _hashes(json.loads((stage / PACKAGE).read_bytes())["resources"])
        new[PACKAGE] = file_hash(stage / PACKAGE)
        written = self._written()
        self._refuse_to_overwrite(
            [path for path in new if path not in written and not self._holds(path, [new[path]])]
        )
        # The ledger names both runs' files first, so that the next run can tidy up after a kill.
        self._record(written | {path: [*written.get(path, []), new[path]] for path in new})
        for path in new:
            _flush(stage / path)
            (self.path / path).parent.mkdir(parents=True, exist_ok=True)
        for path in new.keys() - {PACKAGE}:
            (stage / path).replace(self.path / path)
        for path in written.keys() - new.keys():
            if self._holds(path, written[path]):
                (self.path / path).unlink()
        (stage / PACKAGE).replace(self.path / PACKAGE)
        with suppress(OSError):  # Not every system can flush a folder.
            _flush(self.path)
        self._record({path: [current] for path, current in new.items()})

    def _refuse_to_overwrite(self, paths: list[str]) -> None:
        if foreign := [path for path in paths if os.path.lexists(self.path / path)]:
            raise OutputError(
                f"{self.path / foreign[0]} was not written by nivellement, and would be overwritten. "
                "Move it, or choose another --out."
            )

    def _holds(self, path: str, hashes: list[str]) -> bool:
        return (self.path / path).is_file() and file_hash(self.path / path) in hashes

    def _written(self) -> dict[str, list[str]]:
        """The files that we wrote here, each with the hashes that it may have."""
        try:
            written = dict(json.loads(self._ledger.read_bytes()))
        except (FileNotFoundError, NotADirectoryError, ValueError, TypeError):
            written = {}
        if package := self.package():
            for path, recorded in (_hashes(package["resources"]) | {PACKAGE: ""}).items():
                written[path] = [*written.get(path, []), recorded]
        return {path: hashes for path, hashes in written.items() if _OUR_KIND_OF_PATH.fullmatch(path)}

    def _record(self, written: dict[str, list[str]]) -> None:
        with writing(self._ledger) as draft:
            draft.write_text(json.dumps(written), encoding="utf-8")
            _flush(draft)


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """A draft that takes the name only when it is whole, so that no search for `*.parquet` finds a part."""
    draft = path.with_name(f"{path.name}.part")
    yield draft
    draft.replace(path)


def _hashes(entries: list[dict[str, Any]], key: str = "path") -> dict[str, str]:
    return {str(entry[key]): entry["hash"] for entry in entries}


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
