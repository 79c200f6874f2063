"""The stage "site-profiles": what follows from the logs alone, with no motion."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hazard.site import Analysis, Profile, intensity_increments
from hazard.site.analysis import resonance
from hazard.site.assumptions import SoilModel, assumed_properties
from hazard.site.column import Column
from hazard.site.increments import half_space_increment
from hazard.site.sounding import Sounding
from hazard.site.thin_layer import Wave, column_transfer
from workflows.engine.frames import as_arrays, as_table
from workflows.engine.stage import Stage
from workflows.engine.work import Work
from workflows.stages.site.microzonation import (
    INTENSITY,
    Zoning,
    empirical_intensities,
    with_intensities,
    write_map,
)
from workflows.stages.site.settings import IncrementSettings
from workflows.stages.site.soundings import (
    CONE_TABLE,
    layer_columns,
    origin_summary,
    sounding_table,
)
from workflows.stages.site.strength import strength_columns

_FREQUENCIES_HZ = np.geomspace(0.1, 50, 400)
_TABLES = ("site_profiles", "site_layers", "site_transfer")


@dataclass(frozen=True)
class ProfilesStage(Stage):
    """Velocities, resonance, transfer functions and empirical increments of each profile."""

    profiles: tuple[Profile, ...]
    analysis: Analysis
    increments: IncrementSettings
    zoning: Zoning | None  # if there are no motions, so that intensities rest on the logs alone
    soundings: tuple[Sounding, ...] = ()

    section = "site"
    name = "site-profiles"

    def size(self) -> str:
        return f"{len(self.profiles)} profile(s)"

    def run(self, work: Work) -> None:
        parts = work.map(describe, self.profiles, self.analysis, self.increments)
        for table in _TABLES:
            work.write_table(table, (as_table(part.load(), table) for part in parts))
        work.write_table("site_assumptions", _assumptions(self.profiles, self.analysis.soil_model))
        if self.soundings:
            work.write_table(CONE_TABLE, map(sounding_table, self.soundings))
        if self.zoning:
            profiles = pd.concat(as_table(part.load(), "site_profiles") for part in parts)
            rated = empirical_intensities(profiles, self.zoning)
            work.write_table(INTENSITY, rated)
            write_map(work, with_intensities(profiles, rated, ["profile"]), self.zoning)


def describe(
    profile: Profile, analysis: Analysis, settings: IncrementSettings
) -> dict[str, NDArray]:
    """One profile's rows of each table."""
    column = analysis.column(profile)
    f0_hz, amplification = resonance(column)
    increments = intensity_increments(profile, stress=analysis.stress, **settings.model_dump())
    summary = {
        "profile": profile.name,
        "longitude": np.nan if profile.longitude is None else profile.longitude,
        "latitude": np.nan if profile.latitude is None else profile.latitude,
        "water_depth_m": profile.water_depth_m,
        "water_table_m": profile.water_table_m,
        "soil_depth_m": float(profile.depth_m),
        "base_vs_m_s": column.vs_m_s[-1],
        "vs30_m_s": column.average_vs_m_s(),
        "f0_hz": f0_hz,
        "peak_amplification": amplification,
        "stress": analysis.stress,
        "soil_model": analysis.soil_model,
        **{f"increment_{name}": value for name, value in asdict(increments).items()},
        "increment_half_space": half_space_increment(
            column,
            reference_vs_m_s=settings.reference_vs_m_s,
            reference_density_kg_m3=settings.reference_density_kg_m3,
        ),
        **origin_summary(profile),
    }
    return as_arrays(
        site_profiles=pd.DataFrame([summary]),
        site_layers=_layers(profile, column),
        site_transfer=_transfer(profile, column, analysis),
    )


def _layers(profile: Profile, column: Column) -> pd.DataFrame:
    tops_m = np.cumsum([0.0, *(layer.thickness_m for layer in profile.layers[:-1])])
    numbers = np.searchsorted(tops_m, column.top_m + 1e-9, side="right")
    layers = [profile.layers[number - 1] for number in numbers]
    table = pd.DataFrame(
        {
            "profile": profile.name,
            "layer": numbers,
            "top_m": column.top_m,
            "thickness_m": column.thickness_m,
            "vs_m_s": column.vs_m_s,
            "density_kg_m3": column.density_kg_m3,
            "gmax_mpa": column.shear_modulus_pa / 1e6,
            "damping": column.damping,
            "vs_measured": [layer.vs_is_measured for layer in layers],
            "stiffness_coefficient": [
                layer.soil.coefficient if layer.soil and layer.vs_m_s is None else np.nan
                for layer in layers
            ],
        }
    )
    of_soil = pd.DataFrame(strength_columns(column.strength))
    table = table.join(of_soil).join(layer_columns(layers))
    return table.astype({"strength_source": object}).fillna({"strength_source": ""})


def _assumptions(profiles: Sequence[Profile], soil_model: SoilModel) -> pd.DataFrame:
    rows = [
        (each.profile, each.layer, each.name, each.value.english, each.value.russian)
        for profile in profiles
        for each in assumed_properties(profile, soil_model)
    ]
    return pd.DataFrame(rows, columns=["profile", "layer", "property", "assumed", "assumed_ru"])


def _transfer(profile: Profile, column: Column, analysis: Analysis) -> pd.DataFrame:
    waves: list[Wave] = ["SH", "SV"] if analysis.wave == "SV" else ["SH"]
    if analysis.wave == "SV" or profile.water_depth_m or not np.isnan(column.vp_m_s).any():
        waves.append("P")
    blocks = []
    for wave in waves:
        horizontal, vertical = column_transfer(
            column, _FREQUENCIES_HZ, wave=wave, angle_deg=analysis.angle_deg
        )
        columns = {"horizontal": np.abs(horizontal[0]), "vertical": np.abs(vertical[0])}
        keys = {"profile": profile.name, "wave": wave, "frequency_hz": _FREQUENCIES_HZ}
        blocks.append(pd.DataFrame(keys | columns))
    return pd.concat(blocks)
