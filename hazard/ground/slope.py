"""A profile as an infinite slope: the planes on which it may slip, and how far it does."""

from dataclasses import dataclass

import numpy as np

from hazard._units import Floats
from hazard.ground.shaken import shaken
from hazard.ground.sliding import sliding_displacement_cm, yield_acceleration_g
from hazard.site.analysis import Analysis
from hazard.site.assumptions import ROCK_VS_M_S
from hazard.site.column import Column, total_stress_kpa, water_pressure_kpa
from hazard.site.profile import Layer, Profile
from hazard.site.sets import Sets
from hazard.site.strength import LEAST_FRICTION_DEG, strength_from_vs_kpa

DEEPEST_PLANE_M = 30.0  # an infinite slope stands for slides that are thin for their length

_BANDS = 12  # of depth, each of which gives its weakest plane
_PLANES_A_LAYER = 40
_INSIDE_M = 1e-4  # keeps a plane at the bottom of a layer within that layer


@dataclass(frozen=True, kw_only=True)
class SlipPlane:
    """A plane parallel to the slope. At a depth of 0, the block rides on the surface.

    ``layer`` is its row in the log, from 1. The ``source`` of ``ky_g`` is "given", or that of the
    strength: "su", "friction", or "vs" for an estimate.
    """

    depth_m: float
    ky_g: float
    layer: int = 0
    source: str = "given"


def slip_planes(
    profile: Profile, column: Column, angle_deg: float, depth_m: float | None = None
) -> tuple[SlipPlane, ...]:
    """The plane at a depth; or else, from the top down, the weakest in each band of depth.

    The weakest of all need not slip furthest, as a deep mass does not move in step.
    """
    if depth_m is not None:
        return (_plane(profile, column, angle_deg, depth_m),)
    deepest_m = min(_soil_depth_m(profile), DEEPEST_PLANE_M)
    weakest: dict[int, SlipPlane] = {}
    for plane in _planes_between(0, deepest_m, profile, column, angle_deg):
        share = max(plane.depth_m - _INSIDE_M, 0) / deepest_m
        band = int(_BANDS * np.sqrt(share))  # thinner at the top
        if band not in weakest or plane.ky_g < weakest[band].ky_g - 1e-9:
            weakest[band] = plane
    return tuple(weakest.values())


def weakest_deep_plane(profile: Profile, column: Column, angle_deg: float) -> SlipPlane | None:
    """That of the soil below `DEEPEST_PLANE_M`, if there is any."""
    planes = _planes_between(DEEPEST_PLANE_M, _soil_depth_m(profile), profile, column, angle_deg)
    return min(planes, key=lambda plane: plane.ky_g, default=None)


def plane_displacements_cm(
    profile: Profile, analysis: Analysis, base_motions: Sets, planes: tuple[SlipPlane, ...]
) -> tuple[Floats, Floats]:
    """Slip [member, horizontal, plane, polarity], and the peak that drives it. NaN if a run fails.

    The block takes the mean acceleration of the ground above its plane, which is the shear stress
    there over the total overburden (Makdisi and Seed 1978). Its slip does not alter that stress.
    """
    depths_m = np.maximum([plane.depth_m - _INSIDE_M for plane in planes], 0)
    column, response = shaken(profile, analysis, base_motions, depths_m)
    driving_g = response.acceleration_g
    if depths_m.any():
        middles_m = column.middle_m[column.index_at(depths_m)]  # where stress is computed
        mean_g = response.stress_kpa / total_stress_kpa(profile, middles_m)[:, None]
        driving_g = np.where(np.isnan(driving_g), np.nan, mean_g)
    peaks_g = np.abs(driving_g).max(axis=-1)
    yields_g = [plane.ky_g for plane in planes]
    slips_cm = sliding_displacement_cm(np.nan_to_num(driving_g), base_motions.dt_s, yields_g)
    return np.where(np.isnan(peaks_g)[..., None], np.nan, slips_cm), peaks_g


def _soil_depth_m(profile: Profile) -> float:
    """Without ground that was assumed below the data, and rock of unknown strength."""
    soils = profile.layers[:-1]
    is_soil = [
        not (layer.origin and layer.origin.vs == "transition")
        and (layer.states_strength or (layer.vs_m_s or 0) < ROCK_VS_M_S)
        for layer in soils
    ]
    bases_m = np.cumsum([layer.thickness_m for layer in soils])
    return float(bases_m[np.array(is_soil, bool)].max(initial=0))


def _planes_between(
    top_m: float, base_m: float, profile: Profile, column: Column, angle_deg: float
) -> list[SlipPlane]:
    bounds_m = np.cumsum([0, *(layer.thickness_m for layer in profile.layers)]).clip(top_m, base_m)
    depths_m = np.unique(np.linspace(bounds_m[:-1], bounds_m[1:], _PLANES_A_LAYER + 1))
    return [_plane(profile, column, angle_deg, m) for m in depths_m[depths_m > top_m].tolist()]


def _plane(profile: Profile, column: Column, angle_deg: float, depth_m: float) -> SlipPlane:
    sublayer = int(column.index_at(max(depth_m - _INSIDE_M, 0)))
    number = int(column.strength.layer[sublayer])
    total_kpa = float(total_stress_kpa(profile, np.array(depth_m)))
    pore_kpa = float(water_pressure_kpa(depth_m, profile.water_table_m))
    effective_kpa = max(total_kpa - pore_kpa, 1e-9 * total_kpa)

    def yield_g(cohesion_kpa: float, friction_angle_deg: float) -> float:
        return float(
            yield_acceleration_g(
                angle_deg,
                total_stress_kpa=total_kpa,
                effective_stress_kpa=effective_kpa,
                cohesion_kpa=cohesion_kpa,
                friction_angle_deg=friction_angle_deg,
                submerged=profile.water_depth_m > 0,
            )
        )

    strengths = _strengths(profile.layers[number - 1], column.vs_m_s[sublayer], effective_kpa)
    ky_g, source = min((yield_g(*strength), name) for name, strength in strengths)
    return SlipPlane(depth_m=depth_m, ky_g=ky_g, layer=number, source=source)


def _strengths(
    layer: Layer, vs_m_s: float, effective_kpa: float
) -> list[tuple[str, tuple[float, float]]]:
    """Each cohesion and friction angle that may govern, under its source.

    Site response takes the higher of two estimates for soil that may be sand, as stronger soil
    passes more shaking. For a slope it is the lower that is safe.
    """
    stated = []
    if layer.su_kpa is not None:
        stated.append(("su", (layer.su_kpa, 0.0)))
    if layer.friction_angle_deg is not None:
        stated.append(("friction", (layer.cohesion_kpa, layer.friction_angle_deg)))
    undrained = "vs", (float(strength_from_vs_kpa(vs_m_s, effective_kpa)), 0.0)
    drained = "vs", (0.0, LEAST_FRICTION_DEG)
    return stated or ([undrained] if layer.family == "clay" else [undrained, drained])
