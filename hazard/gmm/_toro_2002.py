"""Toro, Abrahamson and Schneider (1997), as Toro (2002) modified it for large, near earthquakes."""

import math
from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import blend
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario


class Toro2002(PublishedModel):
    """Hard rock in the North American mid-continent. Sigma includes the epistemic part."""

    name = "Toro02"
    openquake_name = "ToroEtAl2002"
    citation = (
        "Toro (2002), Modification of the Toro et al. (1997) attenuation equations for large "
        "magnitudes and short distances, Risk Engineering"
    )
    table = "toro_2002"
    longest_published_s = 2.0
    component = Component.GEOMETRIC_MEAN
    needs: tuple[str, ...] = ("magnitude", "rjb_km")
    ranges = MappingProxyType({"magnitude": (5, 8), "rjb_km": (0, 1000), "vs30_m_s": (1800, 4000)})

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        excess = s.magnitude - 6
        radius_km = np.sqrt(s.rjb_km**2 + (c.c7 * np.exp(0.227 * s.magnitude - 1.25)) ** 2)
        ln_radius = np.log(radius_km)
        spreading = c.c4 * ln_radius + (c.c5 - c.c4) * np.maximum(ln_radius - math.log(100), 0)
        source = c.c1 + c.c2 * excess + c.c3 * excess**2
        return (source - spreading - c.c6 * radius_km) / c.divisor, _sigma(c, s)


def _sigma(c: Coefficients, s: Scenario) -> Floats:
    moderate = blend(c.sigma_m50, c.sigma_m55, s.magnitude, 5, 5.5)
    by_magnitude = blend(moderate, c.sigma_m80, s.magnitude, 5.5, 8)
    by_distance = blend(c.sigma_r5, c.sigma_r20, s.rjb_km, 5, 20)
    excess = s.magnitude - 6
    epistemic = np.where(c.period_s < 1, 0.36 + 0.07 * excess, 0.34 + 0.06 * excess)
    return np.sqrt(by_magnitude**2 + epistemic**2 + by_distance**2)
