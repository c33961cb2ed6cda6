import os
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
