"""Earthquake sources: where ruptures happen, how large and how often."""

from hazard.sources._discretisation import Discretisation
from hazard.sources._polygon import Polygon
from hazard.sources._recurrence import (
    GutenbergRichter,
    RateTable,
    TruncatedNormal,
    YoungsCoppersmith,
)
from hazard.sources._scaling import rupture_area_km2, rupture_length_km, rupture_width_km
from hazard.sources._sources import (
    AreaSource,
    FaultSource,
    NodalPlane,
    PointSource,
    RuptureStyle,
    Scaling,
)
from hazard.sources._surfaces import ComplexSurface, SimpleSurface

__all__ = [
    "AreaSource",
    "ComplexSurface",
    "Discretisation",
    "FaultSource",
    "GutenbergRichter",
    "NodalPlane",
    "PointSource",
    "Polygon",
    "RateTable",
    "RuptureStyle",
    "Scaling",
    "SimpleSurface",
    "TruncatedNormal",
    "YoungsCoppersmith",
    "rupture_area_km2",
    "rupture_length_km",
    "rupture_width_km",
]
