"""The keys of the motion method "greens"."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from workflows.study._model import Band, Units
from workflows.study._motions import MotionsSettings
from workflows.study._settings import (
    Count,
    InputFile,
    Location,
    NonNegative,
    OneOrMany,
    Positive,
    Settings,
)
from workflows.study._simulation import Dip, Fraction, RuptureSpeed, ShearSpeed

Angle = Annotated[float, Field(ge=-360, le=360)]
Longitude = Angle
Latitude = Annotated[float, Field(ge=-90, le=90)]
Files = Annotated[tuple[Location, ...], OneOrMany]


def _odd(points: int) -> int:
    if points % 2 == 0:
        raise ValueError("a centred average needs an odd number of points")
    return points


class SiteSettings(Settings):
    longitude: Longitude
    latitude: Latitude


class PlaceSettings(Settings):
    """An epicentre, by its coordinates or as seen from the site, and a depth."""

    longitude: Longitude | None = None
    latitude: Latitude | None = None
    epicentral_km: Annotated[NonNegative, Field(le=2000)] | None = None
    azimuth_deg: Angle | None = None
    depth_km: Annotated[Positive, Field(le=700)] | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given = self.model_fields_set & {"longitude", "latitude", "epicentral_km", "azimuth_deg"}
        ways = ({"longitude", "latitude"}, {"epicentral_km", "azimuth_deg"}, {"epicentral_km"})
        if given and given not in ways:
            raise ValueError("give longitude and latitude, or else epicentral_km and azimuth_deg")
        return self

    @property
    def has_epicentre(self) -> bool:
        """Whether it says where."""
        return self.longitude is not None or self.epicentral_km is not None


class SmallEventSettings(PlaceSettings):
    """The Green's function: files, or a station of the study's archive."""

    magnitude: Annotated[float, Field(ge=-1, le=8)] | None = None
    files: Files = ()
    units: Units | None = None
    file_dt_s: Positive | None = None
    inventory: InputFile | None = None
    onset_s: NonNegative | None = None

    station: str | None = None
    event_id: str | None = None
    counts_per_m_s: Positive | None = None
    length_s: Annotated[Positive, Field(ge=5, le=600)] = 40.0

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if bool(self.files) == bool(self.station):
            raise ValueError("give files, or else a station of the study's archive")
        archived = {"station", "event_id", "counts_per_m_s", "length_s"}
        given = self.model_fields_set - {"magnitude"}
        if idle := given & archived if self.files else given - archived:
            source = "files" if self.files else "a station"
            raise ValueError(f"{', '.join(sorted(idle))} does not go with {source}; drop that")
        if self.files and not (self.has_epicentre and self.depth_km and self.magnitude is not None):
            raise ValueError("give the small earthquake's magnitude, epicentre and depth_km")
        return self


class GreensFaultSettings(PlaceSettings):
    """The large earthquake. The place is that of the fault's centre."""

    length_km: Annotated[Positive, Field(le=1500)] | None = None
    width_km: Annotated[Positive, Field(le=300)] | None = None
    strike_deg: Angle | None = None
    dip_deg: Dip = 60.0
    rake_deg: Annotated[float, Field(ge=-180, le=180)] | None = None
    start: tuple[Fraction, Fraction] | None = None
    rise_time_s: Annotated[Positive, Field(le=60)] | None = None
    vs_km_s: ShearSpeed = 3.5
    rupture_speed: RuptureSpeed = 0.72


class GreensSettings(MotionsSettings):
    """A list of one value serves all components; a longer one follows h1, h2 and v."""

    small: SmallEventSettings
    site: SiteSettings | None = None
    fault: GreensFaultSettings = Field(default_factory=GreensFaultSettings)
    subfaults: Annotated[Count, Field(le=1000)] | None = None
    c: Annotated[tuple[Positive, ...], OneOrMany] = ()
    fit_c_to: Literal["target", "steinberg", "observed"] | None = None
    observed: Files = ()
    band_hz: Band = (0.1, 10.0)
    smoothing: Annotated[
        tuple[Annotated[Count, Field(le=25), AfterValidator(_odd)], ...], OneOrMany
    ] = ()
    smoothing_window_s: Annotated[Positive, Field(ge=5)] | None = None
    move: bool = False

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.c and self.fit_c_to:
            raise ValueError("give c or fit_c_to, not both")
        if self.fit_c_to == "observed" and not self.observed:
            raise ValueError("name the large earthquake's files in observed")
        if self.smoothing_window_s and not self.smoothing:
            raise ValueError("smoothing_window_s needs smoothing, the number of points")
        if self.distance_km is not None and self.fault.has_epicentre:
            raise ValueError("give distance_km or the fault's place, not both")
        if self.small.station and self.site:
            raise ValueError("the station is the site; drop site")
        by_coordinates = self.small.longitude is not None or self.fault.longitude is not None
        if by_coordinates and not (self.site or self.small.station):
            raise ValueError("coordinates need those of the site: site = {longitude, latitude}")
        return self
