"""The keys of [detect]."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from hazard.monitoring.detector import Detector, Preset
from hazard.monitoring.events import PickerSettings
from hazard.monitoring.templates.matcher import Matcher
from workflows.study.fields import Band, Count, Location, NonNegative, OneOrMany, Positive, Settings

_LEAST_THRESHOLD_MAD = 6  # four standard deviations, which noise reaches several times an hour


class PickingSettings(Settings):
    """What the picker may assume of the events."""

    band_hz: tuple[Positive, Positive] = PickerSettings.band_hz
    coda_band_hz: tuple[Positive, Positive] = PickerSettings.coda_band_hz
    polarisation_window_s: Annotated[Positive, Field(le=30)] = PickerSettings.polarisation_window_s
    max_s_minus_p_s: Annotated[Positive, Field(le=300)] = PickerSettings.max_s_minus_p_s
    max_moveout_s: Annotated[Positive, Field(le=300)] = PickerSettings.max_moveout_s
    vp_vs: Annotated[float, Field(gt=1)] = PickerSettings.vp_vs

    @field_validator("band_hz", "coda_band_hz")
    @classmethod
    def _low_then_high(cls, band_hz: tuple[float, float]) -> tuple[float, float]:
        if band_hz[0] >= band_hz[1]:
            raise ValueError("must be [low, high]")
        return band_hz


class TemplateSettings(Settings):
    """Matching known events against the archive. With no events or picks, the located ones."""

    events: Annotated[tuple[str, ...], OneOrMany] = ()
    picks: Location | None = None
    band_hz: Band = Matcher.band_hz
    length_s: Positive = Matcher.length_s
    threshold_mad: Annotated[Positive, Field(ge=_LEAST_THRESHOLD_MAD)] = Matcher.threshold_mad
    min_correlation: Annotated[NonNegative, Field(lt=1)] = Matcher.min_correlation

    @model_validator(mode="after")
    def _window_suits_band(self) -> Self:
        self.matcher()
        return self

    def matcher(self) -> Matcher:
        """The settings of the method."""
        return Matcher(**self.model_dump(exclude={"events", "picks"}))


class DetectorSettings(Settings):
    """The detector's parameters. One that is left out has the preset's value."""

    band_hz: tuple[Positive, Positive] | None = None
    block_s: Positive | None = None
    background_s: Positive | None = None
    threshold: Positive | None = None
    min_duration_s: NonNegative | None = None
    max_duration_s: Positive | None = None
    min_channels: Count | None = None
    min_stations: Count | None = None
    tolerance_s: NonNegative | None = None
    merge_s: NonNegative | None = None
    chance_per_day: Positive | None = None


class DetectSettings(DetectorSettings):
    """Scanning the study's archive, and picking what is found."""

    preset: Preset = Detector.preset
    channels: Annotated[tuple[str, ...], OneOrMany] = ()
    task_h: Literal[1, 2, 3, 4, 6, 8, 12, 24] = 24
    pick: bool = True
    picker: PickingSettings = Field(default_factory=PickingSettings)
    templates: TemplateSettings | None = None
