"""Every step in its order, which of them a campaign's files allow, and how they are run."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from nivellement.campaign import Campaign, find_campaign
from nivellement.errors import BadDataError, Problem
from nivellement.findings import Findings
from nivellement.schemas.audit import FINDINGS
from nivellement.schemas.validation import validate
from nivellement.settings import Settings
from nivellement.tabulation.network import network
from nivellement.tabulation.step import Step

STEPS: tuple[Step, ...] = (
    # Inputs
    network,
    # Heights
    # Refraction
    # Sea level
    # Methods
    # Audit
)

TABLES = {table.name: table for step in STEPS for table in step.outputs} | {FINDINGS.name: FINDINGS}


def steps_for(campaign: Campaign) -> list[Step]:
    present = {f"file:{stem}" for stem in campaign.tables}
    present |= {"file:gauges"} if campaign.gauges else set()
    present |= {"file:network"} if campaign.network else set()
    steps = [step for step in STEPS if _joins(step, present, campaign)]
    if not steps:
        cause = "holds no table that nivellement knows; `nivellement new` makes an example"
        raise BadDataError([Problem(str(campaign.path), cause)])
    return steps


def _joins(step: Step, present: set[str], campaign: Campaign) -> bool:
    if present.isdisjoint(step.when):
        return False
    for table in step.outputs:
        if table.name in present:
            cause = f"has both a network file and {table.file}; keep one of them"
            raise BadDataError([Problem(str(campaign.path), cause)])
        present.add(table.name)
    return True


def needs(step: Step, steps: list[Step]) -> list[str]:
    """The tables that `step` reads, of those that `steps` make."""
    earlier = [table.name for other in steps[: steps.index(step)] for table in other.outputs]
    return earlier if "tables" in step.arguments else [name for name in earlier if name in step.arguments]


def run_step(
    step: Step, campaign: Campaign, settings: Settings, tables: Mapping[str, pd.DataFrame]
) -> tuple[dict[str, pd.DataFrame], pd.DataFrame]:
    """The step's tables, each of which has passed its schema, and its findings."""
    findings = Findings()
    given = {**tables, "campaign": campaign, "settings": settings, "findings": findings, "tables": tables}
    made = step.function(*(given[name] if name in given else TABLES[name].empty() for name in step.arguments))
    frames = {}
    for table, frame in zip(step.outputs, made if isinstance(made, tuple) else (made,), strict=True):
        frames[table.name] = table.conform(frame)
        if not step.validates:
            validate(table, frames[table.name])
    return frames, findings.table()


def gather_findings(parts: list[pd.DataFrame]) -> pd.DataFrame:
    return FINDINGS.conform(pd.concat(parts).sort_values(["file", "line"], kind="stable"))


def tabulate(path: Path) -> dict[str, pd.DataFrame]:
    """All tables of a campaign by name, made in memory. Nothing is written.

    Raises:
        BadDataError: With the problems of every step that could be tried.
    """
    from nivellement.reading.settings import read_settings

    campaign = find_campaign(Path(path))
    settings, steps = read_settings(campaign), steps_for(campaign)
    tables: dict[str, pd.DataFrame] = {}
    findings, errors = [], []
    for step in steps:
        if all(name in tables for name in needs(step, steps)):
            try:
                frames, doubts = run_step(step, campaign, settings, tables)
            except BadDataError as error:
                errors.append(error)
            else:
                tables |= frames
                findings.append(doubts)
    if errors:
        raise BadDataError.of_all(errors)
    return tables | {FINDINGS.name: gather_findings(findings)}
