import dagster as dg
import pytest

from nivellement.assets.reprocessing import build_definitions
from nivellement.cli import main
from nivellement.service import Service
from tests.support import write_levelling


def definitions(survey):
    return build_definitions(Service([survey], survey.parent / "out"))


def execute(survey, *tables):
    selection = [dg.AssetKey(["survey", table]) for table in tables] or None
    job = definitions(survey).resolve_job_def("reprocess_survey")
    return job.execute_in_process(raise_on_error=False, asset_selection=selection)


def made(result):
    events = result.get_asset_materialization_events()
    return {event.asset_key.path[-1]: event.materialization for event in events}


def test_the_bundled_definitions_load_and_describe_every_asset():
    from nivellement.definitions import defs

    dg.Definitions.validate_loadable(defs)
    specs = defs.resolve_all_asset_specs()
    assert len({spec.key.path[0] for spec in specs}) == 4
    assert all(spec.description and spec.code_version and spec.group_name != "default" for spec in specs)
    checked = {check.asset_key for asset in defs.assets for check in asset.check_specs if check.blocking}
    assert {spec.key.path[1] for spec in specs if spec.key not in checked} == {"outputs"}


def test_an_asset_shows_its_rows_figures_and_preview(tmp_path):
    result = execute(write_levelling(tmp_path / "survey", height_differences="from,to,dh\nA,![x](y),2.5\n"))
    shown = made(result)["heights"].metadata
    assert shown["dagster/row_count"].value == 2
    assert r"| \!\[x\]\(y\) | 12\.5 |" in shown["preview"].value
    assert any(str(value.value).startswith("12.500") for value in shown.values())
    assert all(check.passed for check in result.get_asset_check_evaluations())


def test_data_versions_follow_the_content(tmp_path):
    first, second = (made(execute(write_levelling(tmp_path / "survey", dh=dh))) for dh in (1, 2))
    same = {
        name
        for name in first
        if first[name].tags["dagster/data_version"] == second[name].tags["dagster/data_version"]
    }
    assert "stations" in same
    assert same.isdisjoint({"heights", "outputs"})


def test_a_failing_table_stops_all_that_is_downstream(tmp_path):
    result = execute(write_levelling(tmp_path / "survey", height_differences="from,to,dh,sd\nA,B,1,-2\n"))
    (failed,) = (check for check in result.get_asset_check_evaluations() if not check.passed)
    assert (failed.asset_key.path[1], failed.check_name) == ("height_differences", "schema")
    assert "height_differences.csv, line 2, column sd, value '-2': must be greater" in failed.description
    assert list(made(result)) == ["stations"]
    assert not (tmp_path / "out").exists()


def test_a_later_asset_alone_never_works_from_an_earlier_runs_table(tmp_path):
    survey = write_levelling(tmp_path / "survey")
    assert execute(survey, "legs").success
    write_levelling(survey, height_differences="from,to,dh,sd\nA,B,1,-2\n")
    assert made(execute(survey, "legs")) == {}


def test_findings_warn_and_do_not_block(tmp_path):
    result = execute(
        write_levelling(tmp_path / "survey", height_differences="from,to,dh\nA,B,1\nA,B,1\nA,B,x\n")
    )
    (warning,) = (check for check in result.get_asset_check_evaluations() if not check.passed)
    assert warning.severity == dg.AssetCheckSeverity.WARN
    assert "| 4 | dh | x |" in warning.metadata["rows"].value
    assert result.success


@pytest.fixture
def watched(tmp_path):
    """A campaign, and a function that gives the runs which each of some looks by the sensor asks for."""
    survey = write_levelling(tmp_path / "survey")
    defs, cursor = definitions(survey), None

    def look(times):
        nonlocal cursor
        for _ in range(times):
            context = dg.build_sensor_context(cursor=cursor, definitions=defs)
            tick = defs.resolve_sensor_def("inputs_changed").evaluate_tick(context)
            cursor = tick.cursor
            yield len(tick.run_requests)

    return survey, lambda times: list(look(times))


def test_the_sensor_waits_for_files_to_stand_still_and_asks_once(watched):
    survey, look = watched
    assert look(3) == [0, 0, 0]
    for dh in (1, 12, 123):
        write_levelling(survey, dh=dh)
        assert look(1) == [0]
    assert look(3) == [1, 0, 0]


def test_the_sensor_ignores_a_save_that_changes_nothing(watched):
    survey, look = watched
    look(2)
    write_levelling(survey)
    assert look(3) == [0, 0, 0]


def test_the_sensor_sees_what_changed_before_its_first_look(watched):
    survey, look = watched
    main(["run", str(survey), "--out", str(survey.parent / "out")])
    write_levelling(survey, dh=7)
    assert look(3) == [0, 1, 0]
