"""The keys of [site]."""

from typing import Annotated, Any, Literal, cast

import numpy as np
from pydantic import Field

from hazard._units import USUAL_DAMPING
from hazard.site.analysis import Analysis, Method
from hazard.site.assumptions import SoilModel
from hazard.site.column import Stress
from hazard.site.empirical import REGULARISATION
from hazard.site.increments import RIGIDITY_DEPTH_M, WATER_EXPONENT
from hazard.site.investigation import (
    AREA_RATIO_RANGE,
    BASE_DEPTH_RANGE_M,
    BASE_VS_RANGE_M_S,
    NKT_RANGE,
    GroundOptions,
    Zero,
)
from hazard.site.measured import Source
from hazard.site.response import WaveField
from hazard.site.variation import SoilScatter
from workflows.stages.site.terrain.settings import (
    LiquefactionSettings,
    RouteSettings,
    SectionSettings,
    SlopeSettings,
)
from workflows.study.fields import (
    Count,
    InputFile,
    Name,
    NonNegative,
    OneOrMany,
    Positive,
    Settings,
)

PERIODS_S = (0.0, *(float(f"{period:.3g}") for period in np.logspace(-1.7, 1, 55)))

Files = Annotated[tuple[InputFile, ...], OneOrMany]
Positives = Annotated[tuple[Positive, ...], OneOrMany, Field(min_length=1)]
StructurePeriods = Annotated[tuple[Annotated[Positive, Field(ge=0.02, le=20)], ...], OneOrMany]
Fraction = Annotated[NonNegative, Field(le=1)]


class RandomSettings(Settings):
    """[site.random]"""

    realisations: Annotated[Count, Field(le=1_000_000)] = 30
    vs_sigma: Fraction = SoilScatter.vs_sigma
    vs_correlation: Fraction = SoilScatter.vs_correlation
    thickness_sigma: Fraction = SoilScatter.thickness_sigma
    strain_sigma: Fraction = SoilScatter.strain_sigma


def _within(bounds: tuple[float, float]) -> Any:
    return Field(ge=bounds[0], le=bounds[1])


class GroundSettings(Settings):
    """[site.ground]: what logs in AGS4 and cone tests may lack."""

    water_table_m: Annotated[NonNegative, Field(le=1000)] | None = None
    water_depth_m: Annotated[NonNegative, Field(le=11_000)] | None = None
    area_ratio: Annotated[Positive, _within(AREA_RATIO_RANGE)] | None = None
    nkt: Annotated[Positive, _within(NKT_RANGE)] | None = None
    zeroed_at: Zero = GroundOptions.zeroed_at
    base_depth_m: Annotated[Positive, _within(BASE_DEPTH_RANGE_M)] | None = None
    base_vs_m_s: Annotated[Positive, _within(BASE_VS_RANGE_M_S)] | None = None
    locations: Annotated[tuple[str, ...], OneOrMany] = ()

    def options(self) -> GroundOptions:
        """The same for the methods."""
        return GroundOptions(**dict(self))


class IncrementSettings(Settings):
    """[site.increments]"""

    reference_vs_m_s: Annotated[Positive, Field(ge=50, le=5000)] | None = None
    reference_density_kg_m3: Annotated[Positive, Field(ge=800, le=3500)] | None = None
    depth_m: Annotated[Positive, Field(ge=1, le=20)] = RIGIDITY_DEPTH_M
    water_exponent: Literal[1, 2] = WATER_EXPONENT
    period_s: Positive | None = None


class HazardSettings(Settings):
    """[site.hazard]"""

    site: str | None = None
    motions: Name | None = None
    pga_g: Annotated[Positives, Field(min_length=3)] = (0.01, 0.05, 0.15, 0.3, 0.6, 1.0)
    members: Count | None = None


class PairSettings(Settings):
    """[site.measured.NAME]: simultaneous records on a site and on reference ground."""

    source: Source = "earthquakes"
    records: Annotated[Files, Field(min_length=1)]
    reference_records: Annotated[Files, Field(min_length=1)]
    carry: Files = ()
    regularisation: Annotated[Positive, Field(le=1)] = REGULARISATION


class RefractionSettings(Settings):
    """[site.refraction]"""

    first_arrivals: InputFile
    layers: Annotated[Count, Field(ge=2, le=6)] = 2


class SiteSettings(Settings):
    """[site]"""

    profiles: Annotated[Files, Field(min_length=1)] | None = None
    curves: InputFile | None = None
    calibrate_on: str | None = None
    stress: Stress = Analysis.stress
    motions: Annotated[tuple[Name, ...], OneOrMany] | None = None
    records: Files = ()
    units: str | None = None
    dt_s: Positive | None = None
    scales: Positives | None = None
    pga_g: Annotated[tuple[Annotated[Positive, Field(le=5)], ...], OneOrMany] = ()
    recorded_on: str | None = None

    method: Method = Analysis.method
    soil_model: SoilModel = Analysis.soil_model
    subdivide: bool = Analysis.subdivide
    refinement: Positive = Analysis.refinement
    input_field: WaveField = Analysis.input_field
    input_depth_m: NonNegative | None = None
    output_field: WaveField = Analysis.output_field
    max_frequency_hz: Positive | None = None
    wave: Literal["SH", "SV"] = cast(Literal["SH", "SV"], Analysis.wave)
    angle_deg: NonNegative = Analysis.angle_deg
    strain_ratio: Positive = Analysis.strain_ratio
    tolerance: Annotated[Positive, Field(le=0.2)] = Analysis.tolerance
    max_iterations: Count = Analysis.max_iterations
    viscosity_s: NonNegative | None = None
    max_step_s: Positive | None = None

    periods_s: Annotated[tuple[NonNegative, ...], OneOrMany, Field(min_length=1)] = PERIODS_S
    damping: Annotated[NonNegative, Field(lt=1)] = USUAL_DAMPING
    depths_m: Annotated[tuple[Positive | Literal["bedrock"], ...], OneOrMany] = ()
    at2: bool = True
    zone_reach_km: Positive | None = None
    compare_methods: bool = True
    base_intensity: Annotated[Positive, Field(ge=4, le=10)] | None = None
    structure_periods_s: Annotated[StructurePeriods, Field(min_length=1, max_length=2)] | None = (
        None
    )
    altered: dict[str, str] = Field(default_factory=dict)
    stations: dict[str, str] = Field(default_factory=dict)

    ground: GroundSettings = GroundSettings()
    random: RandomSettings | None = None
    increments: IncrementSettings = IncrementSettings()
    hazard: HazardSettings | None = None
    measured: dict[Name, PairSettings] = Field(default_factory=dict)
    refraction: RefractionSettings | None = None
    route: RouteSettings | None = None
    sections: dict[Name, SectionSettings] = Field(default_factory=dict)
    slope: SlopeSettings | None = None
    liquefaction: LiquefactionSettings | None = None
