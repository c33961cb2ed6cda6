"""What became of one campaign, and how the command says so. Nothing heavy is imported."""

from dataclasses import dataclass, field
from pathlib import Path
from textwrap import indent
from typing import Any, Literal

from nivellement.publishing.folder import Package


@dataclass(frozen=True)
class Outcome:
    """Attributes:
    headlines: Pairs of label and text.
    changes: Sentences on the headlines that differ from the last run's; None if there was no such run.
    """

    name: str
    status: Literal["done", "unchanged", "failed"]
    folder: Path | None = None
    headlines: list[tuple[str, str]] = field(default_factory=list)
    changes: list[str] | None = None
    error: str = ""

    def __str__(self) -> str:
        if self.status == "failed":
            return f"{self.name}: failed\n{indent(self.error, '  ')}"
        width = max((len(label) for label, _ in self.headlines), default=0)
        lines = [f"{label:{width}}  {text}" for label, text in self.headlines]
        if self.changes is not None:
            lines += [f"Changed: {change}" for change in self.changes] or ["No headline result has changed."]
        lines.append(f"Files are in {self.folder}; start with report.html.")
        state = ": unchanged, so passed over (--force runs it)" if self.status == "unchanged" else ""
        return "\n  ".join([self.name + state, *lines])


def unchanged(folder: Path, package: Package) -> Outcome:
    return Outcome(folder.name, "unchanged", folder, _labelled(package))


def done(folder: Path, package: Package, earlier: Package | None) -> Outcome:
    return Outcome(
        folder.name, "done", folder, _labelled(package), _changes(earlier, package) if earlier else None
    )


def _headlines(package: Package) -> dict[str, dict[str, Any]]:
    return {headline["name"]: headline for headline in package["nivellement"].get("headlines", [])}


def _labelled(package: Package) -> list[tuple[str, str]]:
    return [(headline["label"], headline["text"]) for headline in _headlines(package).values()]


def _changes(earlier: Package, later: Package) -> list[str]:
    before, after = _headlines(earlier), _headlines(later)
    changes = [f"{old['label']} is no longer given" for name, old in before.items() if name not in after]
    for name, new in after.items():
        if name not in before:
            changes.append(f"{new['label']} is new")
        elif abs(step := new["value"] - before[name]["value"]) > 1e-9:
            amount = f"{step:+.4g} {new['unit']}".rstrip()
            changes.append(f"{new['label']}, by {amount} (was {before[name]['value']:.6g})")
    return changes
