"""A borehole log: layers over a half-space, on land or under the sea."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from hazard._checks import require_between, require_non_negative, require_positive
from hazard._errors import InputError, suggestion
from hazard.site.curves import MAX_DAMPING, Curves, require_curve_model
from hazard.site.origins import Origin
from hazard.site.soil import Soil

DENSITY_RANGE_KG_M3 = (800.0, 3500.0)
VS_RANGE_M_S = (5.0, 5000.0)
STRENGTH_RANGE_KPA = (0.1, 50_000.0)
FRICTION_RANGE_DEG = (0.0, 60.0)
LEAST_ANGLE_DEG = 5.0  # less, with no cohesion, is no soil's friction angle in degrees

_CLAY_PLASTICITY_INDEX = 17.0  # less plastic soil may be a silt or a loam, which can dilate
_CLAY_NOUNS = re.compile(r"\b(clays?|глин[аы])\b", re.IGNORECASE)
_SAND_NOUNS = re.compile(r"\b(sands?|gravels?|пес(ок|ки)|гравий|галечник)\b", re.IGNORECASE)


class _Unstated:
    """Marks a default: it reads as its value, and is told from the same value when stated."""


class _UnstatedNumber(_Unstated, float):
    pass


class _UnstatedName(_Unstated, str):
    pass


_ZERO, _ONE = _UnstatedNumber(0), _UnstatedNumber(1)
_USUAL_CURVES = _UnstatedName("ishibashi-zhang")


def _note_unstated(record: "Layer | Profile") -> None:
    names = tuple(name for name, value in vars(record).items() if isinstance(value, _Unstated))
    object.__setattr__(record, "unstated", names)


@dataclass(frozen=True)
class Layer:
    """One row of a log. Velocity and density that were not measured come from ``soil``.

    ``curves`` is a table or the name of a published model, and ``strain_scale`` stretches it
    along the strain axis. ``damping`` is the small-strain damping ratio, in place of the curves'
    own. ``mean_stress_kpa`` fixes the mean effective stress for the curves. Layers of one
    ``material`` share a calibration. ``plasticity_index``, in per cent, and the overconsolidation
    ratio ``ocr`` shape published curves. ``vp_m_s`` serves vertical and oblique waves, and is
    estimated if it is missing. A ``thickness_m`` of 0 marks the half-space.

    The shear strength is the undrained ``su_kpa``, or ``cohesion_kpa`` and ``friction_angle_deg``
    in effective stress; with neither it is estimated. A ``description`` may tell clay from sand.
    ``unstated`` names the fields that were left to a soil model's assumptions.

    Random realisations vary the layer by ``vs_sigma`` and ``su_sigma``, deviations of natural
    logarithms, and by ``friction_sigma_deg``. One that was built from a log in AGS4 or a cone test
    has an ``origin``.

    >>> Layer(6, vs_m_s=170, density_kg_m3=1750, curves="darendeli").bulk_density_kg_m3
    1750
    """

    thickness_m: float
    vs_m_s: float | None = None
    density_kg_m3: float | None = None
    plasticity_index: float = _ZERO
    curves: Curves | str = _USUAL_CURVES
    damping: float | None = None
    soil: Soil | None = None
    material: str = ""
    vp_m_s: float | None = None
    ocr: float = _ONE
    mean_stress_kpa: float | None = None
    strain_scale: float = 1.0
    su_kpa: float | None = None
    friction_angle_deg: float | None = None
    cohesion_kpa: float = 0.0
    description: str = ""
    vs_sigma: float | None = None
    su_sigma: float = 0.0
    friction_sigma_deg: float = 0.0
    origin: Origin | None = None
    unstated: tuple[str, ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        _note_unstated(self)
        self._check_strength()
        require_non_negative(thickness_m=self.thickness_m, plasticity_index=self.plasticity_index)
        require_positive(ocr=self.ocr, strain_scale=self.strain_scale)
        require_between(0, 1, vs_sigma=self.vs_sigma or 0.0, su_sigma=self.su_sigma)
        require_between(0, 15, friction_sigma_deg=self.friction_sigma_deg)
        require_between(0, MAX_DAMPING, damping=self.damping or 0.0)
        if self.soil is None and (self.vs_m_s is None or self.density_kg_m3 is None):
            missing = "vs_m_s" if self.vs_m_s is None else "density_kg_m3"
            raise InputError(f"no {missing}; give it, or soil and void_ratio to estimate it from")
        require_between(*DENSITY_RANGE_KG_M3, density_kg_m3=self.bulk_density_kg_m3)
        if self.vs_m_s is not None:
            require_positive(vs_m_s=self.vs_m_s)
        if self.mean_stress_kpa is not None:
            require_positive(mean_stress_kpa=self.mean_stress_kpa)
        if self.vp_m_s is not None and not self.vp_m_s > 1.16 * (self.vs_m_s or 0.0):
            raise InputError(f"vp_m_s must be above 1.16 times vs_m_s, not {self.vp_m_s:g}")
        if isinstance(self.curves, str):
            require_curve_model(self.curves)

    def _check_strength(self) -> None:
        require_between(0, STRENGTH_RANGE_KPA[1], cohesion_kpa=self.cohesion_kpa)
        if self.su_kpa is not None:
            require_between(*STRENGTH_RANGE_KPA, su_kpa=self.su_kpa)
        if self.friction_angle_deg is None:
            if self.cohesion_kpa:
                raise InputError(
                    "cohesion_kpa needs friction_angle_deg; an undrained strength is su_kpa"
                )
            return
        require_between(*FRICTION_RANGE_DEG, friction_angle_deg=self.friction_angle_deg)
        if self.friction_angle_deg < LEAST_ANGLE_DEG and not self.cohesion_kpa:
            raise InputError(
                f"a friction_angle_deg of {self.friction_angle_deg:g} leaves the soil no strength; "
                "give it in degrees, or leave it out and give su_kpa"
            )

    @property
    def states_strength(self) -> bool:
        """Whether the log gives a shear strength."""
        return self.su_kpa is not None or self.friction_angle_deg is not None

    @property
    def vs_is_measured(self) -> bool:
        """Whether Vs is given, and not the result of a correlation."""
        return self.vs_m_s is not None and (not self.origin or self.origin.vs == "measured")

    @property
    def family(self) -> Literal["clay", "sand", ""]:
        """What the soil is known to be, by its plasticity or else by its names.

        >>> [Layer(1, 150, 1800, material=name).family for name in ("silty sand", "sandy silt")]
        ['sand', '']
        """
        if self.plasticity_index > _CLAY_PLASTICITY_INDEX:
            return "clay"
        names = f"{self.soil.kind if self.soil else ''} {self.description} {self.material}"
        clay, sand = _CLAY_NOUNS.search(names), _SAND_NOUNS.search(names)
        return "clay" if clay and not sand else "sand" if sand and not clay else ""

    @property
    def bulk_density_kg_m3(self) -> float:
        """The measured density, or else that of the index properties."""
        if self.density_kg_m3 is not None:
            return self.density_kg_m3
        assert self.soil is not None
        return self.soil.density_kg_m3


@dataclass(frozen=True)
class Profile:
    """Layers from the top down. The last is the elastic half-space, with a thickness of 0.

    ``water_depth_m`` is the sea above the ground, and ``water_table_m`` the depth of the
    ground water below it. ``water_factor`` is Medvedev's weight of the ground water in an
    intensity increment: 1 in sand and clay, 0 in rock. ``longitude`` and ``latitude``, in degrees,
    place it on a microzonation map. ``unstated`` names the water table if it was not given.

    >>> Profile("BH-1", (Layer(6, 170, 1750), Layer(9, 290, 1950), Layer(0, 800, 2300))).depth_m
    15
    """

    name: str
    layers: tuple[Layer, ...]
    water_depth_m: float = 0.0
    water_table_m: float = _ZERO
    longitude: float | None = None
    latitude: float | None = None
    water_factor: float = 1.0
    unstated: tuple[str, ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        _note_unstated(self)
        object.__setattr__(self, "layers", tuple(self.layers))
        require_non_negative(water_depth_m=self.water_depth_m, water_table_m=self.water_table_m)
        if not self.layers or self.layers[-1].thickness_m != 0:
            raise InputError(
                "the profile has no half-space; end it with a row of thickness 0 for the base"
            )
        if any(layer.thickness_m == 0 for layer in self.layers[:-1]):
            raise InputError("only the last layer, the half-space, may have a thickness of 0")
        if self.water_depth_m > 0 and self.water_table_m > 0:
            raise InputError("the ground under the sea is saturated; remove water_table_m")
        if (self.longitude is None) != (self.latitude is None):
            raise InputError("give both longitude and latitude, or neither")
        require_between(-180, 360, longitude=self.longitude or 0.0)
        require_between(0, 1, water_factor=self.water_factor)
        require_between(-90, 90, latitude=self.latitude or 0.0)

    @property
    def depth_m(self) -> float:
        """Depth of the top of the half-space."""
        return sum(layer.thickness_m for layer in self.layers)

    def with_layer(self, index: int, **changes: Any) -> "Profile":
        """The same profile with some fields of one layer changed; the top layer is 0.

        >>> anapa = Profile("Anapa", (Layer(14, 80, 1540), Layer(0, 1200, 2600)))
        >>> anapa.with_layer(0, thickness_m=7).depth_m
        7
        """
        layers = list(self.layers)
        layers[index] = replace(layers[index], **changes)
        return replace(self, layers=tuple(layers))


def named(name: str, profiles: Sequence[Profile]) -> Profile:
    """The profile that a key refers to."""
    for profile in profiles:
        if profile.name == name:
            return profile
    raise InputError(
        f"no profile is {name!r}; {suggestion(name, (profile.name for profile in profiles))}"
    )
