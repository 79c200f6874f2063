"""Campbell (2003), by the hybrid empirical method."""

from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario


class Campbell2003(PublishedModel):
    """Hard rock (Vs30 about 2800 m/s) in eastern North America, a stable continent."""

    name = "Campbell03"
    openquake_name = "Campbell2003"
    citation = "Campbell (2003), Bulletin of the Seismological Society of America 93(3), 1012-1033"
    table = "campbell_2003"
    component = Component.GEOMETRIC_MEAN
    needs: tuple[str, ...] = ("magnitude", "rrup_km")
    ranges = MappingProxyType(
        {"magnitude": (5, 8.2), "rrup_km": (0, 1000), "vs30_m_s": (2000, 4000)}
    )

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        source = c.c1 + c.c2 * s.magnitude + c.c3 * (8.5 - s.magnitude) ** 2
        saturation_km = c.c7 * np.exp(c.c8 * s.magnitude)
        spreading = 0.5 * c.c4 * np.log(s.rrup_km**2 + saturation_km**2)
        absorption = (c.c5 + c.c6 * s.magnitude) * s.rrup_km
        beyond_70_km = c.c9 * np.log(np.maximum(s.rrup_km / 70, 1))
        beyond_130_km = c.c10 * np.log(np.maximum(s.rrup_km / 130, 1))
        sigma = np.where(s.magnitude < 7.16, c.c11 + c.c12 * s.magnitude, c.c13)
        return source + spreading + absorption + beyond_70_km + beyond_130_km, sigma
