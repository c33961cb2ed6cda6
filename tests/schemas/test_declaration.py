import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nivellement.errors import BadDataError
from nivellement.schemas.common import ID
from nivellement.schemas.declaration import Column, Table
from nivellement.schemas.validation import validate

TABLE = Table("rows", "methods", "A row.", (ID, Column("a_m", "A."), Column("b_m", "B.")), key=("id",))


def test_absent_columns_do_not_share_what_is_written_to_them():
    frame = TABLE.conform(pd.DataFrame({"id": ["1", "2"]}))
    frame.loc[0, "a_m"] = 1
    assert frame["a_m"].count() == 1
    assert frame["b_m"].count() == 0


def test_an_empty_table_is_not_changed_by_its_last_user():
    used = TABLE.empty()
    used["extra"] = 1
    assert list(TABLE.empty()) == ["id", "a_m", "b_m"]


@given(st.lists(st.integers(7, 13), max_size=6), st.booleans())
def test_repeated_ids_are_refused_in_any_order(numbers, ascending):
    frame = TABLE.conform(pd.DataFrame({"id": sorted(numbers) if ascending else numbers}))
    if repeats := len(numbers) - len(set(numbers)):
        with pytest.raises(BadDataError, match="an earlier row has the same id") as error:
            validate(TABLE, frame)
        assert error.value.total == repeats
    else:
        validate(TABLE, frame)
