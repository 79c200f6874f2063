"""The section [catalogue]."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from hazard.monitoring.events import DurationScale, LocatorSettings
from hazard.monitoring.events.magnitude import LocalScale
from workflows.stages.catalogue.fdsn import is_web_address
from workflows.stages.catalogue.recurrence_settings import Point, RecurrenceSettings
from workflows.study.fields import InputFile, Location, NonNegative, OneOrMany, Positive, Settings

StationDelays = Literal["auto", "fit", "given"]
USUAL_STATION_DELAYS: StationDelays = "auto"


class DurationScaleSettings(Settings):
    """The coefficients of the duration magnitude."""

    constant: float = DurationScale.constant
    per_lg_duration: Positive = DurationScale.per_lg_duration
    per_km: float = DurationScale.per_km


class LocalScaleSettings(Settings):
    """The coefficients of the local magnitude, and terms that are known for some stations."""

    per_lg_km: NonNegative = LocalScale.per_lg_km
    per_km: float = LocalScale.per_km
    constant: float = LocalScale.constant
    station_terms: dict[str, Annotated[float, Field(ge=-3, le=3)]] = Field(default_factory=dict)


class ConversionSettings(Settings):
    """A relation to Mw: straight lines between points of [magnitude, Mw]."""

    points: tuple[tuple[float, Annotated[float, Field(ge=-5, le=10)]], ...]
    source: str = ""  # for the report


def _file_or_address(location: Any, as_file: ValidatorFunctionWrapHandler) -> Path | str:
    """An address is kept as text, and fetched when the section is planned."""
    source: Path | str = location if is_web_address(location) else as_file(location)
    return source


def _points_alone(relation: Any) -> Any:
    return {"points": relation} if isinstance(relation, list) else relation


CatalogueSource = Annotated[InputFile, WrapValidator(_file_or_address)]
Conversion = Annotated[ConversionSettings, BeforeValidator(_points_alone)]


class CatalogueSettings(Settings):
    """Picks to locate, or ready catalogues; and the recurrence to fit."""

    model: InputFile | None = None
    picks: Location | None = None
    stations: InputFile | None = None
    events: Annotated[tuple[CatalogueSource, ...], OneOrMany] | None = None
    conversions: dict[str, Conversion] = Field(default_factory=dict)
    station_delays: StationDelays = USUAL_STATION_DELAYS
    model_error_s: NonNegative | None = None
    max_depth_km: Positive | None = None
    max_error_km: Positive = LocatorSettings.max_error_km
    section: tuple[Point, Point] | None = None
    section_width_km: Positive | None = None
    duration_scale: DurationScaleSettings = DurationScaleSettings()
    local_scale: LocalScaleSettings | None = None
    reference_events: InputFile | None = None
    recurrence: RecurrenceSettings | None = None

    @model_validator(mode="after")
    def _one_source_of_events(self) -> Self:
        if not self.events and self.model is None:
            raise ValueError("give model, a velocity model to locate in, or events, a catalogue")
        if self.conversions and not self.events:
            raise ValueError("conversions apply to events; for picks, give local_scale")
        idle = sorted(self.model_fields_set - {"events", "conversions", "recurrence"})
        if self.events and idle:
            raise ValueError(f"events are located already; remove {', '.join(idle)}")
        if self.section_width_km and not self.section:
            raise ValueError("section_width_km needs section, the two ends of the line")
        return self
