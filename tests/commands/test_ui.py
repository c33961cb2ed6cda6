"""The real webserver and daemon, on loopback."""

import json
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from urllib.request import ProxyHandler, Request, build_opener

import pandas as pd
import psutil
from playwright.sync_api import expect

from tests.support import write_levelling

PATIENCE_S = 180


def eventually(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.5)
    return result


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@contextmanager
def serving(folder, *options):
    """The UI's address. Afterwards Ctrl-C must end everything that it started."""
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    command = [sys.executable, "-m", "nivellement", "ui", "survey", "--port", str(port), *options]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as ui:
        try:
            assert any("The UI is at" in line for line in ui.stdout)
            yield f"http://127.0.0.1:{port}"
            family = psutil.Process(ui.pid).children(recursive=True)
        finally:
            ui.send_signal(signal.SIGINT)
    assert ui.returncode == 0
    assert len(family) >= 3
    eventually(lambda: not any(map(is_alive, family)))


def runs(address):
    """Each run's status, and the sensor or schedule that asked for it; the oldest first."""
    query = json.dumps({"query": "{runsOrError {... on Runs {results {status tags {key value}}}}}"})
    request = Request(f"{address}/graphql", query.encode(), {"Content-Type": "application/json"})
    with build_opener(ProxyHandler({})).open(request) as response:
        found = json.load(response)["data"]["runsOrError"]["results"]
    askers = ("dagster/sensor_name", "dagster/schedule_name")
    return [
        (run["status"], *(tag["value"] for tag in run["tags"] if tag["key"] in askers)) for run in found[::-1]
    ]


def test_a_busy_port_and_a_bad_schedule_are_wrong_calls(nivellement, tmp_path):
    survey = write_levelling(tmp_path / "survey")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert nivellement("ui", survey, "--port", port) == (
            2,
            f"nivellement ui: port {port} is in use or not allowed; choose another with --port\n",
        )
        assert "not five cron fields" in nivellement("ui", survey, "--port", port, "--cron", "nightly")[1]


def test_the_sensor_and_the_schedule_fire_and_history_is_kept(nivellement, tmp_path):
    survey = write_levelling(tmp_path / "survey")
    nivellement("run", survey)
    by_sensor = [("FAILURE", "inputs_changed"), ("SUCCESS", "inputs_changed")]
    with serving(tmp_path, "--poll", "1", "--cron", "0 3 29 2 *") as address:
        (survey / "height_differences.csv").write_text("from,t")
        eventually(lambda: runs(address) == by_sensor[:1])
        write_levelling(survey, dh=4)
        eventually(lambda: runs(address) == by_sensor)
        write_levelling(survey, dh=4)
        time.sleep(12)  # The daemon looks every five seconds at the most.
        assert runs(address) == by_sensor
    assert pd.read_parquet("outputs/survey/heights.parquet")["height_m"].tolist() == [10, 14]

    with serving(tmp_path, "--cron", "* * * * *") as address:
        eventually(lambda: runs(address)[:3] == [*by_sensor, ("SUCCESS", "scheduled_survey")])


def test_materialising_everything_in_a_browser(nivellement, tmp_path, page):
    nivellement("new", "survey")
    patiently = {"timeout": PATIENCE_S * 1000}
    with serving(tmp_path, "--cron", "0 3 29 2 *") as address:
        page.goto(f"{address}/asset-groups")
        page.get_by_role("button", name="Materialize all").click(**patiently)
        eventually(lambda: runs(address) == [("SUCCESS",)])

        page.goto(f"{address}/assets/survey/zenith_pairs?view=checks")
        expect(page.get_by_text("Succeeded").first).to_be_visible(**patiently)
        expect(page.get_by_text("Failed")).to_have_count(0)

        page.goto(f"{address}/assets/survey/traverse")
        page.get_by_role("row").filter(has_text="plot:").get_by_text("Show Markdown").first.click(**patiently)
        picture = page.get_by_role("dialog").get_by_role("img", name="height_profile")
        expect(picture).to_be_visible()
        assert picture.evaluate("image => image.naturalWidth") > 500
    assert (tmp_path / "outputs/survey/report.html").exists()
