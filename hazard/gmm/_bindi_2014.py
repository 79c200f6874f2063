"""Bindi et al. (2014): Europe and the Middle East, from the RESORCE records."""

from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from hazard._checks import require_positive
from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import LN_10, eurocode_8_site, faulting_style, from_cm_s2, hinged_magnitude
from hazard.gmm.coefficients import Coefficients, PublishedModel, inputs
from hazard.gmm.scenario import Scenario


@dataclass(frozen=True)
class BindiEtAl2014Rjb(PublishedModel):
    """The form with Vs30. ``adjustment_factor`` multiplies the median."""

    adjustment_factor: float = 1.0

    citation = "Bindi et al. (2014), Bulletin of Earthquake Engineering 12(1), 391-430"
    table = "bindi_2014_rjb"
    component = Component.GEOMETRIC_MEAN
    needs = inputs("magnitude", "rake_deg", "rjb_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (4, 7.6), "rjb_km": (0, 300)})

    def __post_init__(self) -> None:
        require_positive(adjustment_factor=self.adjustment_factor)

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        source = c.e1 + hinged_magnitude(s.magnitude - 6.75, c.b1, c.b2, c.b3)
        if "rake_deg" in self.needs:
            source = source + faulting_style(s.rake_deg, c.strike_slip, c.normal, c.reverse)
        distance_km = s.rjb_km if "rjb_km" in self.needs else s.rhypo_km
        lg_motion = source + self._site(c, s) + italian_path(c, s.magnitude - 5.5, distance_km)
        return LN_10 * lg_motion + (from_cm_s2(c) + np.log(self.adjustment_factor)), LN_10 * c.sigma

    def _site(self, c: Coefficients, s: Scenario) -> Floats:
        return c.gamma * np.log10(s.vs30_m_s / 800)


class BindiEtAl2014Rhyp(BindiEtAl2014Rjb):
    """The form with Vs30 and the distance to the hypocentre."""

    table = "bindi_2014_rhypo"
    needs = inputs("magnitude", "rake_deg", "rhypo_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (4, 7.6), "rhypo_km": (0, 300)})


class BindiEtAl2014RjbEC8(BindiEtAl2014Rjb):
    """The form with the ground types of Eurocode 8."""

    table = "bindi_2014_rjb_ec8"

    def _site(self, c: Coefficients, s: Scenario) -> Floats:
        return eurocode_8_site(c, s.vs30_m_s)


class BindiEtAl2014RjbEC8NoSOF(BindiEtAl2014RjbEC8):
    """The same, for an unknown style of faulting."""

    needs = inputs("magnitude", "rjb_km", "vs30_m_s")


class BindiEtAl2014RhypEC8(BindiEtAl2014RjbEC8):
    """The form with the ground types of Eurocode 8 and the distance to the hypocentre."""

    table = "bindi_2014_rhypo_ec8"
    longest_published_s = 3.0
    needs = BindiEtAl2014Rhyp.needs
    ranges = BindiEtAl2014Rhyp.ranges


class BindiEtAl2014RhypEC8NoSOF(BindiEtAl2014RhypEC8):
    """The same, for an unknown style of faulting."""

    needs = inputs("magnitude", "rhypo_km", "vs30_m_s")


def italian_path(c: Coefficients, excess_magnitude: Floats, distance_km: Floats) -> Floats:
    """Spreading and absorption in lg, from 1 km, as the Italian and European models write them."""
    radius_km = np.sqrt(distance_km**2 + c.h**2)
    return (c.c1 + c.c2 * excess_magnitude) * np.log10(radius_km) - c.c3 * (radius_km - 1)
