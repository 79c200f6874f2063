"""The keys of [hvsr]."""

from typing import Annotated, Literal

from pydantic import Field

from workflows.study._settings import InputFile, OneOrMany, Positive, Settings


class RatioSettings(Settings):
    """How windows are cut, chosen and smoothed."""

    source: Literal["noise", "s-waves"] = "noise"
    window_s: Annotated[Positive, Field(ge=0.5, le=3600)] | None = None
    band_hz: tuple[Positive, Positive] = (0.3, 40.0)
    smoothing: Annotated[Positive, Field(ge=5, le=500)] = 40.0
    max_sta_lta: Annotated[Positive, Field(gt=1)] | None = None
    reference_station: str | None = None

    @property
    def length_s(self) -> float:
        """The length of a window."""
        return self.window_s or (60.0 if self.source == "noise" else 5.0)


class HvsrSettings(RatioSettings):
    """[hvsr]"""

    files: Annotated[tuple[InputFile, ...], OneOrMany] = ()
    stations: Annotated[tuple[str, ...], OneOrMany] = ()
