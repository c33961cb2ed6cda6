"""A campaign's tables in memory, each made once, when it is first asked for."""

from contextlib import suppress

import pandas as pd

from nivellement.campaign import Campaign
from nivellement.errors import BadDataError
from nivellement.findings import Findings
from nivellement.reading.settings import read_settings
from nivellement.schemas.audit import FINDINGS
from nivellement.schemas.validation import validate
from nivellement.tabulation.plan import TABLES, doubting, needs, steps_for
from nivellement.tabulation.step import Step


class Workbench:
    """It hands out only tables that have passed their schemas, and runs no step after one that failed."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign = campaign
        self.settings = read_settings(campaign)
        self.steps = steps_for(campaign)
        self._makers = {table.name: step for step in self.steps for table in step.outputs}
        self._tables: dict[str, pd.DataFrame] = {}
        self._findings: dict[str, pd.DataFrame] = {}
        self._errors: dict[str, BadDataError] = {}

    def table(self, name: str) -> pd.DataFrame:
        """The table of that name; empty if the campaign's files do not allow it."""
        if name not in self._tables:
            if name in self._makers:
                self._run(self._makers[name])
            else:
                self._tables[name] = self._all_findings() if name == FINDINGS.name else TABLES[name].empty()
        return self._tables[name]

    def findings(self, name: str) -> pd.DataFrame:
        """Those of the step whose first table has that name."""
        self.table(name)
        return self._findings[name] if name in self._findings else FINDINGS.empty()

    def tables(self) -> dict[str, pd.DataFrame]:
        """All tables by name. An error holds the problems of every step that could be tried."""
        for name in self._makers:
            with suppress(BadDataError):
                self.table(name)
        if self._errors:
            raise BadDataError.of_all(list(self._errors.values()))
        return {name: self.table(name) for name in (*self._makers, FINDINGS.name)}

    def _all_findings(self) -> pd.DataFrame:
        parts = [FINDINGS.empty(), *(self.findings(name) for name in doubting(self.steps))]
        findings = FINDINGS.conform(pd.concat(parts).astype({"file": "str"}).sort_values(["file", "line"]))
        validate(FINDINGS, findings)
        return findings

    def _run(self, step: Step) -> None:
        if step.name in self._errors:
            raise self._errors[step.name]
        earlier = {name: self.table(name) for name in needs(step, self.steps)}
        findings = Findings()
        given = {
            "campaign": self.campaign,
            "settings": self.settings,
            "findings": findings,
            "tables": earlier,
        }
        try:
            made = step.function(
                *(given[name] if name in given else self.table(name) for name in step.arguments)
            )
            frames = made if isinstance(made, tuple) else (made,)
            checked = {
                table.name: table.conform(frame) for table, frame in zip(step.outputs, frames, strict=True)
            }
            for table in () if step.validates else step.outputs:
                validate(table, checked[table.name])
        except BadDataError as error:
            self._errors[step.name] = error
            raise
        self._tables |= checked
        self._findings[step.name] = findings.table()
