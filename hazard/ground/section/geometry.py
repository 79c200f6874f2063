"""The shape of a section: beds over one half-space, on land or under the sea."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from hazard._cautions import caution
from hazard._checks import require_finite
from hazard._errors import InputError, Problems
from hazard._units import Floats, Integers
from hazard.ground.cautions import ONE_HALF_SPACE, SEA_UNLIKE_LOG
from hazard.ground.section.beds import Bed, correlated, sightings
from hazard.site.column import Stress, build_column
from hazard.site.profile import Layer, Profile

NO_THICKNESS_M = 1e-3
NARROWEST_M = 1e-3  # thinner elements would drown the solution in rounding

_DRAWN_WITHIN_M = 0.02  # boundaries that cross by less are meant to meet
_SAME_SEA_M = 0.5
_SAME_ROCK = 1.1  # a ratio of Vs


@dataclass(frozen=True, eq=False, kw_only=True)
class Section:
    """A vertical cut through ground that does not change across it. Use one of its two makers.

    Boundaries are straight between the stations, which lie at ``chainage_m``. Beyond the first and
    the last, the ground goes on level. ``surface_m`` and ``sea_level_m`` are elevations, and
    ``water_table_m`` is a depth below the surface.
    """

    chainage_m: Floats
    surface_m: Floats
    water_table_m: Floats
    sea_level_m: float | None
    beds: tuple[Bed, ...]
    half_space: Layer

    @classmethod
    def through(
        cls,
        profiles: Sequence[Profile],
        chainage_m: ArrayLike,
        elevation_m: ArrayLike | None = None,
        *,
        stress: Stress = "overburden",
    ) -> "Section":
        """A section through boreholes. Their layers are correlated by name and by Vs.

        Parameters
        ----------
        profiles
            Two or more, in their order along the line. One may stand at several places.
        chainage_m
            The distance of each along the line.
        elevation_m
            That of the ground at each. By default it is minus the depth of the sea, or 0 on land.
        stress
            As in `hazard.site.Analysis`, for layers whose Vs comes from index properties.

        Examples
        --------
        >>> rock = Layer(0, 800, 2200)
        >>> shore, bay = Profile("shore", (rock,)), Profile("bay", (Layer(12, 150, 1800), rock))
        >>> Section.through([shore, bay], [0, 100]).profile_at(25).depth_m
        3.0
        """
        stations_m = _rising(chainage_m, "the boreholes")
        depths_m = np.array([profile.water_depth_m for profile in profiles], float)
        surface_m = -depths_m if elevation_m is None else np.asarray(elevation_m, float)
        if not len(profiles) == len(stations_m) == len(surface_m):
            raise InputError("give one chainage, and one elevation if any, for each profile")
        require_finite(elevation_m=surface_m)
        logs = [sightings(p, x, stress) for p, x in zip(profiles, stations_m.tolist(), strict=True)]
        return cls(
            chainage_m=stations_m,
            surface_m=surface_m,
            water_table_m=np.array([profile.water_table_m for profile in profiles], float),
            sea_level_m=_sea_level_m(profiles, surface_m),
            beds=correlated(logs),
            half_space=_half_space(profiles, stress),
        )

    @classmethod
    def drawn(
        cls,
        profile: Profile,
        tops: Sequence[tuple[ArrayLike, ArrayLike]],
        *,
        stress: Stress = "overburden",
    ) -> "Section":
        """A section from the top of each layer of one log.

        Parameters
        ----------
        profile
            Gives the soil of each layer, and the water. Its thicknesses are not used.
        tops
            For each layer and then the half-space: the chainages and elevations of its top, in m.
            A top goes on level beyond its ends. Tops may meet, and may not cross. If the profile is
            under the sea, elevations count from sea level.
        stress
            As in `hazard.site.Analysis`.
        """
        if len(tops) != len(profile.layers):
            raise InputError(
                f"{profile.name} has {len(profile.layers)} layers with its half-space, and there "
                f"are {len(tops)} tops; give one for each"
            )
        names = [_named(number, layer) for number, layer in enumerate(profile.layers, start=1)]
        lines = [
            (_rising(chainage_m, f"the top of {name}", least=1), np.array(elevation_m, float))
            for name, (chainage_m, elevation_m) in zip(names, tops, strict=True)
        ]
        stations_m = np.unique(np.concatenate([chainage_m for chainage_m, _ in lines]))
        _rising(np.unique(stations_m[[0, -1]]), "the boundaries")
        levels_m = np.array([np.interp(stations_m, *line) for line in lines])
        require_finite(elevation_m=levels_m)
        _refuse_crossings(stations_m, levels_m, names)
        levels_m = np.minimum.accumulate(levels_m)
        lowest_m, highest_m, depth_m = levels_m[0].min(), levels_m[0].max(), profile.water_depth_m
        if depth_m and not lowest_m - _SAME_SEA_M <= -depth_m <= highest_m + _SAME_SEA_M:
            caution(
                SEA_UNLIKE_LOG,
                lowest=lowest_m,
                highest=highest_m,
                profile=profile.name,
                depth_m=depth_m,
            )
        soils = zip(-np.diff(levels_m, axis=0), sightings(profile, 0.0, stress), strict=True)
        return cls(
            chainage_m=stations_m,
            surface_m=levels_m[0],
            water_table_m=np.full(len(stations_m), float(profile.water_table_m)),
            sea_level_m=0.0 if depth_m else None,
            beds=tuple(Bed(thickness_m, (soil,)) for thickness_m, soil in soils),
            half_space=_half_space([profile], stress),
        )

    def tops_at(self, chainage_m: Floats | float) -> Floats:
        """The elevations [bed, place] of the top of each bed, and last of the half-space."""
        thickness_m = [np.interp(chainage_m, self.chainage_m, bed.thickness_m) for bed in self.beds]
        surface_m = np.interp(chainage_m, self.chainage_m, self.surface_m)
        steps_m = [np.where(each > NO_THICKNESS_M, -each, 0.0) for each in thickness_m]
        return np.cumsum([surface_m, *steps_m], axis=0)

    def water_depth_at(self, chainage_m: Floats | float) -> Floats:
        """The depth of the sea in m."""
        surface_m = np.interp(chainage_m, self.chainage_m, self.surface_m)
        depth_m = 0 * surface_m if self.sea_level_m is None else self.sea_level_m - surface_m
        return np.where(depth_m > NO_THICKNESS_M, depth_m, 0.0)

    def beds_at(self, chainage_m: float) -> Integers:
        """The indices of the beds that are there, from the top down."""
        return np.flatnonzero(np.diff(self.tops_at(chainage_m)))

    def profile_at(self, chainage_m: float) -> Profile:
        """The log of a borehole there."""
        thickness_m = (-np.diff(self.tops_at(chainage_m))).tolist()
        layers = [
            self.beds[n].layer_at(chainage_m, thickness_m[n]) for n in self.beds_at(chainage_m)
        ]
        sea_m = float(self.water_depth_at(chainage_m))
        table_m = (
            0.0 if sea_m else float(np.interp(chainage_m, self.chainage_m, self.water_table_m))
        )
        return Profile(f"at {chainage_m:.6g} m", (*layers, self.half_space), sea_m, table_m)


def _rising(chainage_m: ArrayLike, of_what: str, least: int = 2) -> Floats:
    stations_m = np.array(chainage_m, float, ndmin=1)
    require_finite(chainage_m=stations_m)
    if len(stations_m) < least:
        raise InputError(f"{of_what} must be at {least} or more chainages")
    for earlier_m, later_m in pairwise(stations_m):
        if later_m - earlier_m < 2 * NARROWEST_M:
            raise InputError(
                f"the chainage of {of_what} goes from {earlier_m:g} m to {later_m:g} m; it must "
                "rise, so draw a vertical face as a steep one"
            )
    return stations_m


def _named(number: int, layer: Layer) -> str:
    return f"layer {number}" + (f" ({layer.material})" if layer.material else "")


def _refuse_crossings(stations_m: Floats, levels_m: Floats, names: Sequence[str]) -> None:
    with Problems() as problems:
        for (upper, lower), rise_m in zip(pairwise(names), np.diff(levels_m, axis=0), strict=True):
            if rise_m.max() > _DRAWN_WITHIN_M:
                problems.add(
                    f"boundaries cross: at a chainage of {stations_m[rise_m.argmax()]:g} m the top "
                    f"of {lower} is {rise_m.max():.3g} m above that of {upper}; where a layer is "
                    "absent, give both tops one elevation"
                )


def _sea_level_m(profiles: Sequence[Profile], surface_m: Floats) -> float | None:
    placed = list(zip(profiles, surface_m.tolist(), strict=True))
    levels_m = {p.name: ground_m + p.water_depth_m for p, ground_m in placed if p.water_depth_m}
    if not levels_m:
        return None
    (low, low_m), *_, (high, high_m) = sorted([*levels_m.items()] * 2, key=lambda item: item[1])
    if high_m - low_m > _SAME_SEA_M:
        raise InputError(
            f"elevation and water depth put the sea at {low_m:g} m over {low}, and at {high_m:g} m "
            f"over {high}; correct one, or leave the elevations out"
        )
    for profile, ground_m in placed:
        if not profile.water_depth_m and ground_m < low_m - _SAME_SEA_M:
            raise InputError(
                f"{profile.name} lies {low_m - ground_m:g} m below the sea of {low}, and has no "
                "water depth; give it one, or correct its elevation"
            )
    return float(np.mean(list(levels_m.values())))


def _half_space(profiles: Sequence[Profile], stress: Stress) -> Layer:
    """The stiffest, which reflects most. Its Vs no longer depends on the depth of its top."""
    bases_m_s = [build_column(profile, None, stress).vs_m_s[-1] for profile in profiles]
    stiffest = profiles[int(np.argmax(bases_m_s))]
    if max(bases_m_s) > _SAME_ROCK * min(bases_m_s):
        caution(
            ONE_HALF_SPACE, lowest=min(bases_m_s), highest=max(bases_m_s), profile=stiffest.name
        )
    return stiffest.with_layer(-1, vs_m_s=float(max(bases_m_s))).layers[-1]
