"""One campaign through Dagster in this process, with no history kept."""

from pathlib import Path

import dagster as dg

from nivellement.assets.campaign_assets import campaign_assets
from nivellement.assets.desk import Desk
from nivellement.publishing.folder import Package

_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


def materialise(path: Path, out: Path) -> tuple[Package, Package | None]:
    """The data package that was written, and the one that it replaced."""
    desk = Desk(out)
    workbench = desk.edition(path).workbench
    assets = campaign_assets(workbench.campaign, watched=False)
    try:
        with dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}}) as instance:
            dg.materialize(assets, _QUIET, instance, {"desk": desk})
    except (dg.Failure, dg.DagsterError):
        workbench.tables()  # If the data are at fault, this raises the problems of all files at once.
        raise
    except dg.DagsterExecutionInterruptedError:
        raise KeyboardInterrupt from None
    return desk.published[path]
