"""Profiles along a line: a route's chainage, and the section under it."""

from collections.abc import Mapping, Sequence

import numpy as np

from hazard._cautions import caution
from hazard._errors import InputError, located
from hazard.formats.profiles.boundaries import read_boundaries
from hazard.geodesy import wgs84
from hazard.ground import Section
from hazard.site import Profile
from hazard.site.column import Stress
from hazard.site.profile import named
from workflows.stages.site.terrain.cautions import LEVEL_GROUND, LINE_BENDS
from workflows.stages.site.terrain.settings import RouteSettings, SectionSettings
from workflows.study.phrases import listed

Line = tuple[tuple[float, Profile], ...]
"""Each chainage in m, rising, with the profile there."""

_BENT = 1.1  # the way through the boreholes, over the straight one


def line_of(settings: RouteSettings, profiles: Sequence[Profile]) -> Line:
    """At the given chainages, or else at the distances from one position to the next."""
    if settings.chainage_m and settings.profiles:
        raise InputError("give profiles or chainage_m, not both")
    if settings.chainage_m:
        placed = [
            (x, named(name, profiles)) for name, xs in settings.chainage_m.items() for x in xs
        ]
        return tuple(sorted(placed, key=lambda station: station[0]))
    chosen = [named(name, profiles) for name in settings.profiles] or profiles
    if unplaced := [profile.name for profile in chosen if profile.longitude is None]:
        raise InputError(
            f"{listed(unplaced).english}: no longitude and latitude to measure the line by; add "
            f'them to the logs, or write chainage_m = {{ "{unplaced[0]}" = 0, ... }}'
        )
    chainages_m = np.cumsum([0.0, *_legs_m(chosen)]).round(1)
    return tuple(zip(chainages_m.tolist(), chosen, strict=True))


def section_of(
    name: str,
    settings: SectionSettings,
    route: RouteSettings | None,
    profiles: Sequence[Profile],
    stress: Stress,
) -> Section:
    """From a table of boundaries; or through its own boreholes, or else those of the route."""
    if settings.boundaries:
        return _drawn(settings, profiles, stress)
    along = settings if settings.profiles or settings.chainage_m or not route else route
    chainages_m, logs = zip(*line_of(along, profiles), strict=True)
    if not along.chainage_m and chainages_m[-1] > _BENT * _legs_m([logs[0], logs[-1]])[0]:
        caution(LINE_BENDS, section=name, length_m=chainages_m[-1])
    return Section.through(
        logs, chainages_m, _elevations_m(name, logs, settings.elevation_m), stress=stress
    )


def _drawn(settings: SectionSettings, profiles: Sequence[Profile], stress: Stress) -> Section:
    assert settings.boundaries
    if settings.chainage_m or settings.elevation_m:
        raise InputError("boundaries give the whole shape; remove chainage_m and elevation_m")
    chosen = [named(name, profiles) for name in settings.profiles] or profiles
    if len(chosen) > 1:
        raise InputError(
            f'boundaries take their soils from one log; name it, as profiles = "{chosen[0].name}"'
        )
    tops = read_boundaries(settings.boundaries, chosen[0])
    with located(str(settings.boundaries)):
        return Section.drawn(chosen[0], tops, stress=stress)


def _elevations_m(name: str, logs: Sequence[Profile], given_m: Mapping[str, float]) -> list[float]:
    """Those given. The others lie under the sea of those, or else at 0."""
    seas_m = [
        elevation_m + depth_m
        for log, elevation_m in given_m.items()
        if (depth_m := named(log, logs).water_depth_m)
    ]
    unknown = [*dict.fromkeys(p.name for p in logs if not (p.water_depth_m or p.name in given_m))]
    if unknown and given_m:
        raise InputError(f"elevation_m lacks {listed(unknown).english}; give it for all on land")
    if unknown:
        caution(LEVEL_GROUND, section=name, profiles=listed(unknown))
    sea_m = seas_m[0] if seas_m else 0.0
    return [given_m.get(log.name, sea_m - log.water_depth_m) for log in logs]


def _legs_m(profiles: Sequence[Profile]) -> list[float]:
    longitudes, latitudes = zip(*((p.longitude, p.latitude) for p in profiles), strict=True)
    return list(wgs84().line_lengths(longitudes, latitudes)) if len(profiles) > 1 else []
