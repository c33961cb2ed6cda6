"""The sightings are made by PROJ's topocentric conversion on a sphere."""

import numpy as np
import pytest
from numpy import radians

from nivellement.arrays import DomainError
from nivellement.reduction.meteor import locate_meteor
from tests.scenes import METEOR_SCENES, sighting


@pytest.mark.parametrize(("first", "second", "meteor"), METEOR_SCENES)
def test_both_observers_find_the_meteor(first, second, meteor):
    found = locate_meteor(*sighting(first, meteor), *sighting(second, meteor), first[2], second[2])
    assert np.degrees([found.latitude_rad, found.longitude_rad]) == pytest.approx(meteor[:2])
    assert [found.height_by_first_m, found.height_by_second_m] == pytest.approx([meteor[2]] * 2, abs=0.001)
    assert found.misclosure_rad == pytest.approx(0, abs=1e-8)


def test_two_objects_on_one_vertical_fail_kaestners_test_by_their_parallax():
    first, second, meteor = METEOR_SCENES[0]
    lower = (*meteor[:2], 70_000)
    found = locate_meteor(*sighting(first, meteor), *sighting(second, lower), first[2], second[2])
    assert found.height_by_second_m == pytest.approx(70_000)
    assert found.misclosure_rad == pytest.approx(sighting(second, lower)[3] - sighting(second, meteor)[3])


@pytest.mark.parametrize(
    ("degrees", "cause"),
    [
        ([0, 0, 45, 60, 0, 0, 315, 60], "one place"),
        ([0, 0, 90, 60, 0, 2, 270, 60], "do not cross"),
        ([0, 0, 315, 60, 0, 2, 45, 60], "behind an observer"),
        ([0, 0, 45, 60, 0, 2, 225, 60], "behind an observer"),
        ([0, 0, 45, 1, 0, 2, 315, 60], "too steep"),
        ([0, 0, 45, 190, 0, 2, 315, 60], "between 0° and 180°"),
        ([0, 0, 45, 120, 0, 2, 315, 120], "under the ground"),
        ([91, 0, 45, 60, 0, 2, 315, 60], "beyond a pole"),
    ],
)
def test_impossible_sightings_are_refused(degrees, cause):
    with pytest.raises(DomainError, match=cause):
        locate_meteor(*radians(degrees))
