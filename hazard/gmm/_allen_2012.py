"""Allen (2012): a stochastic model of south-eastern Australia."""

from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import LN_10, LN_GRAVITY_CM_S2, ROCK_VS30_M_S, either
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario


class Allen2012(PublishedModel):
    """Rock of Vs30 = 820 m/s. Hypocentres from 10 km down have coefficients of their own."""

    citation = "Allen (2012), Geoscience Australia Record 2012/69"
    table = "allen_2012_shallow"
    component = Component.GEOMETRIC_MEAN
    needs = ("magnitude", "hypo_depth_km", "rrup_km")
    ranges = MappingProxyType(
        {"magnitude": (4, 7.5), "rrup_km": (0, 400), "vs30_m_s": ROCK_VS30_M_S}
    )

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        deep, is_shallow = c.beside("allen_2012_deep"), s.hypo_depth_km < 10
        mean = either(is_shallow, lambda: _mean(c, s), lambda: _mean(deep, s))
        return mean, LN_10 * np.where(is_shallow, c.sigma, deep.sigma)


def _mean(c: Coefficients, s: Scenario) -> Floats:
    """Spreading has three slopes, which change near 90 and 150 km."""
    m = s.magnitude - 4
    first_hinge_km, second_hinge_km = 90 + c.c8 * m, 150 + c.c11 * m
    ln_distance = np.log(np.maximum(s.rrup_km, 1))  # it counts only beyond the hinges
    near = 0.5 * np.log(np.minimum(s.rrup_km, first_hinge_km) ** 2 + (1 + c.c5 * m) ** 2)
    middle = np.maximum(ln_distance - np.log(first_hinge_km), 0)
    far = np.maximum(ln_distance - np.log(second_hinge_km), 0)
    source = LN_10 * (c.c0 + c.c1 * m + c.c2 * m**2) - LN_GRAVITY_CM_S2
    return source + (c.c3 + c.c4 * m) * near + (c.c6 + c.c7 * m) * middle + (c.c9 + c.c10 * m) * far
