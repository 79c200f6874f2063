"""The runs of a column on which sliding and liquefaction rest."""

from dataclasses import replace

import numpy as np

from hazard._units import Floats
from hazard.site.analysis import Analysis
from hazard.site.column import Column, total_stress_kpa
from hazard.site.methods import other_plans
from hazard.site.profile import Profile
from hazard.site.response import DIVERGED
from hazard.site.sets import MeshedProfile, SetResponse, Sets
from hazard.site.shaking import ShakingPlan


def design_analyses(profile: Profile, shaking: ShakingPlan, *, compared: bool) -> list[Analysis]:
    """The plan's own method, and if methods are compared, the others in which soil softens."""
    at_surface = replace(
        shaking, analysis=replace(shaking.analysis, output_field="within"), depths=(0.0,)
    )
    others = [plan.analysis for plan in other_plans(profile, at_surface)] if compared else []
    return [at_surface.analysis, *(other for other in others if other.method != "linear")]


def shaken(
    profile: Profile, analysis: Analysis, base_motions: Sets, depths_m: Floats
) -> tuple[Column, SetResponse]:
    """The mesh, and its response. A silent input is one whose deconvolution failed."""
    response = MeshedProfile(profile, analysis, depths_m.tolist()).shake(base_motions)
    is_silent = ~base_motions.acceleration_g.any(axis=-1)
    response.outcome[is_silent], response.acceleration_g[is_silent] = DIVERGED, np.nan
    return analysis.column(profile), response


def peak_stress_over_overburden(
    profile: Profile, analysis: Analysis, base_motions: Sets, depths_m: Floats
) -> Floats:
    """Peak shear stress over total vertical stress [run, depth]; NaN where a run has failed.

    It is the PGA at the surface, and it is rd times that below. Unlike the stress, it is smooth.
    """
    column, response = shaken(profile, analysis, base_motions, np.zeros(1))
    surface_g = np.abs(np.concatenate(response.acceleration_g)).max(axis=-1)
    below = np.concatenate(response.peak_stress_kpa) / total_stress_kpa(profile, column.middle_m)
    known_m = np.append(0.0, column.middle_m)
    ratios = np.array([np.interp(depths_m, known_m, row) for row in np.hstack([surface_g, below])])
    return np.where(np.isnan(surface_g), np.nan, ratios)


def with_stand_ins(by_method: Floats) -> Floats:
    """[method, ...], where a failed run has the largest answer of the other methods.

    Runs fail under the strongest motions, so leaving them out would understate the mean.
    """
    return np.where(np.isnan(by_method), np.fmax.reduce(by_method), by_method)
