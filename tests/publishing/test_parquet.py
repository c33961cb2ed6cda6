import datetime
import math

import duckdb
import pandas as pd
import pyarrow.parquet as pq
import pytest

from nivellement.publishing.parquet import write_table
from nivellement.schemas.declaration import Column, Table
from nivellement.settings import Settings

EVERY_KIND = Table(
    "every_kind",
    "inputs",
    "A cell of each kind.",
    (
        Column("station", "The point.", "text"),
        Column("height_m", "Its height."),
        Column("level_m", "The water.", written_in="level_unit"),
        Column("z_rad", "An angle."),
        Column("n", "A count.", "integer"),
        Column("used", "A flag.", "boolean"),
        Column("file", "A label.", "label"),
        Column("date", "A day.", "date"),
        Column("civil_time", "A moment.", "timestamp"),
    ),
    file="every_kind",
)
TOISES = Settings(length_unit="toise", level_unit="cm")


def picard(**extra):
    rows = {
        "station": ["Malvoisine", None],
        "height_m": [19.49036, math.nan],
        "level_m": [1.25, math.nan],
        "n": [3, None],
        "used": [True, None],
        "file": ["a.csv", None],
        "date": pd.Series(["1669-09-17", None], dtype="datetime64[ms]"),
        "civil_time": pd.Series(["1669-09-17 06:30", None], dtype="datetime64[ms]"),
    }
    return EVERY_KIND.conform(pd.DataFrame(rows | extra))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "table.parquet"


@pytest.mark.parametrize("rows", [0, 2])
def test_a_table_comes_back_as_it_was_written(path, rows):
    frame = picard(note=["x", None]).head(rows)
    write_table(EVERY_KIND, frame, Settings(), path)
    pd.testing.assert_frame_equal(EVERY_KIND.conform(pd.read_parquet(path)), frame, check_categorical=False)


def test_a_table_with_nothing_filled_keeps_its_types(path):
    write_table(EVERY_KIND, EVERY_KIND.conform(pd.DataFrame(index=range(2))), Settings(), path)
    assert pq.read_schema(path).types == [column.arrow_type for column in EVERY_KIND.columns]


def test_other_tools_read_early_dates_and_empty_cells(path):
    write_table(EVERY_KIND, picard(), TOISES, path)
    assert pd.read_parquet(path)["date"][0] == datetime.date(1669, 9, 17)
    assert duckdb.read_parquet(str(path)).select("date, civil_time, height_m, file").fetchall() == [
        (datetime.date(1669, 9, 17), datetime.datetime(1669, 9, 17, 6, 30), 19.49036, "a.csv"),
        (None, None, None, None),
    ]


def test_fields_carry_unit_and_description(path):
    write_table(EVERY_KIND, picard(), TOISES, path)
    schema = pq.read_schema(path)
    assert schema.field("z_rad").metadata == {b"unit": b"rad", b"description": b"An angle."}
    assert schema.field("height_toise").metadata[b"unit"] == b"toise"


def test_lengths_and_levels_get_twins_in_their_own_units(path):
    write_table(EVERY_KIND, picard(), TOISES, path)
    row = pd.read_parquet(path).iloc[0]
    assert list(row.index[1:5]) == ["height_m", "height_toise", "level_m", "level_cm"]
    assert row["height_toise"] == pytest.approx(10, abs=1e-5)
    assert row["level_cm"] == pytest.approx(125)


def test_a_campaign_in_metres_has_no_twins(path):
    write_table(EVERY_KIND, picard(), Settings(), path)
    assert pq.read_schema(path).names == list(picard())


def test_a_twin_yields_to_a_users_column_of_its_name(path):
    frame = picard(Height_Toise=["mine", None])
    write_table(EVERY_KIND, frame, TOISES, path)
    row = pd.read_parquet(path).iloc[0]
    assert (row["Height_Toise"], round(row["height_toise_unit"])) == ("mine", 10)


def test_a_users_unit_gives_a_name_that_is_not_taken_for_si(path):
    write_table(EVERY_KIND, picard(), Settings(units={"old_rad": "1.9 m"}, length_unit="old_rad"), path)
    assert pq.read_schema(path).names[2] == "height_old_rad_unit"


def test_equal_tables_give_equal_bytes_however_they_were_built(path):
    whole = EVERY_KIND.conform(pd.DataFrame({"station": [f"point {n}" for n in range(90_000)]}))
    write_table(EVERY_KIND, whole, TOISES, path)
    first = path.read_bytes()
    write_table(EVERY_KIND, EVERY_KIND.conform(pd.concat([whole[:777], whole[777:]])), TOISES, path)
    assert path.read_bytes() == first
