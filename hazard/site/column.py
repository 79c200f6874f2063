"""From a borehole log to the mesh of sublayers that the solvers work on."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hazard._cautions import caution
from hazard._checks import require_non_negative, require_positive
from hazard._errors import InputError, located
from hazard._units import GRAVITY_M_S2, Floats, Integers
from hazard.site._cautions import PORE_WATER_UNCOUPLED
from hazard.site.assumptions import Assumption, SoilModel, assumed_properties, completed
from hazard.site.backbone import FAILURE_STRAIN, fitted_gqh, implied_strength, softens, strengthened
from hazard.site.curves import MAX_DAMPING, Curves, soil_curves
from hazard.site.profile import Layer, Profile
from hazard.site.soil import REFERENCE_STRESS_KPA, WATER_DENSITY_KG_M3, mean_stress_kpa
from hazard.site.strength import Strength, layer_strength

Stress = Literal["overburden", "atmospheric"]

# The longest that a shear wave may take to cross a sublayer. The time-domain mesh is finer,
# because yielding soil shortens the waves and sharpens their fronts.
FREQUENCY_DOMAIN_CROSSING_S = 1 / 125
TIME_DOMAIN_CROSSING_S = 1 / 500

# Strain is particle velocity over Vs, so slow soil yields first, and its waves shorten most.
_MUD_VS_M_S, _SOFT_VS_M_S = 70.0, 250.0
_STIFFER = 1.2  # a smaller step in Vs is within the scatter of a log
_MAX_SUBLAYERS = 5000
_SEISMIC_BAND_HZ = 25.0
_LEAST_STRESS_KPA = 1.0  # keeps the very top of the soil from having no stiffness at all
_SLICES = 400  # for the travel time through a layer whose velocity grows with depth


@dataclass(frozen=True, eq=False)
class Layering:
    """Sublayers from the top down. The last entry of each array is the half-space."""

    thickness_m: Floats
    density_kg_m3: Floats

    @property
    def top_m(self) -> Floats:
        """Depth of the top of each sublayer and of the half-space."""
        return np.concatenate([[0.0], np.cumsum(self.thickness_m[:-1])])

    @property
    def middle_m(self) -> Floats:
        """Depth of the middle of each sublayer."""
        return (self.top_m + self.thickness_m / 2)[:-1]

    @property
    def depth_m(self) -> float:
        """Depth of the top of the half-space."""
        return float(self.top_m[-1])

    def index_at(self, depths_m: ArrayLike) -> Integers:
        """The sublayer that holds each depth. A boundary belongs to the sublayer below it."""
        require_non_negative(depth_m=depths_m)
        return np.searchsorted(self.top_m, np.asarray(depths_m) + 1e-9, side="right") - 1


@dataclass(frozen=True, eq=False)
class Column(Layering):
    """The soil of each sublayer, and of the half-space.

    ``damping`` is the small-strain ratio. ``vp_m_s`` is NaN where it was not measured.
    ``curves`` are those in force under the ``soil_model``. They and ``strength`` have no entry for
    the half-space, which stays linear. ``assumed`` is what the log did not give.
    """

    vs_m_s: Floats
    damping: Floats
    vp_m_s: Floats
    curves: tuple[Curves, ...]
    strength: Strength
    soil_model: SoilModel
    assumed: tuple[Assumption, ...]
    water_depth_m: float = 0.0
    water_table_m: float = 0.0

    @property
    def shear_modulus_pa(self) -> Floats:
        """Small-strain shear modulus, Gmax."""
        return self.density_kg_m3 * self.vs_m_s**2

    @property
    def travel_time_s(self) -> float:
        """Time for a vertical shear wave to cross the soil."""
        return float(np.sum(self.thickness_m / self.vs_m_s))

    def top_average(self, values: Floats, depth_m: float) -> float:
        """The mean over the top ``depth_m`` of a value given for each sublayer and the base."""
        require_positive(depth_m=depth_m)
        bounds = np.minimum(np.append(self.top_m, np.inf), depth_m)
        return float(np.diff(bounds) @ values / depth_m)

    def average_vs_m_s(self, depth_m: float = 30.0) -> float:
        """Depth over travel time: Vs30 by default."""
        return 1 / self.top_average(1 / self.vs_m_s, depth_m)


def build_column(
    profile: Profile,
    crossing_time_s: float | None = TIME_DOMAIN_CROSSING_S,
    stress: Stress = "overburden",
    soil_model: SoilModel = "strength",
    *,
    yielding: bool = False,
) -> Column:
    """Cut each layer into sublayers that a shear wave crosses in ``crossing_time_s`` or less.

    With None the layers stay as logged. ``stress`` sets the vertical effective stress behind
    Gmax and the curves: the buoyant overburden, or one atmosphere at every depth. Strength
    always rests on the overburden. If the soil is ``yielding``, layers in which strain gathers are
    cut twice as finely.

    >>> clay, flysch = Layer(14, 80, 1540), Layer(0, 1200, 2600)
    >>> len(build_column(Profile("Anapa", (clay, flysch)), crossing_time_s=0.01).curves)
    18
    """
    if stress not in ("overburden", "atmospheric"):
        raise InputError(f"stress must be overburden or atmospheric, not {stress!r}")
    if crossing_time_s is not None:
        require_positive(crossing_time_s=crossing_time_s)
    sublayers: list[_Sublayer] = []
    top_m = 0.0
    for number, layer in enumerate(profile.layers[:-1], start=1):
        with located(f"profile {profile.name}, layer {number}"):
            longest_s = crossing_time_s or np.inf
            if yielding and _gathers_strain(profile, layer, top_m, stress, above=sublayers):
                longest_s /= 2
            bounds_m, vs_m_s = _subdivide(profile, layer, top_m, longest_s, stress)
        if layer.soil is not None and layer.soil.coupled_below_hz < _SEISMIC_BAND_HZ:
            caution(
                PORE_WATER_UNCOUPLED,
                profile=profile.name,
                layer=number,
                frequency_hz=layer.soil.coupled_below_hz,
            )
        sublayers += _sublayers(profile, number, bounds_m, vs_m_s, stress, soil_model)
        top_m += layer.thickness_m
    base = profile.layers[-1]
    layers = [*(profile.layers[each.layer - 1] for each in sublayers), base]
    base_vs_m_s = _velocity(profile, base, np.array([top_m]), stress)[0]
    return Column(
        thickness_m=np.array([*(each.thickness_m for each in sublayers), 0.0]),
        density_kg_m3=np.array([layer.bulk_density_kg_m3 for layer in layers], float),
        vs_m_s=np.array([*(each.vs_m_s for each in sublayers), base_vs_m_s]),
        damping=np.array([*(each.curves.damping[0] for each in sublayers), base.damping or 0.0]),
        vp_m_s=np.array([layer.vp_m_s or np.nan for layer in layers], float),
        curves=tuple(each.curves for each in sublayers),
        strength=Strength(
            layer=np.array([each.layer for each in sublayers], int),
            effective_stress_kpa=np.array([each.effective_stress_kpa for each in sublayers]),
            strength_kpa=np.array([each.strength_kpa for each in sublayers], float),
            implied_kpa=np.array([each.implied_kpa for each in sublayers]),
            source=tuple(each.source for each in sublayers),
        ),
        soil_model=soil_model,
        assumed=assumed_properties(profile, soil_model),
        water_depth_m=profile.water_depth_m,
        water_table_m=profile.water_table_m,
    )


@dataclass(frozen=True, kw_only=True)
class _Sublayer:
    layer: int
    thickness_m: float
    vs_m_s: float
    curves: Curves
    effective_stress_kpa: float
    strength_kpa: float
    implied_kpa: float
    source: str


def _sublayers(
    profile: Profile,
    number: int,
    bounds_m: Floats,
    vs_m_s: Floats,
    stress: Stress,
    soil_model: SoilModel,
) -> Iterator[_Sublayer]:
    """The soil of one layer between each pair of bounds."""
    layer = profile.layers[number - 1]
    modelled = completed(layer, soil_model)
    middles_m = (bounds_m[1:] + bounds_m[:-1]) / 2
    overburden_kpa = vertical_stress(profile, middles_m, "overburden")
    for index, load_kpa in enumerate(vertical_stress(profile, middles_m, stress)):
        curves = _curves(modelled, load_kpa)
        modulus_kpa = layer.bulk_density_kg_m3 * vs_m_s[index] ** 2 / 1000
        implied_kpa = implied_strength(curves) * modulus_kpa
        strength_kpa, source = layer_strength(
            layer,
            vs_m_s=vs_m_s[index],
            effective_stress_kpa=overburden_kpa[index],
        )
        # A guess at the strength never weakens the user's own curves.
        own_are_stronger = isinstance(layer.curves, Curves) and implied_kpa > strength_kpa
        if soil_model == "nera" or (source == "vs" and (own_are_stronger or not softens(curves))):
            strength_kpa, source = implied_kpa, "curves" if softens(curves) else ""
        elif softens(curves):
            backbone = fitted_gqh if soil_model == "gqh" else strengthened
            curves = backbone(curves, strength_kpa / modulus_kpa)
            strength_kpa = min(strength_kpa, FAILURE_STRAIN * modulus_kpa)
        yield _Sublayer(
            layer=number,
            thickness_m=bounds_m[index + 1] - bounds_m[index],
            vs_m_s=vs_m_s[index],
            curves=curves,
            effective_stress_kpa=overburden_kpa[index],
            strength_kpa=strength_kpa,
            implied_kpa=implied_kpa,
            source=source,
        )


def vertical_stress(profile: Profile, depths_m: Floats, stress: Stress) -> Floats:
    """Vertical effective stress in kPa. The sea adds as much to pore pressure as to the load."""
    if stress == "atmospheric":
        return np.full(len(depths_m), REFERENCE_STRESS_KPA)
    pore_kpa = water_pressure_kpa(depths_m, profile.water_table_m)
    return np.maximum(total_stress_kpa(profile, depths_m) - pore_kpa, _LEAST_STRESS_KPA)


def total_stress_kpa(profile: Profile, depths_m: Floats) -> Floats:
    """The weight of the soil above some depths, without that of the sea."""
    soils = profile.layers[:-1]
    bounds_m = np.cumsum([0.0, *(layer.thickness_m for layer in soils)])
    masses = np.cumsum([0.0, *(layer.thickness_m * layer.bulk_density_kg_m3 for layer in soils)])
    return np.interp(depths_m, bounds_m, masses) * GRAVITY_M_S2 / 1000


def water_pressure_kpa(depths_m: ArrayLike, water_table_m: float) -> Floats:
    """That of still ground water, without that of the sea."""
    head_m = np.maximum(np.asarray(depths_m) - water_table_m, 0)
    return WATER_DENSITY_KG_M3 * head_m * GRAVITY_M_S2 / 1000


def travel_times(
    profile: Profile, layer: Layer, top_m: float, stress: Stress
) -> tuple[Floats, Floats]:
    """Depths through a layer, and the time that a shear wave takes to each from its top."""
    depths_m = top_m + np.linspace(0, layer.thickness_m, 2 if layer.vs_m_s else _SLICES + 1)
    vs_m_s = _velocity(profile, layer, (depths_m[1:] + depths_m[:-1]) / 2, stress)
    return depths_m, np.concatenate([[0.0], np.cumsum(np.diff(depths_m) / vs_m_s)])


def _gathers_strain(
    profile: Profile, layer: Layer, top_m: float, stress: Stress, *, above: list[_Sublayer]
) -> bool:
    """Mud; soft soil under stiffer; and friction, which leaves no strength at the surface."""
    if layer.curves == "linear":
        return False
    vs_m_s = _velocity(profile, layer, np.array([top_m]), stress)[0]
    if not above:
        return bool(vs_m_s < _MUD_VS_M_S or layer.friction_angle_deg is not None)
    buried = vs_m_s < min(_SOFT_VS_M_S, max(each.vs_m_s for each in above) / _STIFFER)
    return bool(vs_m_s < _MUD_VS_M_S or buried)


def _subdivide(
    profile: Profile, layer: Layer, top_m: float, crossing_time_s: float, stress: Stress
) -> tuple[Floats, Floats]:
    """Boundaries and velocities of sublayers of equal travel time."""
    depths_m, times_s = travel_times(profile, layer, top_m, stress)
    count = max(1, int(np.ceil(times_s[-1] / crossing_time_s - 1e-9)))
    if count > _MAX_SUBLAYERS:
        raise InputError(f"it needs {count} sublayers; check its thickness and velocity")
    bounds_m = np.interp(np.linspace(0, times_s[-1], count + 1), times_s, depths_m)
    return bounds_m, np.diff(bounds_m) * count / times_s[-1]


def _velocity(profile: Profile, layer: Layer, depths_m: Floats, stress: Stress) -> Floats:
    if layer.vs_m_s is not None:
        return np.full(len(depths_m), float(layer.vs_m_s))
    assert layer.soil is not None
    load_kpa = vertical_stress(profile, depths_m, stress)
    modulus_kpa = layer.soil.shear_modulus_kpa(load_kpa, layer.plasticity_index)
    return np.sqrt(1000 * modulus_kpa / layer.bulk_density_kg_m3)


def _curves(layer: Layer, vertical_stress_kpa: float) -> Curves:
    curves = layer.curves
    if isinstance(curves, str):
        at_rest_kpa = float(mean_stress_kpa(vertical_stress_kpa, layer.plasticity_index))
        stress_kpa = layer.mean_stress_kpa or at_rest_kpa
        curves = soil_curves(curves, layer.plasticity_index, stress_kpa, layer.ocr)
    if layer.damping is not None:
        shifted = curves.damping - curves.damping[0] + layer.damping
        curves = replace(curves, damping=np.clip(shifted, 0, MAX_DAMPING))
    if layer.strain_scale != 1:
        curves = replace(curves, strain=curves.strain * layer.strain_scale)
    return curves
