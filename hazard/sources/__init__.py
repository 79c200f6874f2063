"""Earthquake sources: where ruptures happen, how large and how often."""

from hazard.sources.discretisation import Discretisation
from hazard.sources.polygon import Polygon
from hazard.sources.recurrence import (
    GutenbergRichter,
    RateTable,
    TruncatedNormal,
    YoungsCoppersmith,
)
from hazard.sources.scaling import rupture_area_km2, rupture_length_km, rupture_width_km
from hazard.sources.sources import (
    AreaSource,
    FaultSource,
    PointSource,
)
from hazard.sources.styles import NodalPlane, RuptureStyle, Scaling
from hazard.sources.surfaces import ComplexSurface, SimpleSurface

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
