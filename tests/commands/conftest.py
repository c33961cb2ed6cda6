import pytest

from nivellement.cli import main


@pytest.fixture
def nivellement(tmp_path, monkeypatch, capsys):
    """Calls the command in `tmp_path`, and gives its exit status and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        printed = capsys.readouterr()
        assert "Traceback" not in printed.err, printed.err
        return status, printed.out + printed.err

    return call
