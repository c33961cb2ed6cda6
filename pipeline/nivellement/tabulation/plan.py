"""Every step in its order, and which of them a campaign's files allow."""

from nivellement.campaign import Campaign
from nivellement.errors import refusal
from nivellement.reading.file_names import refuse_misnamed_files
from nivellement.schemas.audit import CALCULATIONS, CORRECTIONS, FINDINGS, PRINTED
from nivellement.schemas.lambert import STAR_SIGHTS
from nivellement.schemas.mayer import BAROMETER_LOG, BAROMETER_PAIRS, METEOR_SIGHTS, VERTICAL_ANGLES
from nivellement.schemas.reliability import (
    ANGLE_READINGS,
    BASE_LEGS,
    INSTRUMENTS,
    QUADRILATERALS,
    RESECTIONS,
    TRIANGLES,
)
from nivellement.schemas.survey import GIVEN_LINES, HEIGHT_DIFFERENCES, STATIONS, ZENITH_SIGHTS
from nivellement.tabulation.adjustment import heights
from nivellement.tabulation.angles import corrected_angles, instrument_limits
from nivellement.tabulation.audit import printed_vs_computed
from nivellement.tabulation.barometry import barometric_differences
from nivellement.tabulation.bases import bases
from nivellement.tabulation.calculations import calculation_results
from nivellement.tabulation.datum_jumps import datum_jumps
from nivellement.tabulation.distances import distances
from nivellement.tabulation.error_budget import error_budget
from nivellement.tabulation.gauge_checks import gauge_checks, sea_level_checks
from nivellement.tabulation.gauge_comparisons import gauge_comparisons
from nivellement.tabulation.gauge_levels import gauge_levels
from nivellement.tabulation.input_steps import input_step
from nivellement.tabulation.legs import legs
from nivellement.tabulation.meteors import meteor_heights
from nivellement.tabulation.network import network
from nivellement.tabulation.object_heights import object_heights
from nivellement.tabulation.plane_figures import quadrilateral_areas, resected_stations, solved_triangles
from nivellement.tabulation.reciprocal import reciprocal
from nivellement.tabulation.refraction import refraction
from nivellement.tabulation.refraction_statistics import refraction_law, refraction_summary
from nivellement.tabulation.sea_level import (
    sea_level_annual,
    sea_level_half_years,
    sea_level_monthly,
    sea_level_seasonal,
)
from nivellement.tabulation.sea_level_summary import sea_level_summary
from nivellement.tabulation.sights import sights
from nivellement.tabulation.stars import star_refraction, star_refraction_models
from nivellement.tabulation.step import Step
from nivellement.tabulation.traverse import traverse
from nivellement.tabulation.zenith_pairs import zenith_pairs

STEPS: tuple[Step, ...] = (
    # Inputs
    input_step(CORRECTIONS),
    input_step(STATIONS),
    input_step(GIVEN_LINES),
    zenith_pairs,
    input_step(ZENITH_SIGHTS),
    input_step(HEIGHT_DIFFERENCES),
    input_step(BAROMETER_PAIRS),
    input_step(BAROMETER_LOG),
    input_step(VERTICAL_ANGLES),
    input_step(METEOR_SIGHTS),
    input_step(STAR_SIGHTS),
    input_step(ANGLE_READINGS),
    input_step(INSTRUMENTS),
    input_step(BASE_LEGS),
    input_step(TRIANGLES),
    input_step(QUADRILATERALS),
    input_step(RESECTIONS),
    input_step(CALCULATIONS),
    input_step(PRINTED),
    network,
    # Heights
    barometric_differences,
    distances,
    reciprocal,
    sights,
    legs,
    heights,
    traverse,
    error_budget,
    # Refraction
    refraction,
    refraction_summary,
    refraction_law,
    # Sea level
    gauge_levels,
    gauge_checks,
    sea_level_monthly,
    sea_level_checks,
    sea_level_annual,
    sea_level_half_years,
    sea_level_seasonal,
    datum_jumps,
    sea_level_summary,
    gauge_comparisons,
    # Methods
    object_heights,
    meteor_heights,
    star_refraction,
    star_refraction_models,
    corrected_angles,
    instrument_limits,
    bases,
    solved_triangles,
    quadrilateral_areas,
    resected_stations,
    # Audit
    calculation_results,
    printed_vs_computed,
)

TABLES = {table.name: table for step in STEPS for table in step.outputs} | {FINDINGS.name: FINDINGS}


def steps_for(campaign: Campaign) -> list[Step]:
    stems = [table.file for table in TABLES.values() if table.file]
    refuse_misnamed_files(campaign, stems)
    present = {f"file:{stem}" for stem in campaign.tables if stem in stems}
    present |= {"file:gauges"} if campaign.gauges else set()
    present |= {"file:network"} if campaign.network else set()
    steps = [step for step in STEPS if _joins(step, present, campaign)]
    if not steps:
        cause = (
            "holds no table that nivellement knows, such as zenith_pairs.csv, height_differences.csv "
            "or gauges/NAME.csv; `nivellement new` makes an example"
        )
        raise refusal(str(campaign.path), cause)
    return steps


def _joins(step: Step, present: set[str], campaign: Campaign) -> bool:
    if present.isdisjoint(step.when):
        return False
    for table in step.outputs:
        if table.name in present:
            cause = f"has both a network file and {table.file}; keep one of them"
            raise refusal(str(campaign.path), cause)
        present.add(table.name)
    return True


def needs(step: Step, steps: list[Step]) -> list[str]:
    """The tables that `step` reads, of those that `steps` make."""
    earlier = [table.name for other in steps[: steps.index(step)] for table in other.outputs]
    return earlier if "tables" in step.arguments else [name for name in earlier if name in step.arguments]


def doubting(steps: list[Step]) -> list[str]:
    """The first table of each step that can add findings."""
    return [step.name for step in steps if "findings" in step.arguments]
