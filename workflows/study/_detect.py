"""The section [detect]."""

from typing import Annotated, Literal

from pydantic import Field

from workflows.study._picking import PickingSettings
from workflows.study._settings import Count, NonNegative, OneOrMany, Positive, Settings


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

    preset: Literal["default", "published"] = "default"
    channels: Annotated[tuple[str, ...], OneOrMany] = ()
    task_h: Literal[1, 2, 3, 4, 6, 8, 12, 24] = 24
    pick: bool = True
    picker: PickingSettings = Field(default_factory=PickingSettings)
