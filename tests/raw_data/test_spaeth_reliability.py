import pytest

from nivellement.reduction.instruments import KINDS
from nivellement.units import UNITS
from tests.support import bundled

NAME = "spaeth-reliability"


def test_a_figure_differs_just_where_a_cause_is_on_record():
    audit, printed = bundled(NAME)["printed_vs_computed"], bundled(NAME)["printed"]
    assert (audit["verdict"] == "differs").tolist() == printed["cause"].notna().tolist()
    assert audit.loc[audit["verdict"] == "differs", "note"].notna().all()
    assert audit["computed"].notna().all()


def test_his_resection_is_refused_and_is_the_only_finding():
    tables = bundled(NAME)
    his, other_side = (row for _, row in tables["resected_stations"].iterrows())
    assert "danger circle" in his["reason"]
    assert "no point" in his["reason"]
    assert his["angle_bad_rad":"across_rss_m"].isna().all()
    assert other_side["distance_bd_m"] / UNITS["paris_foot"].size == pytest.approx(4798, abs=0.5)
    assert tables["findings"][["table", "id"]].to_numpy().tolist() == [["resections", "D"]]


def test_every_kind_of_instrument_is_compared():
    assert set(bundled(NAME)["instrument_limits"]["kind"]) == set(KINDS)
