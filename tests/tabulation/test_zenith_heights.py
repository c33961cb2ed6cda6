"""Heights from zenith distances that are constructed in the plane of a great circle."""

import math

import pytest

from nivellement import tabulate
from nivellement.errors import BadDataError
from tests.support import write_campaign

RADIUS_M = 6_371_000
DEGREES = 'angle_unit = "deg"'
START = "station,height\nA,0\n"


def sight(height_m, far_height_m, distance_m, k=0.13):
    """The apparent zenith distance in degrees, and the slope distance."""
    angle = distance_m / RADIUS_M
    across = (RADIUS_M + far_height_m) * math.sin(angle)
    up = (RADIUS_M + far_height_m) * math.cos(angle) - RADIUS_M - height_m
    return math.degrees(math.atan2(across, up) - k * angle / 2), math.hypot(across, up)


def pair(near, far, height_m, far_height_m, distance_m, k=0.13):
    there, back = sight(height_m, far_height_m, distance_m, k), sight(far_height_m, height_m, distance_m, k)
    return f"{near},{far},{there[0]:.9f},{back[0]:.9f}"


def run(folder, settings="", **tables):
    defaults = {"stations": START, "lines": "from,to,distance\nA,B,2000"}
    return tabulate(write_campaign(folder, settings=f"{DEGREES}\n{settings}", **defaults | tables))


def carried(tables, column="height_m"):
    return tables["traverse"].set_index("station")[column].to_dict()


def test_pairs_without_dates_give_heights_and_k_whichever_way_they_are_written(tmp_path):
    rows = [pair("A", "B", 0, 50, 2000, 0.1), pair("B", "A", 50, 0, 2000, 0.2)]
    tables = run(tmp_path, zenith_pairs="from,to,z_from,z_to\n" + "\n".join(rows))
    (line,) = tables["lines"].itertuples()
    assert (line.from_station, line.to_station, line.n, line.distance_source) == ("A", "B", 2, "given")
    assert line.dh_m == pytest.approx(50, abs=0.001)
    assert tables["refraction"]["k"].tolist() == pytest.approx([0.15], abs=0.002)
    assert set(tables["refraction_law"]["model"]) == {"constant", "mayer", "lambert"}
    assert tables["heights"].set_index("station").at["B", "height_m"] == pytest.approx(50, abs=0.001)


def test_instrument_and_target_heights_of_a_pair(tmp_path):
    there, back = sight(1.5, 50 + 4, 2000)[0], sight(50 + 1.2, 3, 2000)[0]
    header = "from,to,z_from,z_to,instrument_height,target_height,instrument_height_to,target_height_from"
    (line,) = run(tmp_path, zenith_pairs=f"{header}\nA,B,{there},{back},1.5,4,1.2,3")["lines"].itertuples()
    assert line.dh_m == pytest.approx(50, abs=0.001)
    assert line.k == pytest.approx(0.13, abs=0.005)


def test_telescopes_that_sight_each_other(tmp_path):
    rows = f"from,to,z_from,z_to,instrument_height,target_height\n{pair('A', 'B', 1.5, 54, 2000)},1.5,4"
    assert carried(run(tmp_path, zenith_pairs=rows))["B"] == pytest.approx(50, abs=0.001)


@pytest.mark.parametrize("far_height_m", [300, -300])
def test_a_slope_distance_serves_pairs_and_sights(tmp_path, far_height_m):
    z, slope_m = sight(0, far_height_m, 2000)
    tables = run(
        tmp_path,
        lines=f"from,to,slope_distance\nA,B,{slope_m}\nA,C,{slope_m}",
        zenith_pairs=f"from,to,z_from,z_to\n{pair('A', 'B', 0, far_height_m, 2000)}",
        zenith_sights=f"from,to,z\nA,C,{z}",
    )
    assert carried(tables) == pytest.approx({"A": 0, "B": far_height_m, "C": far_height_m}, abs=0.003)


def test_a_one_sided_sight_with_its_own_k_and_heights(tmp_path):
    rows = f"from,to,z,k,instrument_height,target_height\nA,B,{sight(1.5, 54, 2000, 0.3)[0]},0.3,1.5,4"
    assert carried(run(tmp_path, zenith_sights=rows))["B"] == pytest.approx(50, abs=0.001)


def test_a_sight_to_a_known_height_gives_k(tmp_path):
    tables = run(
        tmp_path,
        height_differences="from,to,dh\nA,B,50",
        zenith_sights=f"from,to,z,solve_for\nA,B,{sight(0, 50, 2000, 0.3)[0]},k",
    )
    assert tables["refraction"]["k"].tolist() == pytest.approx([0.3], abs=0.003)


def test_a_tie_moves_the_point_where_its_spur_leaves_the_route_and_all_after_it(tmp_path):
    tables = run(
        tmp_path,
        'end_point = "C"',
        stations="station,height\nA,0\nB,\nLake,10.2\nC,",
        lines="from,to,distance\nA,B,2000\nB,C,2000",
        zenith_pairs=f"from,to,z_from,z_to\n{pair('A', 'B', 0, 50, 2000)}\n{pair('B', 'C', 50, 20, 2000)}",
        height_differences="from,to,dh\nB,Lake,-40",
    )
    assert carried(tables) == pytest.approx({"A": 0, "B": 50, "Lake": 10, "C": 20.2}, abs=0.001)
    assert carried(tables, "tied_height_m")["B"] == pytest.approx(50.2, abs=0.001)
    assert carried(tables, "misclosure_m")["Lake"] == pytest.approx(-0.2, abs=0.001)
    assert carried(tables, "along_m")["C"] == 4000


def test_an_odd_k_is_a_finding_and_still_counts(tmp_path):
    tables = run(tmp_path, zenith_pairs=f"from,to,z_from,z_to\n{pair('A', 'B', 0, 50, 2000, k=9)}")
    assert tables["findings"]["severity"].tolist() == ["warning"]
    assert tables["refraction"]["k"].tolist() == pytest.approx([9], abs=0.03)


def test_a_table_whose_every_pair_lacks_an_angle_gives_no_lines(tmp_path):
    tables = run(tmp_path, zenith_pairs="from,to,z_from,z_to\nA,B,89.5,\nA,B,,90.5")
    assert tables["lines"].empty
    assert tables["refraction"].empty


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"lines": "from,to\nA,B"}, "zenith_pairs.csv, line 2, column to: no distance from 'A' to 'B'"),
        ({"lines": "from,to,distance\nA,B,5\nB,A,6"}, "lines.csv, line 3, column distance: line 2 gives"),
        ({"lines": "from,to", "stations": "station,lat,lon\nA,50,8\nB,50,8"}, "line 2, .* has no length"),
        ({"settings": 'end_point = "b"'}, "campaign.toml: end_point 'b' .* did you mean 'B'"),
    ],
)
def test_geometry_that_cannot_be_is_refused(tmp_path, tables, message):
    with pytest.raises(BadDataError, match=message):
        run(tmp_path, zenith_pairs=f"from,to,z_from,z_to\n{pair('A', 'B', 0, 50, 2000)}", **tables)
