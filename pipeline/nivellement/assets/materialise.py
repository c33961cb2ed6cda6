"""One campaign through Dagster in this process, with no history kept."""

from pathlib import Path

import dagster as dg

from nivellement.assets.campaign_assets import campaign_assets
from nivellement.assets.desk import Desk
from nivellement.errors import BadDataError
from nivellement.publishing.folder import Package

_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


def materialise(path: Path, out: Path) -> tuple[Package, Package | None]:
    """The data package that was written, and the one that it replaced."""
    desk = Desk(out, watched=False)
    workbench = desk.edition(path).workbench
    with dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}}) as instance:
        result = dg.materialize(
            campaign_assets(workbench.campaign),
            resources={"desk": desk},
            instance=instance,
            run_config=_QUIET,
            raise_on_error=False,
        )
    if desk.failures and isinstance(desk.failures[0], BadDataError):
        workbench.tables()  # This raises the problems of all files at once.
    if desk.failures:
        raise desk.failures[0]
    if not result.success:
        raise RuntimeError(
            "".join(str(event.step_failure_data.error) for event in result.get_step_failure_events())
        )
    return desk.published[path]
