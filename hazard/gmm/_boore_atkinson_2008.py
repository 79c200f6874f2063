"""Boore and Atkinson (2008), for a known style of faulting."""

import math
from collections.abc import Callable
from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import (
    LN_10,
    blend,
    faulting_style,
    hinged_magnitude,
    ramp,
    spreading_and_absorption,
)
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario


class BooreAtkinson2008(PublishedModel):
    """Shallow crustal earthquakes in active regions (NGA-West1)."""

    name = "BA08"
    openquake_name = "BooreAtkinson2008"
    citation = "Boore and Atkinson (2008), Earthquake Spectra 24(1), 99-138"
    table = "boore_atkinson_2008"
    component = Component.GMROTI50
    needs = ("magnitude", "rake_deg", "rjb_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (5, 8), "rjb_km": (0, 200), "vs30_m_s": (180, 1300)})

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        site = site_term_2008(c, s.vs30_m_s, lambda: on_rock_2008(self._pga_coefficients(s), s))
        return on_rock_2008(c, s) + site, c.sigma


class BooreAtkinson2011(BooreAtkinson2008):
    """With the authors' correction below magnitude 5.75."""

    citation = (
        "Atkinson and Boore (2011), Bulletin of the Seismological Society of America 101(3), "
        "1121-1135"
    )
    ranges = MappingProxyType({"magnitude": (3.5, 8), "rjb_km": (0, 200), "vs30_m_s": (180, 1300)})

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        mean, sigma = super()._equations(c, s)
        level = LN_10 * np.maximum(3.888 - 0.674 * s.magnitude, 0)
        return mean + (
            level - np.maximum(2.933 - 0.51 * s.magnitude, 0) * np.log(s.rjb_km + 10)
        ), sigma


def site_term_2008(c: Coefficients, vs30_m_s: Floats, ln_rock_g: Callable[[], Floats]) -> Floats:
    """The amplification over Vs30 = 760 m/s. PGA on that rock is asked for only on softer sites."""
    c = c.beside("atkinson_boore_2006_soil")  # it has more periods than either model
    linear = c.blin * np.log(vs30_m_s / 760)
    if (vs30_m_s >= 760).all():
        return linear
    return linear + _nonlinear_slope(c, vs30_m_s) * _shaking_level(ln_rock_g())


def on_rock_2008(c: Coefficients, s: Scenario) -> Floats:
    """The magnitude and distance terms, for Vs30 = 760 m/s."""
    style = faulting_style(s.rake_deg, c.e2, c.e3, c.e4)
    source = style + hinged_magnitude(s.magnitude - c.mh, c.e5, c.e6, c.e7)
    return source + spreading_and_absorption(c, s.magnitude, s.rjb_km)


def _nonlinear_slope(c: Coefficients, vs30_m_s: Floats) -> Floats:
    """b1 at 180 m/s, b2 at 300 m/s and zero at 760 m/s, linear in ln Vs30 between them."""
    ln_vs30 = np.log(vs30_m_s)
    soft = blend(c.b1, c.b2, ln_vs30, math.log(180), math.log(300))
    return soft * ramp(ln_vs30, math.log(760), math.log(300))


def _shaking_level(ln_rock_g: Floats) -> Floats:
    """ln(PGA / 0.1 g) above 0.09 g, its value for 0.06 g below 0.03 g, and a cubic between."""
    span, rise = math.log(0.09 / 0.03), math.log(0.09 / 0.06)
    along = ramp(ln_rock_g, math.log(0.03), math.log(0.09))
    cubic = along**2 * (3 * rise - span - (2 * rise - span) * along)
    return math.log(0.06 / 0.1) + cubic + np.maximum(ln_rock_g - math.log(0.09), 0)
