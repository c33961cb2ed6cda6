"""The definitions for the UI and the daemon: each campaign's job and schedule, and the sensor."""

import json
from pathlib import Path

import dagster as dg

from nivellement.assets.campaign_assets import campaign_assets, identifier
from nivellement.assets.desk import Desk
from nivellement.campaign import find_campaign
from nivellement.errors import BadDataError, OutputError
from nivellement.publishing.folder import OutputFolder
from nivellement.service import Service
from nivellement.versions import digest, input_hashes, input_stamps


def build_definitions(service: Service) -> dg.Definitions:
    assets, jobs, schedules = [], {}, []
    for path in service.paths:
        campaign = find_campaign(path)
        own = campaign_assets(campaign)
        name = identifier(campaign.name)
        assets += own
        jobs[path] = dg.define_asset_job(
            f"reprocess_{name}", own, description="From its files to its outputs."
        )
        schedules.append(
            dg.ScheduleDefinition(
                f"scheduled_{name}",
                job=jobs[path],
                cron_schedule=service.cron,
                execution_timezone=service.timezone,
                default_status=dg.DefaultScheduleStatus.RUNNING,
            )
        )

    @dg.sensor(
        jobs=list(jobs.values()),
        minimum_interval_seconds=service.poll_s,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def inputs_changed(context: dg.SensorEvaluationContext) -> list[dg.RunRequest] | dg.SkipReason:
        """Reruns a campaign whose files have new content, once they have stood still between two looks."""
        seen = json.loads(context.cursor or "{}")
        changed = [path for path in jobs if _has_changed(path, service.out, seen.setdefault(str(path), {}))]
        context.update_cursor(json.dumps(seen))
        requests = [dg.RunRequest(job_name=jobs[path].name) for path in changed]
        return requests or dg.SkipReason("No campaign has new content that has settled.")

    return dg.Definitions(
        assets,
        schedules,
        [inputs_changed],
        jobs.values(),
        resources={"desk": dg.resource(lambda _: Desk(service.out))},
        # The assets share their tables in memory, and a process for each would cost minutes.
        executor=dg.in_process_executor,
    )


def _has_changed(path: Path, out: Path, seen: dict[str, str]) -> bool:
    """Whether to run the campaign now. `seen` is what the earlier looks found, and is brought up to date."""
    try:
        campaign = find_campaign(path)
        stamps, earlier_stamps = input_stamps(campaign), seen.get("stamps")
        seen["stamps"] = stamps
        published = OutputFolder(out, campaign.name).made_from
        if "content" not in seen:
            seen["content"] = digest(published() or input_hashes(campaign))
        if stamps != earlier_stamps or stamps == seen.get("read"):
            return False
        inputs, earlier_content = input_hashes(campaign), seen["content"]
        seen |= {"read": stamps, "content": digest(inputs)}
        return seen["content"] != earlier_content and inputs != published()
    except (OSError, BadDataError, OutputError):
        # Editors remove and double files for a moment as they save.
        return False
