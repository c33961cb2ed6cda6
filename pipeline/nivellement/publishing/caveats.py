"""What a reader must know before relying on the headlines."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from nivellement.normal_errors import PROBABLE_PER_RMS
from nivellement.publishing.headlines import end_point
from nivellement.schemas.adjustment import HEIGHTS
from nivellement.schemas.common import END_NAMES
from nivellement.schemas.heights import TRAVERSE
from nivellement.settings import Settings
from nivellement.units import ARCSEC_RAD

_TRIGONOMETRIC = ("reciprocal", "one-sided")
_LEFT_OUT_OF_SD = {
    "reciprocal": "refraction that differs steadily between a line's two ends",
    "one-sided": "an error that the adopted values of k share",
    "levelled": "an error that the levelled differences share (a rod's scale, say)",
    "barometric": "a steady difference in pressure between two places at one height",
}


def caveats(tables: Mapping[str, pd.DataFrame], settings: Settings) -> list[tuple[str, str]]:
    """Each is a title and a paragraph."""
    found: list[tuple[str, str]] = []
    traverse = tables.get("traverse", TRAVERSE.empty())
    if len(heights := tables.get("heights", HEIGHTS.empty())) and len(legs := tables["legs"]):
        found.append(("What the sd leaves out.", " ".join(_left_out(traverse, legs, heights))))
    if "adjustment_summary" in tables:
        found += _cut_off(tables["adjustment_summary"], tables["legs"])
        found += _poor_fit(tables["adjustment_summary"])
    if len(traverse):
        found += _worked_back(traverse, settings)
        found += _probable_error(traverse, settings)
    if "refraction_law" in tables:
        found += _k_at_noon(tables["refraction_law"])
    if "sea_level_summary" in tables:
        found.append(("Sea level is relative.", _sea_level(tables["sea_level_summary"])))
    return found


def _left_out(traverse: pd.DataFrame, legs: pd.DataFrame, heights: pd.DataFrame) -> Iterator[str]:
    methods = set(legs["method"].unique())
    others = [text for method, text in _LEFT_OUT_OF_SD.items() if method in methods]
    if methods.isdisjoint(_TRIGONOMETRIC):
        yield f"It does not cover {', or '.join(others)}."
    else:
        yield _deflection(traverse, legs)
        yield f"Nor does the sd cover errors in the distances, or {', or '.join(others)}."
    if heights["fixed"].any():
        yield "The fixed heights are taken as exact."
    else:
        yield "No height is fixed, so heights and sd are relative to a datum within the network."


def _deflection(traverse: pd.DataFrame, legs: pd.DataFrame) -> str:
    text = (
        "Above all, the deflection of the vertical. Zenith distances count from the plumb line, and where it "
        "leans otherwise at the stations than between them, each arcsecond costs "
        f"{ARCSEC_RAD * 1e6:.1f} mm a kilometre. No repetition shows this."
    )
    route = pd.Index(traverse.loc[traverse["on_route"], "station"])
    sighted = legs[legs["method"].isin(_TRIGONOMETRIC)].drop_duplicates(END_NAMES)
    near, far = (route.get_indexer(sighted[end]) for end in END_NAMES)
    distance_m = sighted.loc[(near >= 0) & (far >= 0), "distance_m"]
    effect_m = ARCSEC_RAD * np.sqrt((distance_m**2).sum())
    if effect_m < 0.001:
        return text
    return f"{text} One arcsecond on each line of the route, at random, adds up to {effect_m:.2g} m."


def _cut_off(adjustment_summary: pd.DataFrame, legs: pd.DataFrame) -> Iterator[tuple[str, str]]:
    if adjustment_summary["legs"].sum() < len(legs):
        yield (
            "Some points have no height.",
            "Every way to them leads through rows that are unreadable or in doubt. The findings name them.",
        )


def _poor_fit(adjustment_summary: pd.DataFrame) -> Iterator[tuple[str, str]]:
    for fit in adjustment_summary[adjustment_summary["variance_test"] == "too large"].itertuples():
        yield (
            "The legs fit worse than their sd allow.",
            f"The residuals are {fit.variance_factor**0.5:.1f} times as large as expected, so a leg holds a "
            "blunder or some sd are too small. The heights' sd are "
            f"{'' if fit.sd_scale == 'a posteriori' else 'not '}enlarged for it.",
        )


def _worked_back(traverse: pd.DataFrame, settings: Settings) -> Iterator[tuple[str, str]]:
    if count := int(traverse["worked_back"].sum()):
        end = end_point(traverse, settings)
        yield (
            "Distances that were worked back.",
            f"For {count:,} of the {len(traverse):,} points, {end['station']} "
            f"{'among them' if end['worked_back'] else 'not among them'}, the carried height rests on a "
            "distance that was worked back from a result. To that extent it is no independent check of "
            "that result, and no sd allows for it.",
        )


def _probable_error(traverse: pd.DataFrame, settings: Settings) -> Iterator[tuple[str, str]]:
    if end_point(traverse, settings)["probable_error_m"] > 0:
        yield (
            "The probable error is not the sd.",
            "It follows the old books: the error of a single pair on each line, or else "
            f"{PROBABLE_PER_RMS} of a leg's sd, summed in quadrature since the last fixed point. The sd is "
            "that of the lines' means, and allows for the error that the pairs of one morning or afternoon "
            "share.",
        )


def _sea_level(sea_level_summary: pd.DataFrame) -> str:
    text = "Levels count from each gauge's own zero."
    if sea_level_summary["trend_mm_per_year"].isna().all():
        return text
    return f"{text} A trend includes any movement of the land or of that zero. Its ± is one sd."


def _k_at_noon(refraction_law: pd.DataFrame) -> Iterator[tuple[str, str]]:
    for remark in refraction_law.loc[refraction_law["parameter"] == "intercept", "remark"].dropna():
        yield "Refraction at noon.", remark
