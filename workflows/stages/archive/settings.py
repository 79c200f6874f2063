"""The keys of [campaign] and [ingest]."""

from datetime import UTC, datetime
from typing import Annotated, Self

from pydantic import Field, model_validator

from hazard.monitoring.campaign.campaign import NOISES, Campaign, Noise, Seismicity
from workflows.study.fields import (
    Count,
    InputFile,
    Location,
    NonNegative,
    OneOrMany,
    Positive,
    Settings,
)


class ResonanceSettings(Settings):
    """A station's soft layer."""

    resonance_hz: Positive
    gain: Annotated[float, Field(ge=1, le=30)]


class CampaignSettings(Settings):
    """A simulated seabed campaign."""

    stations: InputFile
    velocity_model: InputFile
    start: datetime = datetime(2024, 6, 1, tzinfo=UTC)
    days: Annotated[Positive, Field(ge=0.001, le=3660)] = 1.0
    rate_hz: Count = Campaign.rate_hz
    counts_per_m_s: Positive = Campaign.counts_per_m_s
    noise_m_s: Positive = Campaign.noise_m_s
    noises: tuple[Noise, ...] = NOISES
    shocks_per_day: Annotated[NonNegative, Field(le=20_000)] = Campaign.shocks_per_day
    resonances: dict[str, ResonanceSettings] = Field(default_factory=dict)
    drift_s_per_day: dict[str, float] = Field(default_factory=dict)
    events_per_day: NonNegative = Seismicity.events_per_day
    min_magnitude: float = Seismicity.min_magnitude
    max_magnitude: float = Seismicity.max_magnitude
    b_value: Positive = Seismicity.b_value
    radius_km: NonNegative = Seismicity.radius_km
    depth_km: tuple[NonNegative, NonNegative] = Seismicity.depth_km
    stress_drop_mpa: Positive = Seismicity.stress_drop_mpa
    paired_share: NonNegative = Seismicity.paired_share
    distant_per_day: NonNegative = Campaign.distant_per_day
    fin_whales_per_day: NonNegative = Campaign.fin_whales_per_day
    blue_whales_per_day: NonNegative = Campaign.blue_whales_per_day


class IngestSettings(Settings):
    """Waveform files to make the study's archive from, or an archive that exists."""

    paths: Annotated[tuple[Location, ...], OneOrMany] = ()
    stations: InputFile | None = None
    drift: InputFile | None = None
    estimate_drift: str | None = None
    counts_per_m_s: Positive | None = None
    archive: Location | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.archive and self.model_fields_set != {"archive"}:
            raise ValueError("an archive is used as it is; give no other key beside archive")
        if not self.archive and not self.paths:
            raise ValueError("give paths, the waveform files, or archive, one made by `ingest`")
        return self
