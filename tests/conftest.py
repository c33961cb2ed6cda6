import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    """The folder of other people's public data, which this project does not carry."""
    folder = os.environ.get("NIVELLEMENT_REFERENCE")
    if not folder:
        pytest.skip("NIVELLEMENT_REFERENCE does not name the folder of public reference data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def outputs(tmp_path_factory):
    """What `nivellement run` writes for the bundled campaigns."""
    from nivellement.cli import main

    folder = tmp_path_factory.mktemp("bundled") / "outputs"
    assert main(["run", "--out", str(folder)]) == 0
    return folder


@pytest.fixture
def page():
    """A page of headless Chromium that can reach nothing but this machine."""
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("there is no `chromium` on the PATH")
    with sync_playwright() as playwright:
        offline = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        browser = playwright.chromium.launch(executable_path=chromium, args=offline)
        yield browser.new_page(viewport={"width": 1500, "height": 950})
        browser.close()
