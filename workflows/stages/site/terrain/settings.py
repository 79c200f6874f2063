"""The keys of [site.route], [site.sections.NAME], [site.slope] and [site.liquefaction]."""

from typing import Annotated

from pydantic import Field

from workflows.study.fields import (
    InputFile,
    Magnitude,
    Name,
    NonNegative,
    OneOrMany,
    Positive,
    Settings,
)

Metres = Annotated[float, Field(strict=True, ge=-1e7, le=1e7)]
Angle = Annotated[NonNegative, Field(le=60)]  # as steep as an infinite slope is taken
Yield = Annotated[float, Field(strict=True, le=2)]
Factor = Annotated[Positive, Field(ge=0.5, le=8)]


class RouteSettings(Settings):
    """[site.route]: profiles along a line. By default all, in their order."""

    profiles: Annotated[tuple[str, ...], OneOrMany] = ()
    chainage_m: dict[str, Annotated[tuple[Metres, ...], OneOrMany, Field(min_length=1)]] = Field(
        default_factory=dict
    )


class SectionSettings(RouteSettings):
    """[site.sections.NAME]"""

    elevation_m: dict[str, Metres] = Field(default_factory=dict)
    boundaries: InputFile | None = None
    motions: Annotated[tuple[Name, ...], OneOrMany] = ()
    max_frequency_hz: Annotated[Positive, Field(ge=1, le=50)] = 10.0
    spacing_m: Positive | None = None
    refinement: Factor = 1.0
    margins: Factor = 1.0


class SlopeSettings(Settings):
    """[site.slope]: each key is one value, or a table of them by profile."""

    angle_deg: Angle | dict[str, Angle] | None = None
    ky_g: Yield | dict[str, Yield] | None = None
    depth_m: Positive | dict[str, Positive] | None = None


class LiquefactionSettings(Settings):
    """[site.liquefaction]"""

    magnitude: Magnitude | None = None
