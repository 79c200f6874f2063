"""The section [psha] of a study."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from hazard.psha import Calculation, Reach, Scatter
from hazard.psha.sharing import Sharing
from hazard.sources import Discretisation
from hazard.sources.mapped import FaultRules
from hazard.sources.regional import MIN_MAGNITUDE, Method
from workflows.study.fields import InputFile, NonNegative, OneOrMany, Positive, Settings


def _equally_weighted(models: Any) -> Any:
    names = [models] if isinstance(models, str) else models
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        return models
    return {name: names.count(name) / len(names) for name in names}


Models = Annotated[dict[str, NonNegative], BeforeValidator(_equally_weighted)]
Longitude = Annotated[float, Field(ge=-360, le=360)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Vs30 = Annotated[float, Field(ge=50, le=5000)]
AttenuationRegion = Annotated[int, Field(ge=0, le=5)]
Convertible = Literal[
    "geometric mean", "GMRotI50", "RotD50", "larger horizontal", "random horizontal"
]
Places = tuple[tuple[Longitude, Latitude], ...]
Files = Annotated[tuple[InputFile, ...], OneOrMany]
Numbers = Annotated[tuple[Positive, ...], OneOrMany]
Texts = Annotated[tuple[str, ...], OneOrMany]
Magnitude = Annotated[Positive, Field(le=10)]
Dip = Annotated[Positive, Field(ge=1, le=90)]
Rake = Annotated[float, Field(ge=-180, le=180)]
FaultDepth = Annotated[NonNegative, Field(le=100)]


def _with_bounds(rates: tuple[float, ...]) -> tuple[float, ...]:
    if len(rates) not in (1, 3) or not 0 < max(rates) <= 250:
        raise ValueError("must be mm a year, up to 250: one rate, or [preferred, least, most]")
    if rates[1:] and not rates[1] <= rates[0] <= rates[2]:
        raise ValueError("must be in the order [preferred, least, most]")
    return rates


SlipRate = Annotated[tuple[NonNegative, ...], OneOrMany, AfterValidator(_with_bounds)]


class Site(Settings):
    """One site. What it leaves out of its ground comes from [psha]."""

    name: str = ""
    longitude: Longitude
    latitude: Latitude
    vs30_m_s: Vs30 | None = None
    vs30_measured: bool | None = None
    z1_m: NonNegative | None = None
    z2p5_km: NonNegative | None = None
    backarc: bool | None = None
    region: AttenuationRegion | None = None


class Layout(Settings):
    """Sites at a spacing, inside an outline or along a line."""

    points: Places = ()
    file: InputFile | None = None
    spacing_km: Positive


class FaultChange(Settings):
    """What the study knows better of one mapped fault."""

    slip_rate_mm_yr: SlipRate | None = None
    dip_deg: Dip | None = None
    dip_azimuth_deg: Annotated[NonNegative, Field(le=360)] | None = None
    rake_deg: Rake | None = None
    upper_depth_km: FaultDepth | None = None
    lower_depth_km: FaultDepth | None = None
    max_magnitude: Magnitude | None = None


class FaultSettings(Settings):
    """How mapped faults become sources, and how faults share magnitudes with a background."""

    recurrence: str = FaultRules.recurrence
    b_value: Positive = FaultRules.b_value
    min_magnitude: Magnitude = FaultRules.min_magnitude
    max_magnitude: Magnitude = FaultRules.max_magnitude
    scaling: str = FaultRules.scaling
    aseismic_fraction: NonNegative = FaultRules.aseismic_fraction
    upper_depth_km: FaultDepth = FaultRules.upper_depth_km
    lower_depth_km: FaultDepth = FaultRules.lower_depth_km
    region: str = FaultRules.region
    threshold_magnitude: Magnitude = Sharing.threshold_magnitude
    buffer_km: Annotated[NonNegative, Field(le=100)] = Sharing.buffer_km
    omit: Texts = ()
    by_name: dict[str, FaultChange] = Field(default_factory=dict)


class BackgroundSettings(Settings):
    """Sources from the catalogue. Depths and mechanism are given as for any domain."""

    method: Annotated[dict[Method, NonNegative], BeforeValidator(_equally_weighted)] = Field(
        default={"smoothed": 1.0}
    )
    min_magnitude: Magnitude = MIN_MAGNITUDE
    max_magnitude: Magnitude | None = None
    region: str = ""
    depths_km: Annotated[tuple[NonNegative, ...], OneOrMany] | None = None
    depth_weights: Annotated[tuple[NonNegative, ...], OneOrMany] | None = None
    upper_depth_km: NonNegative | None = None
    lower_depth_km: Positive | None = None
    strike_deg: Annotated[tuple[NonNegative, ...], OneOrMany] | None = None
    dip_deg: Dip | None = None
    rake_deg: Rake | None = None
    planes: list[dict[str, Any]] | None = None
    scaling: str | None = None
    aspect_ratio: Positive | None = None


class SourceSet(Settings):
    """Sources, in files and in the study, and the branches of their recurrence."""

    source_files: Files = ()
    sources: tuple[dict[str, Any], ...] = ()
    rates_file: InputFile | None = None
    branches: tuple[dict[str, Any], ...] = ()
    background: BackgroundSettings | None = None


class SourceModelSettings(SourceSet):
    """One of several source models. The sources of [psha] itself belong to all of them."""

    name: str
    weight: NonNegative


class StepSettings(Settings):
    """The discretisation."""

    magnitude_step: Annotated[float, Field(ge=0.005, le=1)] = Discretisation.magnitude_step
    fault_step_km: Annotated[float, Field(ge=0.01, le=20)] = Discretisation.fault_step_km
    area_step_km: Annotated[float, Field(ge=0.1, le=20)] = Discretisation.area_step_km


class DisaggregationSettings(Settings):
    """What to disaggregate, by default everything, and into which bins."""

    sites: Texts = ()
    imts: Texts = ()
    return_periods_yr: Numbers = ()
    levels: Numbers = ()
    magnitude_bin: Positive = 0.5
    distance_bin_km: Positive = 10.0
    location_bin_km: Positive = 25.0
    epsilon_edges: tuple[float, ...] = (-2.0, -1.0, 0.0, 1.0, 2.0)
    epsilon_star: bool = False


class PshaSettings(SourceSet):
    """Probabilistic hazard."""

    sites: tuple[Site, ...] = ()
    sites_file: InputFile | None = None
    grid: Layout | None = None
    route: Layout | None = None
    vs30_m_s: Vs30 = 760.0
    vs30_measured: bool = False
    z1_m: NonNegative | None = None
    z2p5_km: NonNegative | None = None
    backarc: bool | None = None
    region: AttenuationRegion | None = None

    source_models: tuple[SourceModelSettings, ...] = ()
    faults: FaultSettings = Field(default_factory=FaultSettings)
    models: Models = Field(default_factory=dict)
    models_by_region: dict[str, Models] = Field(default_factory=dict)
    component: Convertible | None = None

    imts: Texts = ()
    periods_s: Annotated[tuple[NonNegative, ...], OneOrMany] = ()
    levels: dict[str, tuple[Positive, ...]] = Field(default_factory=dict)
    return_periods_yr: Annotated[Numbers, Field(min_length=1)] = (475.0, 975.0, 4975.0, 9975.0)
    investigation_time_yr: Positive = Calculation.investigation_time_yr
    truncation: Annotated[float, Field(ge=0, allow_inf_nan=True)] = Scatter.truncation
    truncated_tails: Literal["both", "upper"] = "both"
    sigma: NonNegative | None = None
    max_distance_km: Annotated[float, Field(gt=0, le=2000)] = Reach.distances_km[0]
    discretisation: StepSettings = Field(default_factory=StepSettings)

    quantiles: Annotated[tuple[Annotated[float, Field(gt=0, lt=1)], ...], OneOrMany] = ()
    each_branch: bool = False
    deterministic: bool = False
    disaggregation: DisaggregationSettings | None = None
