from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nivellement.reading.figures import parse_figure, parse_figures
from nivellement.settings import Settings
from nivellement.units import DMS, POSITION, UNITS
from tests.reading.support import column
from tests.support import ARCSEC

NOTATIONS = [
    "{d} {m} {s}.{f}",
    "{d}  {m:02} {s:02},{f}",
    "{d}°{m}′{s},{f}″",
    "{d}° {m}' {s}.{f}\"",
    "{d}º{m}’{s}.{f}''",
    "{d}°{m}′{s}″,{f}",
    "{d}d {m}m {s}.{f}s",
    "{d}:{m:02}:{s:02}.{f}",
    "{d}-{m:02}-{s:02}.{f}",
    "{d}–{m:02}–{s:02}.{f}",
]
angles = st.tuples(st.integers(0, 359), st.integers(0, 59), st.integers(0, 59), st.integers(0, 99))


def arcsec(d, m, s, hundredths=0):
    return d * 3600 + m * 60 + s + hundredths / 100


def zeniths(*cells):
    return parse_figures(column(*cells), DMS, Settings(), large_angles=True)


@given(
    st.lists(st.tuples(st.sampled_from(["", "+", "-", "−"]), angles, st.sampled_from(NOTATIONS)), max_size=8)
)
def test_every_notation_gives_the_same_angle_in_a_column_and_alone(cases):
    cells = [sign + form.format(d=d, m=m, s=s, f=f"{f:02}") for sign, (d, m, s, f), form in cases]
    expected = [arcsec(*parts) * (-1 if sign in ("-", "−") else 1) for sign, parts, _ in cases]
    figures = zeniths(*cells)
    assert figures.values / ARCSEC == pytest.approx(expected, abs=1e-7)
    assert figures.resolution / ARCSEC == pytest.approx([0.01] * len(cells))
    assert [parse_figure(cell, "dms", Settings())[0] / ARCSEC for cell in cells] == pytest.approx(
        expected, abs=1e-7
    )


@given(
    st.lists(
        st.text("0189 .,:-+°′″\"'gNe٣²", min_size=1, max_size=14).map(str.strip).filter(bool), max_size=6
    )
)
def test_any_cell_is_either_read_or_reported(cells):
    for unit in (DMS, POSITION, UNITS["gon"], UNITS["arcsec"]):
        figures = parse_figures(column(*cells), unit, Settings())
        assert (np.isfinite(figures.values) != figures.unreadable).all()
        for cell in cells:
            with suppress(ValueError):
                assert np.isfinite(parse_figure(cell, unit.name, Settings())).all()


def test_an_angle_of_less_than_a_degree_keeps_its_sign():
    assert zeniths("-0 4 25.7", "−0°4′25,7″", "- 0 4 25.7").values / ARCSEC == pytest.approx([-265.7] * 3)


def test_seconds_may_pass_60_but_a_lost_comma_is_unreadable():
    figures = zeniths("89 16 61.87", "90 54 2847", "89 60 1.0", "89 7 120", "89 7.5 3", "89 7 3 4", None)
    assert figures.values[0] / ARCSEC == pytest.approx(arcsec(89, 17, 1, 87))
    assert figures.unreadable.tolist() == [False, True, True, True, True, True, False]
    assert np.isnan(figures.values[1:]).all()


@pytest.mark.parametrize(
    "cells",
    [("28.42", "8 2.5", "61.0"), ('" " 28.42', '" 8 2.5', "〃 〃 61.0"), ("28,42″", "8′2,5″", "61,0″")],
)
def test_degrees_and_minutes_are_carried_down(cells):
    values = zeniths("89 7 29.61", None, *cells).values[2:] / ARCSEC
    assert values == pytest.approx([arcsec(89, 7, 28.42), arcsec(89, 8, 2.5), arcsec(89, 8, 61)])


def test_the_sign_is_carried_down_too():
    figures = parse_figures(column("-0 4 25.7", "22.54"), DMS, Settings())
    assert figures.values[1] / ARCSEC == pytest.approx(-262.54)


def test_a_small_angle_with_marks_is_taken_as_it_stands():
    figures = parse_figures(column("1′2,3″", "59,8″"), DMS, Settings())
    assert figures.values / ARCSEC == pytest.approx([62.3, 59.8])


def test_two_numbers_with_no_seconds_above_are_degrees_and_minutes():
    assert zeniths("45 7.5", "89 8").values / ARCSEC == pytest.approx([arcsec(45, 7, 30), arcsec(89, 8, 0)])


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["89.1249"], "`angle_unit`"),
        (["7′29″"], "no angle stands above"),
        (["89 7 29.61", "8g 9 x", "28.42"], "above it cannot be read"),
        (["89 7 29.61", "89.1249"], "write it in full"),
        (["45 29 30", "45 30"], "write it in full"),
        (["89.5°", "30.25"], "write it in full"),
    ],
)
def test_a_doubtful_short_angle_is_not_guessed(cells, cause):
    figures = zeniths(*cells)
    assert cause in str(figures.faults[len(cells) - 1])
    assert np.isnan(figures.values[-1])


@pytest.mark.parametrize(
    ("cell", "unit", "degrees"),
    [
        ("89.125", UNITS["deg"], 89.125),
        ("89 7 30", UNITS["deg"], 89.125),
        ("99,5", UNITS["gon"], 89.55),
        ("99.5 gon", DMS, 89.55),
        ("89.125°", DMS, 89.125),
        ("-13.25", POSITION, -13.25),
        ("13 15 W", POSITION, -13.25),
        ("S 13°15′", POSITION, -13.25),
        ("52.5 N", POSITION, 52.5),
        ("+3.6″", UNITS["arcsec"], 0.001),
    ],
)
def test_degrees_gon_and_hemispheres(cell, unit, degrees):
    assert parse_figures(column(cell), unit, Settings()).values == pytest.approx(np.radians([degrees]))


@pytest.mark.parametrize(("cell", "unit"), [("99 02 45", "gon"), ("1 36", "arcsec")])
def test_spaced_figures_of_other_units_are_not_taken_for_degrees_and_minutes(cell, unit):
    assert parse_figures(column(cell), UNITS[unit], Settings()).unreadable.all()
