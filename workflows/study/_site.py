"""The keys of [site]."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from workflows.study._settings import (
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
Fraction = Annotated[NonNegative, Field(le=1)]


class RandomSettings(Settings):
    """[site.random]"""

    realisations: Annotated[Count, Field(le=1_000_000)] = 30
    vs_sigma: Fraction = 0.2
    vs_correlation: Fraction = 0.7
    thickness_sigma: Fraction = 0.0
    strain_sigma: Fraction = 0.0


class IncrementSettings(Settings):
    """[site.increments]"""

    reference_vs_m_s: Annotated[Positive, Field(ge=50, le=5000)] | None = None
    reference_density_kg_m3: Annotated[Positive, Field(ge=800, le=3500)] | None = None
    depth_m: Annotated[Positive, Field(ge=1, le=20)] = 10.0
    water_exponent: Literal[1, 2] = 2
    period_s: Positive | None = None


class HazardSettings(Settings):
    """[site.hazard]"""

    site: str | None = None
    motions: Name | None = None
    pga_g: Annotated[Positives, Field(min_length=3)] = (0.01, 0.05, 0.15, 0.3, 0.6, 1.0)
    members: Count | None = None


class PairSettings(Settings):
    """[site.measured.NAME]: simultaneous records on a site and on reference ground."""

    source: Literal["earthquakes", "microtremor"] = "earthquakes"
    records: Annotated[Files, Field(min_length=1)]
    reference_records: Annotated[Files, Field(min_length=1)]
    carry: Files = ()
    regularisation: Annotated[Positive, Field(le=1)] = 0.01


class RefractionSettings(Settings):
    """[site.refraction]"""

    first_arrivals: InputFile
    layers: Annotated[Count, Field(ge=2, le=6)] = 2


class SiteSettings(Settings):
    """[site]"""

    profiles: InputFile | None = None
    curves: InputFile | None = None
    calibrate_on: str | None = None
    stress: Literal["overburden", "atmospheric"] = "overburden"

    motions: Annotated[tuple[Name, ...], OneOrMany] | None = None
    records: Files = ()
    units: str | None = None
    dt_s: Positive | None = None
    scales: Positives | None = None
    pga_g: Annotated[tuple[Annotated[Positive, Field(le=5)], ...], OneOrMany] = ()
    recorded_on: str | None = None

    method: Literal["linear", "eql", "nonlinear"] = "nonlinear"
    subdivide: bool = True
    refinement: Positive = 1.0
    input_field: Literal["outcrop", "within"] = "outcrop"
    input_depth_m: NonNegative | None = None
    output_field: Literal["outcrop", "within"] = "within"
    max_frequency_hz: Positive | None = None
    wave: Literal["SH", "SV"] = "SH"
    angle_deg: NonNegative = 0.0
    strain_ratio: Positive = 0.65
    tolerance: Annotated[Positive, Field(le=0.2)] = 1e-3
    max_iterations: Count = 200
    viscosity_s: NonNegative | None = None
    max_step_s: Positive | None = None

    periods_s: Annotated[tuple[NonNegative, ...], OneOrMany, Field(min_length=1)] = PERIODS_S
    damping: Annotated[NonNegative, Field(lt=1)] = 0.05
    depths_m: Annotated[tuple[Positive | Literal["bedrock"], ...], OneOrMany] = ()
    at2: bool = True
    zone_reach_km: Positive | None = None
    stations: dict[str, str] = Field(default_factory=dict)

    random: RandomSettings | None = None
    increments: IncrementSettings = IncrementSettings()
    hazard: HazardSettings | None = None
    measured: dict[Name, PairSettings] = Field(default_factory=dict)
    refraction: RefractionSettings | None = None
