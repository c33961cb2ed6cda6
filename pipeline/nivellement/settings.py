"""What campaign.toml may say."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

from nivellement.errors import quote
from nivellement.units import UNITS, Unit, define_units, unknown_unit

FORMAT_VERSION = 1

BarometerRule = Literal["plain", "de_luc", "hypsometric"]
RefractionModel = Literal["tobias_mayer", "lambert", "erfa", "ray_trace"]


class Ellipsoid(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    semi_major_axis_m: float = Field(default=6_378_137.0, gt=1e6, lt=1e8)
    inverse_flattening: float = Field(default=298.257222101, gt=10)

    @property
    def mean_radius_m(self) -> float:
        return self.semi_major_axis_m * (1 - 1 / (3 * self.inverse_flattening))


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    format_version: int = Field(
        default=FORMAT_VERSION, ge=1, description="The version of the campaign format."
    )
    title: str = Field(default="", description="The campaign's title in the report.")
    citation: str = Field(default="", description="Where the observations come from.")

    units: dict[str, str] = Field(default={}, description='Units of your own, each as `name = "0.29 m"`.')
    length_unit: str = Field(default="m", description="The unit of distances and heights.")
    level_unit: str = Field(default="m", description="The unit of gauge levels, where the file names none.")
    missing_levels: list[float] = Field(
        default=[],
        description="Figures that stand for a missing gauge level, besides the usual ones such as -9999.",
    )
    foot: str = Field(default="", description="The foot that `ft`, `in` and `lines` in a table belong to.")
    angle_unit: Literal["dms", "deg", "gon"] = Field(
        default="dms", description="The unit of observed angles."
    )
    pressure_unit: str = Field(default="hpa", description="The unit of pressures.")
    temperature_unit: str = Field(default="celsius", description="The unit of temperatures.")
    day_starts: Literal["midnight", "noon"] = Field(
        default="midnight", description="`noon` for astronomical days."
    )
    calendar: Literal["gregorian", "julian"] = Field(
        default="gregorian", description="The calendar of all dates."
    )
    date_order: Literal["day_first", "month_first", "year_first"] | None = Field(
        default=None, description="How to read `4/8/1835`, where the column does not show it."
    )
    century_starts: int | None = Field(
        default=None, ge=1, le=9900, description="The earliest year that a year of two digits can mean."
    )
    day_numbers: Literal["spreadsheet", "spreadsheet_1904", "mjd"] | None = Field(
        default=None, description="Whose count of days a date such as `43831` is."
    )
    decimal_mark: Literal[".", ","] | None = Field(
        default=None, description="How to read `1,234` and `1.234`, where the file does not show it."
    )
    encoding: str = Field(
        default="", description="The code page of files that are not Unicode; Windows-1252 by default."
    )
    columns: dict[str, dict[str, str]] = Field(
        default={}, description="For each table, what your file calls its columns."
    )

    prime_meridian_deg: float = Field(
        default=0.0, description="Where longitudes count from, east of Greenwich."
    )
    ellipsoid: Ellipsoid = Field(
        default=Ellipsoid(), description="The figure of the earth; GRS 80 by default."
    )
    scale_to_height: bool = Field(
        default=True, description="Lengthen a distance on the ellipsoid to its line's own height."
    )
    end_point: str = Field(
        default="", description="The point whose height is the headline; by default the last."
    )
    k: float = Field(default=0.13, description="The coefficient of refraction for a sight that gives none.")
    k_sd: float = Field(
        default=0.05, gt=0, description="The sd of an adopted k, where no pairs show its scatter."
    )
    zenith_sd_arcsec: float = Field(
        default=3.0, gt=0, description="The sd of one zenith distance, where no pairs show its scatter."
    )
    levelling_sd_m: float = Field(
        default=0.001, gt=0, description="The sd of a height difference that gives none."
    )
    day_length_latitude_deg: float | None = Field(
        default=None,
        ge=-90,
        le=90,
        description="One latitude for all day lengths; by default each line's own.",
    )
    leave_out_of_law: dict[str, str] = Field(
        default={},
        description="Patterns of group labels to leave out of the refraction laws, each with its reason.",
    )

    barometer_rule: BarometerRule = Field(
        default="hypsometric", description="The rule for a pair that names none."
    )
    pressure_sd_pa: float = Field(default=30.0, gt=0, description="The sd of one reading of a barometer.")
    air_temperature_sd_celsius: float = Field(
        default=2.0, gt=0, description="The sd of the mean temperature of the air between two barometers."
    )
    refraction_model: RefractionModel = Field(
        default="ray_trace", description="The model for a star that names none."
    )

    distance_relative_sd: float = Field(
        default=1e-4,
        ge=0,
        lt=1,
        description="The sd of a line's length over that length, for the error budget.",
    )
    k_difference_sd: float = Field(
        default=0.02,
        ge=0,
        description="The sd of k at one end less k at the other, where no sittings show it.",
    )
    danger_circle_margin_deg: float = Field(
        default=5.0,
        ge=0,
        lt=90,
        description="A resection whose angles come this near the danger circle is refused.",
    )

    @property
    def all_units(self) -> dict[str, Unit]:
        return UNITS | define_units(self.units)

    def unit(self, name: str) -> Unit:
        return self.all_units[name]

    @field_validator("units")
    @classmethod
    def _definable(cls, units: dict[str, str]) -> dict[str, str]:
        define_units(units)
        return units

    @field_validator("length_unit", "level_unit", "foot", "pressure_unit", "temperature_unit")
    @classmethod
    def _a_fitting_unit(cls, name: str, info: ValidationInfo) -> str:
        dimension = {"pressure_unit": "pressure", "temperature_unit": "temperature"}.get(
            info.field_name or "", "length"
        )
        if "units" in info.data:
            known = UNITS | define_units(info.data["units"])
            fitting = [unit.name for unit in known.values() if unit.dimension == dimension]
            if name not in fitting:
                raise ValueError(unknown_unit(name, fitting, f"unit of {dimension}"))
        return name

    @field_validator("encoding")
    @classmethod
    def _a_code_page(cls, name: str) -> str:
        try:
            "a".encode(name)
        except (LookupError, ValueError):
            raise ValueError(
                f"unknown encoding {quote(name)}; use a name such as cp1250 or mac_roman"
            ) from None
        return name
