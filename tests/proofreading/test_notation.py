import pytest
from hypothesis import given
from hypothesis import strategies as st

from nivellement.proofreading.notation import notation_of
from nivellement.reading.angles import read_angle
from nivellement.units import ARCSEC_RAD, DMS, UNITS


@pytest.mark.parametrize(
    ("like", "unit", "last_digit_arcsec", "arcsec", "written"),
    [
        ("89 7 29.61", DMS, 0.01, 3659.999, "1 1 0.00"),
        ("89°7′29,61″", DMS, 0.01, -265.7, "-0°4′25,70″"),
        ("89:17:29", DMS, 1, 3723, "1:02:03"),
        ("−0 04 25.7", DMS, 0.1, -65, "−0 01 05.0"),
        ("89°7.5′", DMS, 6, 3690, "1°1.5′"),
        ("89°7′29″.61", DMS, 0.01, 3723.5, "1 2 3.50"),
        ("99,0275", UNITS["gon"], 0.324, 324_000, "100,0000"),
        ("+1.36", UNITS["arcsec"], 0.01, 0.5, "+0.50"),
        ("-1.36", UNITS["arcsec"], 0.01, -0.001, "0.00"),
    ],
)
def test_an_angle_is_written_like_the_cell(like, unit, last_digit_arcsec, arcsec, written):
    assert notation_of(like, last_digit_arcsec * ARCSEC_RAD, unit).write(arcsec * ARCSEC_RAD) == written


@given(
    st.sampled_from(
        ["89 7 29.61", "89°7′29,61″", "89-07-29.6", "89d 7m 29s", "89°7.5′", "89.1249°", "99.0275g"]
    ),
    st.floats(-6, 6),
)
def test_what_is_written_reads_back_within_half_its_last_digit(like, angle_rad):
    _, resolution = read_angle(like)
    value, _ = read_angle(notation_of(like, resolution, DMS).write(angle_rad))
    assert value == pytest.approx(angle_rad, abs=0.5001 * resolution)
