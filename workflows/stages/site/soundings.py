"""Interpreted cone tests, and the origins of layers, as tables."""

from collections.abc import Sequence
from dataclasses import asdict, fields

import numpy as np
import pandas as pd

from hazard.ground.settlement import Liquefaction
from hazard.site import Layer, Profile
from hazard.site.assumptions import in_runs
from hazard.site.cone import FRICTION_SIGMA_DEG, SU_SIGMA, VS_SIGMA
from hazard.site.origins import Origin
from hazard.site.sounding import Sounding

CONE_TABLE = "site_cone"

_PROPERTIES = [field.name for field in fields(Origin)]
_DECIMALS = 4


def sounding_table(sounding: Sounding) -> pd.DataFrame:
    """One row a reading: what was logged, and what is derived with its scatter."""
    cone, soil = sounding.cone, sounding.soil
    derived = {
        "qt_mpa": sounding.qt_kpa / 1000,
        "unit_weight_kn_m3": sounding.unit_weight_kn_m3,
        "total_stress_kpa": sounding.total_stress_kpa,
        "effective_stress_kpa": sounding.effective_stress_kpa,
        "qtn": soil.qtn,
        "friction_ratio_pct": soil.friction_pct,
        "ic": soil.ic,
        "soil_type": soil.soil_type,
        "vs_m_s": soil.vs_m_s,
        "vs_sigma_ln": np.where(np.isnan(soil.vs_m_s), np.nan, VS_SIGMA),
        "su_kpa": soil.su_kpa,
        "su_sigma_ln": np.where(np.isnan(soil.su_kpa), np.nan, SU_SIGMA),
        "friction_angle_deg": soil.friction_angle_deg,
        "friction_sigma_deg": np.where(
            np.isnan(soil.friction_angle_deg), np.nan, FRICTION_SIGMA_DEG
        ),
        "measured_vs_m_s": sounding.measured_vs_m_s,
        "penetration_m": cone.penetration_m,
    }
    logged = {name: getattr(cone, name) for name in ("depth_m", "qc_mpa", "fs_kpa", "u2_kpa")}
    table = pd.DataFrame({"location": sounding.location, **logged})
    return table.join(pd.DataFrame(derived).round(_DECIMALS))


def liquefaction_columns(found: Liquefaction) -> pd.DataFrame:
    """For each reading: the steps to its factor of safety, and the settlement from it down."""
    columns = {**vars(found.readings), "settlement_m": found.settlement_m}
    table = pd.DataFrame(columns).rename(columns={"state": "liquefaction", "ic": "liquefaction_ic"})
    return table.round(_DECIMALS + 1)


def origins_of(layer: Layer) -> dict[str, str]:
    """Where each property comes from. A table of layers gives its own, or leaves a default."""
    if layer.origin:
        return asdict(layer.origin)
    return {
        "vs": "index-properties" if layer.vs_m_s is None else "table",
        "density": "index-properties" if layer.density_kg_m3 is None else "table",
        "plasticity": "default" if "plasticity_index" in layer.unstated else "table",
        "strength": "table" if layer.states_strength else "default",
    }


def origin_summary(profile: Profile) -> dict[str, str]:
    """For each property, the layers that take it from each origin, as "cone: 2-5; base: 6"."""
    origins = list(map(origins_of, profile.layers))
    return {
        f"{name}_origin": "; ".join(
            f"{origin}: {in_runs([n for n, each in enumerate(origins, 1) if each[name] == origin])}"
            for origin in dict.fromkeys(each[name] for each in origins)
        )
        for name in _PROPERTIES
    }


def layer_columns(layers: Sequence[Layer]) -> pd.DataFrame:
    """The soil, scatter and origins of some layers."""
    rows = [
        {
            "material": layer.material,
            "plasticity_index": None
            if "plasticity_index" in layer.unstated
            else layer.plasticity_index,
            "su_kpa": layer.su_kpa,
            "friction_angle_deg": layer.friction_angle_deg,
            "vs_sigma_ln": layer.vs_sigma,
            "su_sigma_ln": layer.su_sigma or None,
            "friction_sigma_deg": layer.friction_sigma_deg or None,
            **{f"{name}_origin": origin for name, origin in origins_of(layer).items()},
        }
        for layer in layers
    ]
    table = pd.DataFrame(rows)
    numbers = [name for name in table if name != "material" and not name.endswith("_origin")]
    return table.astype(dict.fromkeys(numbers, float))
