import shutil

import pandas as pd
import pytest

from nivellement import tabulate
from nivellement.units import PRUSSIAN_FOOT_M
from tests.support import RAW_DATA, bundled

INCH_M = PRUSSIAN_FOOT_M / 12


def test_mean_levels_are_the_book_s():
    summary = bundled("baeyer-1835")["sea_level_summary"].set_index("gauge")
    assert summary.at["swinemuende", "mean_level_m"] / INCH_M == pytest.approx(42, abs=0.4)
    assert summary.at["enge-oderkrug", "mean_level_m"] / INCH_M == pytest.approx(25.80, abs=0.005)
    assert summary.loc["swinemuende", ["years_counted", "years_given"]].tolist() == ["1827-1834", "1832-1833"]
    assert summary["trend_mm_per_year"].isna().all()


def test_each_month_has_its_status_and_the_oder_is_compared_by_years():
    tables = bundled("baeyer-1835")
    assert tables["sea_level_monthly"]["status"].value_counts().to_dict() == {
        "read": 65,
        "restored": 25,
        "missing": 18,
    }
    assert tables["gauge_comparisons"][["period", "n"]].to_numpy().tolist() == [["year", 8]]


def test_four_printed_means_stay_in_doubt():
    findings = bundled("baeyer-1835")["findings"]
    doubted = findings.loc[findings["table"].str.startswith("gauge"), "id"].str.removeprefix("swinemuende-")
    assert doubted.tolist() == ["1829", "1831", "1834", "1829-h1"]


def test_without_corrections_the_scan_s_faults_are_found(tmp_path):
    source = RAW_DATA / "baeyer-1835"
    shutil.copytree(source / "gauges", tmp_path / "gauges")
    for name in ("campaign.toml", "gauge_checks.csv"):
        shutil.copy(source / name, tmp_path)
    tables = tabulate(tmp_path)
    named = set(tables["findings"]["id"])
    in_failed_checks = {
        f"{check.year}-{month:02}"
        for check in tables["sea_level_checks"].query("verdict == 'differs'").itertuples()
        for month in range(check.first_month, check.last_month + 1)
    }
    faults = (
        pd.read_csv(source / "corrections.csv").query("table.str.startswith('gauge')").dropna(subset="was")
    )
    assert set(faults.loc[~faults["was"].str.contains(".", regex=False), "id"]) <= named
    # Two months of 1833 cannot be read, so its annual mean checks nothing.
    assert set(faults["id"]) - named - in_failed_checks == {"1833-01", "1833-04", "1833-08"}
