"""Each correction against a model of the faulty instrument. Azimuths count as complex arguments do."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from nivellement.arrays import DomainError
from nivellement.reduction import angle_readings as angles


def test_tilt_against_a_turned_telescope():
    tilt, raised = 0.02, np.array([0.6, -0.3])
    x, y, z = (
        Rotation.from_euler("x", tilt).apply(np.column_stack([np.cos(raised), [0, 0], np.sin(raised)])).T
    )
    drift, elevation = np.arctan2(y, x), np.arcsin(z)
    assert drift[0] < 0
    assert angles.tilt_correction(tilt, *elevation) == pytest.approx(drift[1] - drift[0])
    assert angles.axis_tilt(-drift, elevation) == pytest.approx(tilt)


def test_eccentricity_against_the_marks_seen_from_the_pivot():
    first, second = 2 * np.exp(1j * np.array([0.8, 0.8 + 1.3])) - 0.05
    assert angles.eccentricity_correction(1.3, 0.05, 2, 0.8) == pytest.approx(np.angle(second / first) - 1.3)


def test_warp_against_the_length_of_a_bent_limb():
    arc = np.linspace(0, 0.9, 9001)
    limb = np.column_stack([2 * np.cos(arc), 2 * np.sin(arc), np.interp(arc, [0, 0.6, 0.9], [0, -0.03, 0])])
    lengths = np.linalg.norm(np.diff(limb, axis=0), axis=1) / 2
    falling, rising = lengths[:6000].sum(), lengths[6000:].sum()
    assert falling + rising + angles.warp_correction(0.03, falling, rising, 2) == pytest.approx(0.9, abs=1e-8)


def test_lean_against_the_line_through_the_vanes():
    eye, thread = -1j * np.array([0.1, 0.5]) * np.sin(0.01), 2 + 1j * np.array([0.2, 0.3]) * np.sin(0.02)
    first, second = np.angle(thread - eye)
    assert angles.lean_correction(0.01, 0.02, 0.4, 0.1, 2) == pytest.approx(second - first, rel=1e-4)


def test_offset_sight_against_the_targets_seen_from_the_pivot():
    first, second = 10 + 0.2j, (3 + 0.2j) * np.exp(1j)
    assert 1 + angles.offset_sight_correction(0.2, abs(first), abs(second)) == pytest.approx(
        np.angle(second / first)
    )


def test_a_cam_lifts_its_arm_by_twice_its_eccentricity():
    assert angles.cam_angle(np.array([0, np.pi]), 0.001, 0.02, 1) == pytest.approx([0, 0.002], abs=1e-8)


def test_range_finder():
    assert angles.parallax_distance(3, np.arctan2(3, 400)) == pytest.approx(400)


@pytest.mark.parametrize(
    ("method", "arguments", "cause"),
    [
        (angles.vernier_reading, (59, 31, 30, 90), "not on the vernier"),
        (angles.screw_reading, (59, 0.02, 90), "within one part"),
        (angles.screw_run, (3, 0.02, np.zeros(2)), "not calibrated"),
        (angles.chord_angle, (2.1, 1), "longer than the diameter"),
        (angles.tilt_correction, (0.1, 1.5, 0), "cannot reach"),
        (angles.eccentricity_correction, (1, 2, 1, 0), "inside the limb"),
        (angles.warp_correction, (0.2, 0.1, 0.5, 1), "deeper"),
        (angles.parallax_distance, (1, 0), "between 0° and 90°"),
    ],
)
def test_impossible_instruments_are_refused(method, arguments, cause):
    with pytest.raises(DomainError, match=cause):
        method(*arguments)
