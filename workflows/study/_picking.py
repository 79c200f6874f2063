"""The table [detect.picker]."""

from typing import Annotated

from pydantic import Field, field_validator

from workflows.study._settings import Positive, Settings


class PickingSettings(Settings):
    """What the picker may assume of the events."""

    band_hz: tuple[Positive, Positive] = (2.0, 45.0)
    coda_band_hz: tuple[Positive, Positive] = (2.0, 15.0)
    polarisation_window_s: Annotated[Positive, Field(le=30)] = 0.5
    max_s_minus_p_s: Annotated[Positive, Field(le=300)] = 20.0
    max_moveout_s: Annotated[Positive, Field(le=300)] = 15.0
    vp_vs: Annotated[float, Field(gt=1)] = 1.75

    @field_validator("band_hz", "coda_band_hz")
    @classmethod
    def _low_then_high(cls, band_hz: tuple[float, float]) -> tuple[float, float]:
        if band_hz[0] >= band_hz[1]:
            raise ValueError("must be [low, high]")
        return band_hz
