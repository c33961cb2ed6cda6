import os
import subprocess
import sys
import zipfile

from tests.support import ROOT


def test_the_wheel_has_one_import_name_and_runs_away_from_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "uv", "build", "--quiet", "--wheel", ROOT, "-o", tmp_path], check=True
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name.split("/")[0] for name in wheel.namelist() if ".dist-info/" not in name} == {
            "nivellement"
        }
        wheel.extractall(tmp_path / "site")

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        call = [sys.executable, *arguments]
        return subprocess.run(
            call, cwd=tmp_path, env=environment, check=True, capture_output=True, text=True
        ).stdout

    assert python("-c", "import nivellement; print(nivellement.__file__)").startswith(str(tmp_path))
    assert "4 done" in python("-m", "nivellement", "run")
    python("-m", "nivellement", "new", "survey")
    assert (tmp_path / "survey/gauges/harbour.csv").exists()
