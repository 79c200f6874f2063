"""Somerville et al. (2009): simulated motions on Australian rock of Vs30 = 865 m/s."""

import math
from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import ROCK_VS30_M_S
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario


class SomervilleEtAl2009NonCratonic(PublishedModel):
    """Australia outside its cratons."""

    citation = (
        "Somerville, Graves, Collins, Song, Ni and Cummins (2009), Source and ground motion "
        "models for Australian earthquakes, report to Geoscience Australia"
    )
    table = "somerville_2009_non_cratonic"
    component = Component.GEOMETRIC_MEAN
    needs = ("magnitude", "rjb_km")
    ranges = MappingProxyType(
        {"magnitude": (5, 7.5), "rjb_km": (0, 500), "vs30_m_s": ROCK_VS30_M_S}
    )

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        excess = s.magnitude - 6.4
        source = c.c1 + np.where(excess < 0, c.c2, c.c7) * excess + c.c8 * (8.5 - s.magnitude) ** 2
        ln_radius = 0.5 * np.log(s.rjb_km**2 + 6**2)
        beyond_50_km = np.maximum(ln_radius - math.log(math.hypot(50, 6)), 0)
        spreading = (c.c3 + c.c4 * excess) * ln_radius + (c.c6 - c.c3) * beyond_50_km
        return source + spreading + c.c5 * s.rjb_km, c.sigma


class SomervilleEtAl2009YilgarnCraton(SomervilleEtAl2009NonCratonic):
    """The Yilgarn Craton of Western Australia."""

    table = "somerville_2009_yilgarn"
